import type ts from 'typescript';
import { classSymbolOf } from '../reflect/find-classes';
import {
  alternativesOf,
  builtInNameOf,
  intersectedParts,
  isFunction,
  isJsonPrimitive,
  itemTypesOf,
  plainScalarOf,
} from '../reflect/type-tests';

/** A generic type can expand without end, so the search has a limit. */
const MOST_TYPES = 200;

/** The name of a type inside this one that JSON does not bring back, such as a `Date`, a `Map` or a class. */
export function partThatJsonChanges(checker: ts.TypeChecker, start: ts.Type): string | undefined {
  const types = new Set(alternativesOf(start));
  for (const type of types) {
    if (types.size > MOST_TYPES) return undefined;
    if (isChangedByJson(type)) return intersectedParts(type)[0]!.getSymbol()?.name ?? 'bigint';
    for (const inner of innerTypesOf(checker, type).flatMap(alternativesOf)) types.add(inner);
  }
  return undefined;
}

function isChangedByJson(type: ts.Type): boolean {
  const scalar = plainScalarOf(type);
  if (scalar) return !isJsonPrimitive(scalar);
  return intersectedParts(type).some(
    (part) => classSymbolOf(part) ?? /^(Readonly)?(Map|Set)$/.test(builtInNameOf(part) ?? ''),
  );
}

function innerTypesOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (plainScalarOf(type) || isFunction(type)) return [];
  return (
    itemTypesOf(checker, type) ?? [
      ...type.getProperties().map((property) => checker.getTypeOfSymbol(property)),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ]
  );
}
