import ts from 'typescript';
import type { MemberDescription, ScalarName, TypeDescription } from '../../declare';
import { inWrittenOrder } from './literal-order';
import {
  alternativesOf,
  brandOf,
  builtInNameOf,
  instanceClassOf,
  isJsonObject,
  isNullable,
  plainScalarOf,
} from './type-tests';

/** What describing a type needs. `Class` is how the caller represents a reflected class. */
export interface TypeContext<Class> {
  readonly checker: ts.TypeChecker;
  readonly classes: ReadonlyMap<ts.Symbol, Class>;
}

/** Describes a member's type. src/reflection/up-to-date.ts must accept whatever this returns. */
export function describeType<Class>(
  context: TypeContext<Class>,
  type: ts.Type,
  member: ts.Declaration | undefined,
): MemberDescription<Class> {
  const { checker } = context;
  const unresolved = unresolvedAnnotation(checker, type, member);
  if (unresolved) return describeUnresolved(unresolved, member);
  const alternatives = alternativesOf(type);
  const description = describeLiterals(checker, alternatives, member) ??
    describeScalar(alternatives) ??
    describeNavigation(context, alternatives) ??
    describeJson(checker, alternatives) ?? {
      unsupported: checker.typeToString(
        alternatives.length > 0 && type.isUnion() ? checker.getNonNullableType(type) : type,
      ),
    };
  if (!isNullable(type)) return description;
  return typeof description === 'string' ? `${description}?` : { ...description, nullable: true };
}

function describeLiterals(
  checker: ts.TypeChecker,
  alternatives: readonly ts.Type[],
  member: ts.Declaration | undefined,
): TypeDescription<never> | undefined {
  const isAllStrings = alternatives.every((type) => type.isStringLiteral());
  if (alternatives.length === 0 || !(isAllStrings || alternatives.every((type) => type.isNumberLiteral()))) {
    return undefined;
  }
  const values = alternatives.map((type) => type.value);
  return { values: inWrittenOrder(checker, values, member) };
}

/** `Uuid | string` is a plain string: a brand counts only if every alternative has it. */
function describeScalar(alternatives: readonly ts.Type[]): ScalarName | undefined {
  return sharedValue(alternatives.map(brandOf)) ?? sharedValue(alternatives.map(plainScalarOf));
}

function describeNavigation<Class>(
  { checker, classes }: TypeContext<Class>,
  alternatives: readonly ts.Type[],
): TypeDescription<Class> | undefined {
  const [type] = alternatives;
  if (!type || alternatives.length > 1) return undefined;
  const collection = collectionKindOf(checker, type);
  const items = collection ? alternativesOf(checker.getTypeArguments(type as ts.TypeReference)[0]!) : [type];
  const symbol = sharedValue(items.map(instanceClassOf));
  if (!symbol) return undefined;

  const target = classes.get(symbol);
  if (!target) return { unreflected: checker.symbolToString(symbol), ...(collection && { collection }) };
  if (!collection) return { one: target };
  return collection === 'set' ? { set: target } : { array: target };
}

function collectionKindOf(checker: ts.TypeChecker, type: ts.Type): 'array' | 'set' | undefined {
  if (checker.isArrayType(type)) return 'array';
  const name = builtInNameOf(type);
  return name === 'Set' || name === 'ReadonlySet' ? 'set' : undefined;
}

function describeJson(checker: ts.TypeChecker, alternatives: readonly ts.Type[]): 'json' | undefined {
  const isJson = (type: ts.Type): boolean => !plainScalarOf(type) && isJsonObject(checker, type);
  return alternatives.length > 0 && alternatives.every(isJson) ? 'json' : undefined;
}

/** The value that all items have, if there is one. */
function sharedValue<T>(items: readonly (T | undefined)[]): T | undefined {
  return items.every((item) => item === items[0]) ? items[0] : undefined;
}

/** The text of a member's type, if it names something that the compiler cannot find, and so treats as `any`. */
function unresolvedAnnotation(
  checker: ts.TypeChecker,
  type: ts.Type,
  member: ts.Declaration | undefined,
): string | undefined {
  if (!(type.flags & ts.TypeFlags.Any) || type === checker.getAnyType()) return undefined;
  return (member as { type?: ts.TypeNode } | undefined)?.type?.getText().replace(/\s+/g, ' ');
}

/** `Buffer` is understood even in a project that has not installed @types/node. */
function describeUnresolved(
  annotation: string,
  member: ts.Declaration | undefined,
): MemberDescription<never> {
  const [isBuffer, orNull] = /^Buffer((?: ?\| ?(?:null|undefined))+)?$/.exec(annotation) ?? [];
  if (!isBuffer) return { unsupported: `${annotation} (the compiler cannot resolve it)`, nullable: true };
  return (orNull ?? (member as ts.PropertyDeclaration).questionToken) ? 'binary?' : 'binary';
}
