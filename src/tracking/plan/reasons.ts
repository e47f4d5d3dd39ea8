import type { ColumnSlot } from '../../model/row-layout';
import type { Entry, ForeignKeyState } from '../state/entry';
import type { ChangeReason, ForeignKeyChange, NamedRow } from './change-set';

type NameOf = (entry: Entry) => NamedRow;

export const ADDED: ChangeReason = { kind: 'added' };
const REMOVED: ChangeReason = { kind: 'removed' };

export function reasonToInsert(entry: Entry, nameOf: NameOf): ChangeReason {
  if (entry.linkedThrough) return { kind: 'linked', navigation: entry.linkedThrough };
  if (!entry.isImplicit) return ADDED;
  const pair = entry.joinedPairs?.find((candidate) => candidate !== undefined);
  if (pair) {
    const { navigation, source } = pair.targets;
    return { kind: 'joined', navigation, source: nameOf(source), target: nameOf(pair.target) };
  }
  for (const { principal, end } of entry.foreignKeys) {
    const navigation = end.relationship.principalToDependent;
    if (principal && navigation) return { kind: 'in-navigation', navigation, holder: nameOf(principal) };
  }
  for (const { foreignKeys } of entry.dependentSets) {
    const [first] = foreignKeys;
    if (first) return { kind: 'referred-to', dependent: nameOf(first.dependent) };
  }
  return { kind: 'reachable' };
}

export function reasonToUpdate(
  entry: Entry,
  writtenSlots: readonly ColumnSlot[],
  nulledForeignKeys: ReadonlySet<ForeignKeyState>,
  nameOf: NameOf,
): ChangeReason {
  const foreignKeys: ForeignKeyChange[] = [];
  for (const foreignKey of entry.foreignKeys) {
    const { relationship, slots } = foreignKey.end;
    if (!slots.some((slot) => writtenSlots.includes(slot))) continue;
    const { dependentSet, principal } = foreignKey;
    const isSame =
      !principal?.isNew && foreignKey.key === foreignKey.storedKey && foreignKey.key !== undefined;
    if (isSame && !nulledForeignKeys.has(foreignKey)) continue;
    const kind = nulledForeignKeys.has(foreignKey) ? 'principal-deleted' : dependentSet ? 'moved' : 'severed';
    foreignKeys.push({ kind, relationship, slots, principal: principal && nameOf(principal) });
  }
  return { kind: 'edited', foreignKeys };
}

/** `cause` is the foreign key that makes the entry an orphan or takes it along in a cascade, if there is one. */
export function reasonToDelete(
  { removedBy, linkedThrough }: Entry,
  cause: ForeignKeyState | undefined,
  nameOf: NameOf,
): ChangeReason {
  if (!cause && linkedThrough) return { kind: 'unlinked', navigation: linkedThrough };
  if (!cause) return typeof removedBy === 'object' ? { kind: 'unjoined', navigation: removedBy } : REMOVED;
  const { relationship } = cause.end;
  return cause.isSevered
    ? { kind: 'orphaned', relationship }
    : { kind: 'cascade', relationship, principal: nameOf(cause.principal!) };
}
