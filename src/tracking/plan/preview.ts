import { memberText, pathOfSlot, relationshipText, type ColumnSlot, type EntityType } from '../../model';
import { listed, upperFirst } from '../../util/text';
import { fromDbValue, INVALID } from '../../values/db-value';
import { entityText } from '../errors/describe';
import type { ForeignKeyChange, NamedRow, RowChange } from './change-set';

/** One row that a save would write. */
export interface PendingChange {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly entityType: EntityType;
  /** For a join entity with no class, an empty object that `entry()` accepts. */
  readonly entity: object;
  /** The properties that an update writes, as `title` or `address.city`. */
  readonly properties: readonly string[];
  /** Such as "Post 8 will be deleted, because Blog 3 is being deleted and Post.blog cascades." */
  readonly description: string;
}

const PARTICIPLES = { insert: 'inserted', update: 'updated', delete: 'deleted' } as const;

export function describeChange(change: RowChange): PendingChange {
  const { kind, layout, entity, slots } = change;
  return {
    kind,
    entityType: layout.type,
    entity,
    properties: kind === 'update' ? slots.map(pathOfSlot) : [],
    description: `${upperFirst(describeRow(change))} will be ${PARTICIPLES[kind]}, because ${reasonText(change)}.`,
  };
}

/** `Post 7` or `a new Post`. A key that is generated during the save is not shown, because the save may yet fail. */
export function describeRow({ layout, original, row, generatedSlots }: NamedRow): string {
  const key = layout.primaryKey.slots.map((slot) => {
    const value = !original && generatedSlots.includes(slot) ? undefined : (original ?? row)[slot.index];
    return value === undefined || value === INVALID ? undefined : fromDbValue(slot.property, value);
  });
  return entityText(layout.type, key, !original);
}

function reasonText({ reason, slots }: RowChange): string {
  switch (reason.kind) {
    case 'added':
      return 'it was passed to add()';
    case 'in-navigation':
      return `it is in the ${reason.navigation.name} of ${describeRow(reason.holder)}`;
    case 'joined':
      return `${describeRow(reason.target)} is in the ${reason.navigation.name} of ${describeRow(reason.source)}`;
    case 'referred-to':
      return `${describeRow(reason.dependent)} refers to it`;
    case 'reachable':
      return 'a navigation of a tracked entity leads to it';
    case 'linked':
      return `its pair was linked through ${memberText(reason.navigation)}, unless it is stored already`;
    case 'unlinked':
      return `its pair was unlinked through ${memberText(reason.navigation)}, if it is stored`;
    case 'edited':
      return editsText(slots, reason.foreignKeys);
    case 'covered-rows-changed':
      return reason.relationship.isOwnership
        ? 'its version covers its owned objects, which changed'
        : `it was merged with raiseVersion, and its ${reason.relationship.dependent.name} rows changed`;
    case 'removed':
      return 'it was removed';
    case 'unjoined':
      return `the pair that it joins was taken out of ${memberText(reason.navigation)}`;
    case 'orphaned':
      return `it no longer has its ${reason.relationship.principal.name} and ${relationshipText(reason.relationship)} cascades`;
    case 'cascade':
      return `${describeRow(reason.principal)} is being deleted and ${relationshipText(reason.relationship)} cascades`;
  }
}

function editsText(slots: readonly ColumnSlot[], foreignKeys: readonly ForeignKeyChange[]): string {
  const reasons = foreignKeys.map(foreignKeyText);
  const edited = slots.filter(
    (slot) =>
      !slot.property.isRowVersion && !foreignKeys.some((foreignKey) => foreignKey.slots.includes(slot)),
  );
  if (edited.length > 0) reasons.push(`its ${listed(edited.map(pathOfSlot))} changed`);
  if (reasons.length === 0) {
    return 'it was given another version than the loaded one, which the save must check';
  }
  return reasons.join(', and because ');
}

function foreignKeyText({ kind, relationship, principal }: ForeignKeyChange): string {
  const name = relationshipText(relationship);
  const principalType = relationship.principal.name;
  if (kind === 'moved') {
    return `it moves to ${principal ? describeRow(principal) : `another ${principalType}`}`;
  }
  if (kind === 'severed') return `it no longer has its ${principalType} and ${name} is optional`;
  return `${describeRow(principal!)} is being deleted and ${name} is set to null (${relationship.deleteBehavior})`;
}
