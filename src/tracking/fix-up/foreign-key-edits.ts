import type { Relationship } from '../../model';
import { keyDisagrees, sharedOwnedObject, twoDependents, twoPrincipals } from '../errors/relationship-errors';
import type { Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { KeyIndex } from '../state/key-index';
import { snapshotValueOf } from '../state/member-snapshot';
import { keyOfValue, type KeyValue, type SnapshotValue } from '../state/snapshot-value';
import type { NavigationFixer } from './navigation-fixer';

/**
 * What the user did to one dependent's relationship since the last fix-up. If no new principal or key is set here,
 * the dependent was taken away from its principal.
 */
export interface ForeignKeyEdit {
  readonly foreignKey: ForeignKeyState;
  /** The value that the foreign key was changed to. */
  newKey: KeyValue;
  /** The principal that the reference was changed to. */
  newReference: Entry | undefined;
  /** The principal whose navigation the dependent was added to. */
  addedTo: Entry | undefined;
  /** A second such principal, which is a conflict. */
  alsoAddedTo: Entry | undefined;
}

/** Throws if edits contradict each other. Nothing has been moved yet, so the user only has to undo one edit. */
export function refuseConflicts(identityMap: IdentityMap, edits: readonly ForeignKeyEdit[]): void {
  const oneToOneDependents = new KeyIndex<Relationship, ForeignKeyState>();
  for (const edit of edits) {
    refuseTwoPrincipals(edit);
    if (isOneToOne(edit.foreignKey)) refuseTwoDependents(identityMap, oneToOneDependents, edit);
  }
}

/** Moves each dependent to its new principal, or to the one that its new foreign key names. With neither, it is severed. */
export function applyForeignKeyEdits(fixer: NavigationFixer, edits: readonly ForeignKeyEdit[]): void {
  for (const edit of edits) {
    const { foreignKey, newKey } = edit;
    const principal = newPrincipalOf(edit);
    if (principal) fixer.connect(foreignKey, principal);
    else if (newKey !== undefined) fixer.connectByKey(foreignKey, newKey);
    else fixer.sever(foreignKey);
  }
}

/** In a one-to-one, a new dependent replaces the old one. This runs after all moves, so that two dependents can swap. */
export function severReplacedDependents(fixer: NavigationFixer, edits: readonly ForeignKeyEdit[]): void {
  for (const { foreignKey } of edits) {
    if (!isOneToOne(foreignKey)) continue;
    for (const other of foreignKey.dependentSet?.foreignKeys ?? []) {
      if (other !== foreignKey) fixer.sever(other);
    }
  }
}

function newPrincipalOf({ newReference, addedTo }: ForeignKeyEdit): Entry | undefined {
  return newReference ?? addedTo;
}

function isOneToOne({ end, dependent }: ForeignKeyState): boolean {
  return end.relationship.kind === 'one-to-one' && !dependent.removedBy;
}

/** If a dependent lost one principal and gained another, it has moved. Only two different new principals conflict. */
function refuseTwoPrincipals(edit: ForeignKeyEdit): void {
  const { foreignKey, newKey, newReference, addedTo, alsoAddedTo } = edit;
  const { relationship } = foreignKey.end;
  const principal = newPrincipalOf(edit);
  if (!principal) return;
  const other = addedTo === principal ? alsoAddedTo : addedTo;
  if (other) {
    if (relationship.isOwnership) throw sharedOwnedObject(relationship, principal, other);
    throw twoPrincipals(foreignKey, principal, other, newReference !== undefined);
  }
  if (newKey !== undefined && !refersTo(foreignKey, principal)) {
    throw keyDisagrees(foreignKey, principal, newReference !== undefined);
  }
}

/** Whether the foreign key's members, as they are now, hold this principal's key. */
function refersTo({ dependent, end, key: formerKey }: ForeignKeyState, principal: Entry): boolean {
  const principalSlots = principal.layout.principalEndOf(end.relationship)!.slots;
  return end.slots.every((slot, position) => {
    const value = dependent.currentValueAt(slot);
    if (dependent.isNew && formerKey === undefined && isPlaceholder(value)) return true;
    const keySlot = principalSlots[position]!;
    const key = keyOfValue(slot, value);
    // The user may have copied the principal's member, which can be less exact than the stored key.
    const keyOfMember = (): KeyValue =>
      keyOfValue(keySlot, snapshotValueOf(keySlot.property, principal.read(keySlot)));
    return key === principal.currentKeyAt([keySlot]) || key === keyOfMember();
  });
}

/** A class may initialize its foreign key, as in `blogId = 0`. On a new object, such a value means "not set". */
function isPlaceholder(value: SnapshotValue): boolean {
  return value === 0 || value === 0n || value === '';
}

function refuseTwoDependents(
  identityMap: IdentityMap,
  dependentsByPrincipal: KeyIndex<Relationship, ForeignKeyState>,
  edit: ForeignKeyEdit,
): void {
  const { foreignKey, newKey } = edit;
  const { relationship, principalKey } = foreignKey.end;
  const principal = newPrincipalOf(edit) ?? identityMap.findByKey(principalKey, newKey) ?? newKey;
  const earlier = dependentsByPrincipal.get(relationship, principal);
  if (earlier) throw twoDependents(earlier, foreignKey);
  dependentsByPrincipal.set(relationship, principal, foreignKey);
}
