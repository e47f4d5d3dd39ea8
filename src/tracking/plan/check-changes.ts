import type { Key } from '../../model/model';
import type { Entry } from '../state/entry';
import { KeyIndex } from '../state/key-index';
import type { Plan, RowChange } from './plan-changes';
import { duplicateKey, keyDisagrees, unknownToken, wrongDiscriminator } from '../errors/messages';
import { INVALID } from '../../model/db-value';
import { keyInRow } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';

/** Refuses what only the final graph can show to be wrong. */
export function checkPlan(graph: IdentityMap, plan: Plan): void {
  const inserted = new KeyIndex<Key, Entry>();
  for (const change of plan.changes.values()) {
    if (change.kind === 'insert') claimKeys(graph, plan, inserted, change);
    else if (change.entry.layout.tokenSlots.length > 0) checkTokens(change.entry);
    if (change.kind === 'delete') continue;
    checkDiscriminator(change.entry);
    checkOverlappingKeys(plan, change);
  }
}

function claimKeys(
  graph: IdentityMap,
  plan: Plan,
  inserted: KeyIndex<Key, Entry>,
  { entry, row }: RowChange,
): void {
  for (const key of entry.layout.keys) {
    const value = keyInRow(key.slots, row);
    if (value === undefined || value === INVALID) continue;
    const holder = inserted.get(key.source, value) ?? graph.storedByKey.get(key.source, value);
    if (holder && !plan.doomed.has(holder)) throw duplicateKey(entry, key);
    inserted.set(key.source, value, entry);
  }
}

function checkTokens(entry: Entry): void {
  for (const slot of entry.layout.tokenSlots) {
    if (entry.original![slot.index] === undefined) throw unknownToken(entry, slot);
  }
}

function checkDiscriminator(entry: Entry): void {
  const { discriminator, discriminatorValue } = entry.type;
  const value = discriminator && entry.read(entry.layout.slotOf(discriminator));
  if (discriminator && value !== discriminatorValue) throw wrongDiscriminator(entry, value);
}

/** Two relationships that share a property may each have written their own principal's value to it. */
function checkOverlappingKeys({ released }: Plan, { entry, row }: RowChange): void {
  for (const link of entry.links) {
    const { principal, group, end } = link;
    if (!end.isOverlapping || !principal || released.has(link)) continue;
    const isMismatch = end.slots.some((slot, position) => {
      const expected = principal.keyAt([group!.end.slots[position]!]);
      return expected !== undefined && expected !== keyInRow([slot], row);
    });
    if (isMismatch) throw keyDisagrees(link, principal, end.relationship.dependentToPrincipal !== undefined);
  }
}
