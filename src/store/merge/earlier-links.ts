// A merged collection says which links there are, so it overrides the `link` and `unlink` calls made before it.
import type { EntityType, SkipNavigation } from '../../model';
import type { Entry, UnitOfWork } from '../../tracking';
import type { DbValue } from '../../values/db-value';
import type { Include } from '../query/parse/query';

/** Whether an include tree loads the rows of one of these join types. */
export function includesJoinRows(includes: readonly Include[], joinTypes: ReadonlySet<EntityType>): boolean {
  return includes.some(
    ({ navigation, output }) =>
      joinTypes.has(navigation.relationship.dependent) || includesJoinRows(output.includes, joinTypes),
  );
}

/** A target that was linked by its key and is not loaded is not in the collection, so replacing the items misses it. */
export function unlinkUnloadedTargets(
  unitOfWork: UnitOfWork,
  source: Entry,
  navigation: SkipNavigation,
): void {
  const targets = source
    .dependentsOf(navigation.relationship)
    .entries()
    .flatMap((join) => {
      const { principal, end } = join.foreignKeyOf(navigation.targetRelationship)!;
      if (!join.linkedThrough || !join.isNew || join.removedBy || principal) return [];
      return [{ kind: 'key' as const, key: end.slots.map((slot) => join.currentValueAt(slot) as DbValue) }];
    });
  unitOfWork.requestLinks(navigation, { kind: 'entity', entity: source.entity }, targets, false);
}
