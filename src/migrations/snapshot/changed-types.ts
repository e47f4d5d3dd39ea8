import { compareText } from '../../util/text';
import { canonicalJson, sameJson } from '../../values/canonical-json';
import type { Snapshot, TypeSnapshot } from './snapshot';

/** The names of the types that differ. The order of properties, indexes and seed rows does not count. */
export function changedTypes(before: Snapshot, after: Snapshot): string[] {
  const remaining = new Map(before.types.map((type) => [type.name, type]));
  const changed = after.types.filter((type) => {
    const old = remaining.get(type.name);
    remaining.delete(type.name);
    return !old || !(sameJson(old, type) || sameJson(inOrder(old), inOrder(type)));
  });
  return [...changed.map(({ name }) => name), ...remaining.keys()];
}

function inOrder(type: TypeSnapshot): object {
  const sorted = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(canonicalJson).sort(compareText) : value;
  return Object.fromEntries(
    Object.entries({ ...type, embedded: undefined }).map(([name, value]) => [name, sorted(value)]),
  );
}
