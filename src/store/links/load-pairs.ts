import { propertiesOf } from '../../model';
import {
  keyInRow,
  keyOfValues,
  type Entry,
  type KeyValue,
  type LinkedPair,
  type LoadedRows,
} from '../../tracking';
import { groupBy } from '../../util/collections';
import type { Loaders } from '../query/loading';

/** Loads the join rows that the session can see for each pair, and applies the pair's `link` or `unlink` to them. */
export async function loadPairs(
  loadedRows: LoadedRows,
  loaders: Loaders,
  pairs: readonly LinkedPair[],
): Promise<void> {
  const storedRows = new Map<LinkedPair, readonly Entry[]>();
  for (const group of groupBy(pairs, ({ join }) => join.linkedThrough).values()) {
    const { join, slots } = group[0]!;
    const load = async (wanted: readonly LinkedPair[]): Promise<Entry[]> => {
      const keys = wanted.map(({ values }) => values);
      const entries = loadedRows.track(
        await loaders.rows.selectByValues(join.type, propertiesOf(slots), keys),
      );
      await loaders.navigations.loadOwned(entries);
      return entries;
    };
    const pairOf = ({ layout, original }: Entry): KeyValue =>
      keyInRow(
        slots.map(({ property }) => layout.slotOf(property)),
        original!,
      );
    const byPair = groupBy(await load(group), pairOf);
    const requested = new Set(group.map(({ values }) => keyOfValues(slots, values)));
    // The database's collation has matched a pair that is spelt differently, and only the database knows which.
    const hasOtherSpelling = [...byPair.keys()].some((pair) => !requested.has(pair));
    for (const pair of group) {
      storedRows.set(
        pair,
        hasOtherSpelling ? await load([pair]) : (byPair.get(keyOfValues(slots, pair.values)) ?? []),
      );
    }
  }
  loadedRows.applyLinkCalls(storedRows);
}
