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
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** The same as `flatMap`, but several times faster. Use it in code that runs for every type. */
export function gather<T, Item>(sources: readonly T[], itemsOf: (source: T) => readonly Item[]): Item[] {
  const gathered: Item[] = [];
  const add = (item: Item): unknown => gathered.push(item);
  sources.forEach((source) => itemsOf(source).forEach(add));
  return gathered;
}

export function chunked<T>(items: readonly T[], size: number): T[][] {
  const chunks: T[][] = [];
  for (let start = 0; start < items.length; start += size) chunks.push(items.slice(start, start + size));
  return chunks;
}

export function startsWith<T>(items: readonly T[], prefix: readonly T[]): boolean {
  return prefix.length <= items.length && prefix.every((item, position) => item === items[position]);
}

export function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && startsWith(a, b);
}
