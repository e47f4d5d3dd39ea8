/** An array up to this length is searched directly. */
const LONGEST_SEARCHED = 64;

/** Building an index costs about as much as this many searches, so it waits until the array has had as many. */
const SEARCHES_BEFORE_INDEXING = 100;

interface ArrayIndex {
  readonly positions: Map<unknown, number>;
  /** How many items are indexed, and the last of them. If that item has moved, the index is out of date. */
  length: number;
  lastItem: unknown;
}

const indexes = new WeakMap<readonly unknown[], ArrayIndex>();
const searchCounts = new WeakMap<readonly unknown[], number>();

/** Appends each of `added` that the array does not have yet. */
export function pushMissing(items: unknown[], added: readonly unknown[]): void {
  for (let at = 0; at < added.length; at++) {
    const item = added[at];
    const isThere = items.length > LONGEST_SEARCHED ? longArrayIncludes(items, item) : items.includes(item);
    if (!isThere) items.push(item);
  }
}

/**
 * `items.includes(item)`, in constant time for a long array, so that filling a collection one call at a time is
 * not quadratic. `true` is always right. `false` is wrong if the user has overwritten an element in the middle with
 * `item` since the last call; the item then gets a second place, which `removeRepeatedItems` takes away.
 */
function longArrayIncludes(items: readonly unknown[], item: unknown): boolean {
  const index = updatedIndexOf(items);
  if (!index) return items.includes(item);
  const position = index.positions.get(item);
  if (position === undefined) return false;
  if (items[position] === item) return true;
  indexes.delete(items);
  return items.includes(item);
}

/** Repairs an array that was filled by `pushMissing`. Any other collection is left alone. */
export function removeRepeatedItems(items: unknown): void {
  if (!Array.isArray(items) || !indexes.delete(items) || !Object.isExtensible(items)) return;
  const distinct = new Set<unknown>(items);
  if (distinct.size === items.length) return;
  items.length = 0;
  for (const item of distinct) items.push(item);
}

/** `undefined` if there is no up-to-date index, and building one is not worth it yet. */
function updatedIndexOf(items: readonly unknown[]): ArrayIndex | undefined {
  let index = indexes.get(items);
  if (!index || index.length > items.length || items[index.length - 1] !== index.lastItem) {
    const searches = (searchCounts.get(items) ?? 0) + 1;
    searchCounts.set(items, searches % SEARCHES_BEFORE_INDEXING);
    if (searches < SEARCHES_BEFORE_INDEXING) return undefined;
    index = { positions: new Map(), length: 0, lastItem: undefined };
    indexes.set(items, index);
  }
  for (; index.length < items.length; index.length++) index.positions.set(items[index.length], index.length);
  index.lastItem = items.at(-1);
  return index;
}
