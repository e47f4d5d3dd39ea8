import ts from 'typescript';
import type { ScalarName } from '../../declare';
import { classSymbolOf } from './find-classes';

const { TypeFlags } = ts;

/** The optional properties that mark the aliases of src/reflection/aliases.ts. */
const BRANDS: readonly (readonly [property: string, name: ScalarName])[] = [
  ['__relataJson', 'json'],
  ['__relataInt', 'int'],
  ['__relataUuid', 'uuid'],
  ['__relataDecimal', 'decimal'],
  ['__relataDateOnly', 'date'],
  ['__relataTimeOnly', 'time'],
];

const PRIMITIVES: readonly (readonly [flags: ts.TypeFlags, name: ScalarName])[] = [
  [TypeFlags.StringLike, 'string'],
  [TypeFlags.NumberLike, 'number'],
  [TypeFlags.BooleanLike, 'boolean'],
  [TypeFlags.BigIntLike, 'bigint'],
];

const BUILT_INS = new Map<string | undefined, ScalarName>([
  ['Date', 'datetime'],
  ['Uint8Array', 'binary'],
  ['Buffer', 'binary'],
]);

/** The alternatives of a union, except `null` and `undefined`. Any other type is its own single alternative. */
export function alternativesOf(type: ts.Type): ts.Type[] {
  return (type.isUnion() ? type.types : [type]).filter((part) => !isNullish(part));
}

export function isNullable(type: ts.Type): boolean {
  return (type.isUnion() ? type.types : [type]).some(
    (part) => isNullish(part) || part.flags & (TypeFlags.Any | TypeFlags.Unknown),
  );
}

function isNullish({ flags }: ts.Type): boolean {
  return (flags & (TypeFlags.Null | TypeFlags.Undefined)) !== 0;
}

export function intersectedParts(type: ts.Type): readonly ts.Type[] {
  return type.isIntersection() ? type.types : [type];
}

/** The alias's name for an `Int`, `Uuid` and so on. */
export function brandOf(type: ts.Type): ScalarName | undefined {
  // `Json<{}>` simplifies to the brand alone, so a type that is not an intersection is tested too.
  if (!(type.flags & (TypeFlags.Intersection | TypeFlags.Object))) return undefined;
  return BRANDS.find(([property]) => type.getProperty(property))?.[1];
}

/** The name of a primitive, `Date` or `Uint8Array`. A brand of the user's own (`string & { … }`) is ignored. */
export function plainScalarOf(type: ts.Type): ScalarName | undefined {
  for (const part of intersectedParts(type)) {
    const name = PRIMITIVES.find(([flags]) => part.flags & flags)?.[1] ?? BUILT_INS.get(builtInNameOf(part));
    if (name) return name;
  }
  return undefined;
}

/** The name of an interface from the standard library or Node's types. A user's class called `Set` has none. */
export function builtInNameOf(type: ts.Type): string | undefined {
  const symbol = type.getSymbol();
  if (!symbol || !(symbol.flags & ts.SymbolFlags.Interface)) return undefined;
  return symbol.declarations?.some((node) => node.getSourceFile().isDeclarationFile)
    ? symbol.name
    : undefined;
}

export function isFunction(type: ts.Type): boolean {
  const alternatives = alternativesOf(type);
  const isCallable = (part: ts.Type): boolean =>
    part.getCallSignatures().length > 0 ||
    part.getConstructSignatures().length > 0 ||
    /^(Callable|Newable)?Function$/.test(builtInNameOf(part) ?? '');
  return alternatives.length > 0 && alternatives.every(isCallable);
}

/** The class of a `Blog` or a `Readonly<Blog>`. */
export function instanceClassOf(type: ts.Type): ts.Symbol | undefined {
  const [argument] = type.aliasSymbol?.name === 'Readonly' ? (type.aliasTypeArguments ?? []) : [];
  return classSymbolOf(argument ?? type);
}

/** The types of an array's or a tuple's items. */
export function itemTypesOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] | undefined {
  const array = intersectedParts(type).find((part) => checker.isArrayType(part) || checker.isTupleType(part));
  return array && checker.getTypeArguments(array as ts.TypeReference);
}

/** Whether the type is an interface, a record or an array that describes data, and so can be a `json` column. */
export function isJsonObject(
  checker: ts.TypeChecker,
  type: ts.Type,
  enclosing: readonly ts.Type[] = [],
): boolean {
  if (enclosing.includes(type)) return true;
  const items = itemTypesOf(checker, type);
  if (items) {
    return items.flatMap(alternativesOf).every((item) => isJsonItem(checker, item, [...enclosing, type]));
  }
  return intersectedParts(type).every((part) => isPlainData(checker, part));
}

function isJsonItem(checker: ts.TypeChecker, type: ts.Type, enclosing: readonly ts.Type[]): boolean {
  if (type.flags & TypeFlags.Unknown || brandOf(type)) return true;
  const scalar = plainScalarOf(type);
  // A Date, a bigint or bytes would not load as what was saved.
  return scalar ? isJsonPrimitive(scalar) : isJsonObject(checker, type, enclosing);
}

export function isJsonPrimitive(name: ScalarName): boolean {
  return name === 'string' || name === 'number' || name === 'boolean';
}

/** `Map`, `URL` and `Promise` are interfaces too. What tells them from data is that they have methods. */
function isPlainData(checker: ts.TypeChecker, type: ts.Type): boolean {
  if (type.flags & TypeFlags.NonPrimitive) return true;
  if (!(type.flags & TypeFlags.Object) || classSymbolOf(type) || isFunction(type)) return false;
  // `Partial<Blog>` or `Pick<Blog, 'id'>` was probably meant as a navigation, so it must not silently become JSON.
  const [argument] = type.aliasTypeArguments ?? [];
  if (argument && classSymbolOf(argument)) return false;
  return !type.getProperties().some((property) => isFunction(checker.getTypeOfSymbol(property)));
}
