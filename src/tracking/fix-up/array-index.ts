/** An array up to this length is searched directly. */
const LONGEST_SEARCHED = 64;

interface ArrayIndex {
  readonly positions: Map<unknown, number>;
  /** How many items are indexed, and the last of them. If that item has moved, the index is out of date. */
  length: number;
  lastItem: unknown;
}

const indexes = new WeakMap<readonly unknown[], ArrayIndex>();

/**
 * `items.includes(item)`, in constant time for a long array, so that filling a collection one call at a time is
 * not quadratic. `true` is always right. `false` is wrong if the user has overwritten an element in the middle with
 * `item` since the last call; the item then gets a second place, which `removeRepeatedItems` takes away.
 */
export function arrayIncludes(items: readonly unknown[], item: unknown): boolean {
  if (items.length <= LONGEST_SEARCHED) return items.includes(item);
  const position = updatedIndexOf(items).positions.get(item);
  if (position === undefined) return false;
  if (items[position] === item) return true;
  indexes.delete(items);
  return items.includes(item);
}

/** Repairs an array that was filled with the help of `arrayIncludes`. Any other collection is left alone. */
export function removeRepeatedItems(items: unknown): void {
  if (!Array.isArray(items) || !indexes.delete(items) || !Object.isExtensible(items)) return;
  const distinct = new Set<unknown>(items);
  if (distinct.size === items.length) return;
  items.length = 0;
  for (const item of distinct) items.push(item);
}

function updatedIndexOf(items: readonly unknown[]): ArrayIndex {
  let index = indexes.get(items);
  if (!index || index.length > items.length || items[index.length - 1] !== index.lastItem) {
    index = { positions: new Map(), length: 0, lastItem: undefined };
    indexes.set(items, index);
  }
  for (; index.length < items.length; index.length++) index.positions.set(items[index.length], index.length);
  index.lastItem = items.at(-1);
  return index;
}
