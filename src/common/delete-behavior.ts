/**
 * What happens to the dependents of a deleted principal. The `Client…` behaviours act on loaded
 * objects only, and leave the database to refuse the rest.
 *
 * @example
 * ```ts
 * model.entity(Post).hasOne('blog').withMany('posts').onDelete(DeleteBehavior.Restrict);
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
