/** An empty list to share, where making one for each of thousands of objects would cost time. */
export const NONE: readonly never[] = Object.freeze([]);

/**
 * An empty array that the engine already treats as an array of objects. A plain `[]` starts as an array of integers,
 * and a frozen array is a third kind. Code that meets several kinds is optimised more than once.
 */
export function newList<T>(): T[] {
  return [undefined as T].slice(1);
}

/** Like `NONE`, but made by `newList`, for code that runs for each row. It is not frozen, so never change it. */
export const EMPTY: readonly never[] = newList();

export function getOrAdd<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: (key: K) => NoInfer<V>,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = create(key);
    map.set(key, value);
  }
  return value;
}

export function append<K, V>(groups: Map<K, V[]>, key: K, item: V): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  (Array.isArray(items) ? (items as V[]) : [...items]).forEach((item) => append(groups, keyOf(item), item));
  return groups;
}

/** The same as `flatMap`, but several times faster. Use it in code that runs for every type. */
export function gather<T, Item>(sources: readonly T[], itemsOf: (source: T) => readonly Item[]): Item[] {
  const gathered: Item[] = [];
  for (let source = 0; source < sources.length; source++) {
    const items = itemsOf(sources[source]!);
    for (let position = 0; position < items.length; position++) gathered.push(items[position]!);
  }
  return gathered;
}

/** The same as `toSorted`, but a list that is in order already is returned itself. `sort` is slow to start. */
export function sorted<T>(items: readonly T[], compare: (a: T, b: T) => number): readonly T[] {
  for (let position = 1; position < items.length; position++) {
    if (compare(items[position - 1]!, items[position]!) > 0) return items.toSorted(compare);
  }
  return items;
}

export function chunked<T>(items: readonly T[], size: number): T[][] {
  const chunks: T[][] = [];
  for (let start = 0; start < items.length; start += size) chunks.push(items.slice(start, start + size));
  return chunks;
}

export function startsWith<T>(items: readonly T[], prefix: readonly T[]): boolean {
  if (prefix.length > items.length) return false;
  for (let position = 0; position < prefix.length; position++) {
    if (items[position] !== prefix[position]) return false;
  }
  return true;
}

export function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && startsWith(a, b);
}

export function isSubset<T>(items: readonly T[], all: readonly T[]): boolean {
  return items.every((item) => all.includes(item));
}

export function isSameSet<T>(a: readonly T[], b: readonly T[]): boolean {
  return isSubset(a, b) && isSubset(b, a);
}
