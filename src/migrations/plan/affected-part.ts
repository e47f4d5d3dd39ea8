import { append } from '../../util/collections';
import { isObject } from '../../util/type-guards';
import type { Answer } from '../migration';
import type { Snapshot, TypeSnapshot } from '../snapshot/snapshot';

/**
 * Cuts two snapshots down to the types that a change can affect, so that planning one change in a large model is
 * quick. Those are the types that changed or are named in an answer, their neighbours, and all that they depend on
 * to be whole: their hierarchies, their owners and owned types, and both ends of a join.
 */
export function affectedPart(
  snapshots: readonly [Snapshot, Snapshot],
  changed: readonly string[],
  answers: readonly Answer[],
): Snapshot[] {
  const types = snapshots.flatMap((snapshot) => snapshot.types);
  const core = new Set([...changed, ...typesNamedIn(answers, types)]);
  const needs = new Map<string, string[]>();
  const needEachOther = (a: string, b: string): void => {
    append(needs, a, b);
    append(needs, b, a);
  };
  for (const { name, baseType, relationships } of types) {
    if (baseType !== undefined) needEachOther(name, baseType);
    relationships?.forEach(({ principal, isOwnership, isJoinEnd }) => {
      if (isOwnership) needEachOther(name, principal);
      if (isJoinEnd) append(needs, name, principal);
    });
  }
  addNeeded(core, needs);
  const affected = new Set(core);
  for (const { name, relationships } of types) {
    relationships?.forEach(({ principal }) => {
      if (core.has(name) || core.has(principal)) affected.add(name).add(principal);
    });
  }
  addNeeded(affected, needs);

  const withoutOutsiders = (type: TypeSnapshot): TypeSnapshot => ({
    ...type,
    relationships: type.relationships?.filter(({ principal }) => affected.has(principal)),
  });
  return snapshots.map((snapshot) => ({
    ...snapshot,
    types: snapshot.types.filter(({ name }) => affected.has(name)).map(withoutOutsiders),
  }));
}

function addNeeded(names: Set<string>, needs: ReadonlyMap<string, readonly string[]>): void {
  for (const name of names) for (const needed of needs.get(name) ?? []) names.add(needed);
}

/** The answers have not been checked yet, so this takes any text in them for a name. */
function typesNamedIn(answers: unknown, types: readonly TypeSnapshot[]): string[] {
  const texts = (Array.isArray(answers) ? answers : []).flatMap((answer): unknown[] =>
    isObject(answer) ? Object.values(answer) : [],
  );
  const names = texts.filter((text) => typeof text === 'string');
  if (names.length === 0) return [];
  const isNamed = (type: string): boolean =>
    names.some((name) => name.startsWith(type) && (name[type.length] ?? '.') === '.');
  return types
    .map(({ name }) => name)
    .filter((name) => isNamed(name) || isNamed(name.slice(name.lastIndexOf('#') + 1)));
}
