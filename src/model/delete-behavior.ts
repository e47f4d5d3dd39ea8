/**
 * What happens to the dependents when their principal is deleted. The `Client…` behaviours act only on loaded
 * objects. If a dependent is not loaded, the database refuses the delete.
 *
 * @example
 * ```ts
 * builder.entity(Post).hasOne('blog').withMany('posts').onDelete(DeleteBehavior.Restrict);
 * ```
 */
export const DeleteBehavior = Object.freeze({
  Cascade: 'Cascade',
  ClientCascade: 'ClientCascade',
  SetNull: 'SetNull',
  ClientSetNull: 'ClientSetNull',
  Restrict: 'Restrict',
  NoAction: 'NoAction',
  ClientNoAction: 'ClientNoAction',
});

/** The name of one of the seven delete behaviours. */
export type DeleteBehavior = keyof typeof DeleteBehavior;

export function deletesLoadedDependents(behavior: DeleteBehavior): boolean {
  return behavior === 'Cascade' || behavior === 'ClientCascade';
}
