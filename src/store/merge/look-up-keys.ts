// Asks the database about the keys that a merge's data names, with one statement for each class.
import type { EntityType } from '../../model';
import { pick, type StoredRow, type UnitOfWork } from '../../tracking';
import { groupBy } from '../../util/collections';
import { qualified, shown } from '../../util/text';
import { fromDbValue, plainValueOf, type DbValue } from '../../values/db-value';
import type { Loaders } from '../query/loading';
import { keyText, memberDbValue, refusal } from './data-values';
import type { KeyLookup } from './merge-plan';

/** Refuses the `newKeys` that a row has already, and finds the entity of each of `links`. */
export async function lookUpKeys(
  unitOfWork: UnitOfWork,
  loaders: Loaders,
  newKeys: readonly KeyLookup[],
  links: readonly KeyLookup[],
): Promise<void> {
  for (const group of byType(newKeys)) await refuseTakenKeys(unitOfWork, loaders, group);
  for (const group of byType(links)) await findLinked(unitOfWork, loaders, group);
}

function byType(lookups: readonly KeyLookup[]): Iterable<KeyLookup[]> {
  return groupBy(lookups, ({ type }) => type).values();
}

/** The rows are not tracked: they belong to other parents, and the caller has not asked for them. */
async function refuseTakenKeys(
  { loadedRows }: UnitOfWork,
  { rows }: Loaders,
  lookups: readonly KeyLookup[],
): Promise<void> {
  const { type } = lookups[0]!;
  const stored = await rows.selectByPrimaryKeys(type, distinctKeysOf(lookups));
  const taken = new Set(stored.map((row) => keyOfRow(type, row)));
  for (const { key, path } of lookups) {
    const text = keyText(type.primaryKey, key);
    if (taken.has(text) || loadedRows.findAdded(type, key)) throw belongsElsewhere(path, type);
    taken.add(text);
  }
  // The database's collation has matched a key that is spelled differently.
  if (stored.length > 0) throw belongsElsewhere(lookups[0]!.path.replace(/\[\d+\]$/, ''), type);
}

function belongsElsewhere(path: string, type: EntityType): Error {
  return refusal(
    path,
    `has the key of a ${type.name} that does not belong to this parent. merge() does not move a ${type.name} between parents`,
  );
}

async function findLinked(
  unitOfWork: UnitOfWork,
  { rows, navigations }: Loaders,
  lookups: readonly KeyLookup[],
): Promise<void> {
  const { loadedRows } = unitOfWork;
  const { type } = lookups[0]!;
  const selected = await rows.selectByPrimaryKeys(type, distinctKeysOf(lookups));
  const stored = new Map(selected.map((row) => [keyOfRow(type, row), row]));
  const matches = new Map<KeyLookup, StoredRow>();
  for (const lookup of lookups) {
    const text = keyText(type.primaryKey, lookup.key);
    lookup.found = stored.has(text) ? undefined : loadedRows.findAdded(type, lookup.key);
    if (lookup.found) continue;
    // The stored key may be spelled differently, or be more exact, and still be the one that `find` would give.
    const row = stored.get(text) ?? (await rows.find(type, lookup.key))[0];
    if (!row) throw refusal(lookup.path, noRowText(type, lookup.key));
    stored.set(text, row);
    matches.set(lookup, row);
  }
  const entries = loadedRows.track([...matches.values()]);
  await navigations.loadOwned([...new Set(entries)]);
  [...matches.keys()].forEach((lookup, position) => (lookup.found = entries[position]!.entity));
  for (const lookup of lookups) refuseOtherForeignKey(unitOfWork, lookup);
}

function refuseOtherForeignKey(unitOfWork: UnitOfWork, { mustEqual = [], found, path }: KeyLookup): void {
  const entry = unitOfWork.findEntry(found!)!;
  for (const [property, value] of mustEqual) {
    const actual = memberDbValue(property, entry.read(entry.layout.slotOf(property)));
    if (keyText([property], [actual]) === keyText([property], [value])) continue;
    throw refusal(
      path,
      `and the foreign key beside it name different rows of ${entry.type.name}. Send only one of them`,
    );
  }
}

function distinctKeysOf(lookups: readonly KeyLookup[]): (readonly DbValue[])[] {
  return [...new Map(lookups.map(({ type, key }) => [keyText(type.primaryKey, key), key])).values()];
}

function keyOfRow(type: EntityType, { layout, values }: StoredRow): unknown {
  return keyText(type.primaryKey, pick(layout.primaryKey.slots, values).map(plainValueOf));
}

export function noRowText(type: EntityType, key: readonly DbValue[], properties = type.primaryKey): string {
  const values = properties.map((property, position) => shown(fromDbValue(property, key[position]!)));
  return `names a row that does not exist: ${qualified(type, properties)} = ${values.join(', ')}`;
}
