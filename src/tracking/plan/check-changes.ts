import type { Key, Property } from '../../model';
import { INVALID } from '../../values/db-value';
import { keyDisagrees } from '../errors/relationship-errors';
import { copyOfOtherClass, duplicateKey, unknownToken, wrongDiscriminator } from '../errors/tracking-errors';
import { checkNavigationIsWritable } from '../fix-up/navigation-values';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { KeyIndex } from '../state/key-index';
import { keyInRow } from '../state/snapshot-value';
import type { RowChange } from './change-set';
import type { Deletes } from './deletes';

/** Refuses the mistakes that can be recognized only when it is known which rows a save writes and deletes. */
export class ChangeChecker {
  readonly #insertedByKey = new KeyIndex<Key, Entry>();

  constructor(
    private readonly identityMap: IdentityMap,
    private readonly deletes: Deletes,
  ) {}

  check(entry: Entry, change: RowChange): void {
    const { type, tokenSlots, hasOverlappingForeignKeys } = entry.layout;
    if (change.kind === 'insert') this.#checkKeysAreFree(entry, change);
    else if (!change.pairSlots && tokenSlots.length > 0) checkTokensAreKnown(entry, change);
    if (change.kind === 'delete') return;
    if (change.kind === 'insert' && type.isOwned) checkOwnerCanBeFilled(entry);
    if (type.discriminator) checkDiscriminator(entry, type.discriminator);
    if (hasOverlappingForeignKeys) this.#checkOverlappingForeignKeys(entry, change);
  }

  #checkKeysAreFree(entry: Entry, { row }: RowChange): void {
    const { keys } = entry.layout;
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at]!;
      const value = keyInRow(key.slots, row);
      if (value === undefined || value === INVALID) continue;
      const other =
        this.#insertedByKey.get(key.source, value) ?? this.identityMap.storedByKey.get(key.source, value);
      if (other && !this.deletes.deletedEntries.has(other)) throw duplicateKey(entry, other, key);
      if (other && key.source.isPrimary) this.#checkClassIsKept(entry, other);
      this.#insertedByKey.set(key.source, value, entry);
    }
  }

  /** A copy takes over the row of the orphan that it replaces. One of another class cannot, and must not delete it. */
  #checkClassIsKept(copy: Entry, original: Entry): void {
    const cause = this.deletes.deletedEntries.get(original);
    if (copy.type === original.type || original.removedBy || !cause?.isSevered) return;
    if (copy.foreignKeyOf(cause.end.relationship)?.dependentSet) throw copyOfOtherClass(copy, original);
  }

  /** If two foreign keys share a property, their two principals must have the same value for it. */
  #checkOverlappingForeignKeys(entry: Entry, { row }: RowChange): void {
    for (const foreignKey of entry.foreignKeys) {
      const { principal, dependentSet, end } = foreignKey;
      if (!end.isOverlapping || !principal || this.deletes.nulledForeignKeys.has(foreignKey)) continue;
      const isMismatch = end.slots.some((slot, position) => {
        const expected = principal.currentKeyAt([dependentSet!.end.slots[position]!]);
        return expected !== undefined && expected !== keyInRow([slot], row);
      });
      if (isMismatch) {
        throw keyDisagrees(foreignKey, principal, end.relationship.dependentToPrincipal !== undefined);
      }
    }
  }
}

function checkTokensAreKnown(entry: Entry, { original }: RowChange): void {
  for (const slot of entry.layout.tokenSlots) {
    if (original![slot.index] === undefined) throw unknownToken(entry, slot);
  }
}

/** Owned rows are always loaded, so an owner whose navigation cannot take them could never be loaded again. */
function checkOwnerCanBeFilled(owned: Entry): void {
  const dependentSet = owned.foreignKeyOf(owned.type.ownership!)?.dependentSet;
  if (!dependentSet?.principal) return;
  const accessor = dependentSet.principal.layout.navigationAccessors.get(dependentSet.navigation!);
  if (accessor === 'getter') checkNavigationIsWritable(dependentSet);
}

function checkDiscriminator(entry: Entry, discriminator: Property): void {
  const value = entry.read(entry.layout.slotOf(discriminator));
  if (value !== entry.type.discriminatorValue) throw wrongDiscriminator(entry, value);
}
