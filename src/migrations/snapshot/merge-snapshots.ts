import { getOrAdd } from '../../util/collections';
import { byName } from '../../util/text';
import { sameJson } from '../../values/canonical-json';
import type { KeySnapshot, SeedRowSnapshot, Snapshot, TypeSnapshot } from './snapshot';
import { compact } from './take-snapshot';

type List = 'properties' | 'keys' | 'indexes' | 'checks' | 'relationships' | 'seedRows';

/** The smallest piece of a snapshot that a branch can change: a type's own settings, or one item of its lists. */
interface Part {
  readonly type: string;
  readonly list: List | undefined;
  /** How a message names it. */
  readonly title: string;
  readonly value: object;
}

export interface Merged {
  readonly snapshot: Snapshot;
  /** Names what both sides changed. The snapshot is of use only if there is nothing. */
  readonly clashes: readonly string[];
}

/** Applies the changes from `base` to `theirs` to `ours`. */
export function mergeSnapshots(base: Snapshot, ours: Snapshot, theirs: Snapshot): Merged {
  const [baseParts, merged, theirParts] = [partsOf(base), partsOf(ours), partsOf(theirs)];
  const clashes = new Set<string>();
  for (const id of new Set([...baseParts.keys(), ...theirParts.keys()])) {
    const [before, after] = [baseParts.get(id), theirParts.get(id)];
    if (sameJson(before?.value, after?.value)) continue;
    if (!sameJson(before?.value, merged.get(id)?.value)) {
      clashes.add(`both change ${(after ?? before)!.title}`);
    }
    if (after) merged.set(id, after);
    else merged.delete(id);
  }
  const snapshot = assemble([...merged.values()], clashes);
  return { snapshot, clashes: [...clashes] };
}

function partsOf({ types }: Snapshot): Map<string, Part> {
  const parts = new Map<string, Part>();
  const keys = new Map(types.map((type) => [type.name, type.keys?.[0]?.properties]));
  const bases = new Map(types.map((type) => [type.name, type.baseType]));
  const keyOf = (name: string | undefined): readonly string[] =>
    name === undefined ? [] : (keys.get(name) ?? keyOf(bases.get(name)));

  for (const type of types) {
    const add = (list: List | undefined, id: unknown, title: string, value: object): unknown =>
      parts.set(JSON.stringify([type.name, list, id]), { type: type.name, list, title, value });
    const {
      properties = [],
      keys = [],
      indexes = [],
      checks = [],
      relationships = [],
      seedRows = [],
      ...own
    } = type;
    add(undefined, '', type.name, compact({ ...own, embedded: undefined }));
    for (const each of properties) add('properties', each.name, `${type.name}.${each.name}`, each);
    for (const each of keys) {
      const title = each.isPrimary ? `the primary key of ${type.name}` : `the key ${each.name}`;
      add('keys', each.isPrimary ?? each.name, title, each);
    }
    for (const each of indexes) {
      add('indexes', each.name, `the index on ${type.name}.${each.properties.join(', ')}`, each);
    }
    for (const each of checks) add('checks', each.name, `the check ${each.name}`, each);
    for (const each of relationships) {
      add(
        'relationships',
        each.name,
        `${type.name}.${each.dependentToPrincipal ?? each.foreignKey[0]}`,
        each,
      );
    }
    for (const row of seedRows) {
      const key = seedKeyOf(row, keyOf(type.name));
      add('seedRows', key, `the seed row ${type.name} ${key.join(', ')}`, row);
    }
  }
  return parts;
}

function seedKeyOf(row: SeedRowSnapshot, key: readonly string[]): unknown[] {
  return row.filter(([name]) => key.includes(name)).map(([, value]) => value);
}

function assemble(parts: readonly Part[], clashes: Set<string>): Snapshot {
  const lists = new Map<string, Record<List, object[]>>();
  const headers = parts.filter(({ list }) => list === undefined);
  const names = new Set(headers.map(({ type }) => type));
  const listsOf = (type: string): Record<List, object[]> =>
    getOrAdd(lists, type, () => ({
      properties: [],
      keys: [],
      indexes: [],
      checks: [],
      relationships: [],
      seedRows: [],
    }));
  for (const { type, list, title, value } of parts) {
    if (!names.has(type)) clashes.add(`one adds ${title}, but the other renames or drops ${type}`);
    else if (list === 'keys' && (value as KeySnapshot).isPrimary) listsOf(type).keys.unshift(value);
    else if (list) listsOf(type)[list].push(value);
  }
  const types = headers.map(
    ({ type, value }) => compact<object>({ ...value, ...listsOf(type) }) as TypeSnapshot,
  );
  return { format: 1, types: types.sort(byName) };
}
