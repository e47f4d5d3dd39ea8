import ts from 'typescript';
import type { ReflectedType } from '../../declare';
import { memberText, navigationAdvice, type Property } from '../../model';
import { literalText } from '../../util/code-text';
import { sameItems } from '../../util/collections';
import { SCALAR_FAMILIES, type ScalarType } from '../../values/scalar-type';
import { alternativesOf, itemTypesOf, plainScalarOf } from '../reflect/type-tests';
import type { Hint } from './findings';
import { partThatJsonChanges } from './json-round-trip';
import type { WrittenMember } from './written-members';

/** The ways in which a member's declaration disagrees with its property. */
export function propertyHints(
  checker: ts.TypeChecker,
  property: Property,
  member: WrittenMember,
): (Hint | undefined)[] {
  return [
    nullabilityHint(property, member),
    initializedKeyHint(checker, property, member),
    property.conversion ? undefined : storedTypeHint(checker, property, member),
  ];
}

function storedTypeHint(
  checker: ts.TypeChecker,
  property: Property,
  member: WrittenMember,
): Hint | undefined {
  if (property.isArray) return itemTypeHint(checker, property, member);
  return typeHint(checker, property, member) ?? valuesHint(property, member) ?? unusedSizeHint(property);
}

function itemTypeHint(
  checker: ts.TypeChecker,
  property: Property,
  { type }: WrittenMember,
): Hint | undefined {
  const items = (itemTypesOf(checker, checker.getNonNullableType(type)) ?? []).flatMap(alternativesOf);
  const family = SCALAR_FAMILIES[property.type];
  const loaded = family === 'text' ? 'string' : (family ?? property.type);
  const misfit = items.find((item) => (plainScalarOf(item) ?? loaded) !== loaded);
  if (!misfit || property.type === 'json') return undefined;
  const message = `${memberText(property)} is declared with ${plainScalarOf(misfit)} items, but the model stores and loads them as ${property.type}. Change its type in the model, or its declared type.`;
  return { code: 'type-mismatch', message };
}

/** `precision` does not make a decimal, so money would be stored as a float or as plain text. */
function unusedSizeHint(property: Property): Hint | undefined {
  const { type, precision, scale = 0, columnType, isForeignKey } = property;
  if (precision === undefined || columnType !== undefined || isForeignKey) return undefined;
  if (type !== 'float' && type !== 'string') return undefined;
  const name = memberText(property);
  const message =
    `${name} has a precision, but that has no effect on a ${type}. To store exact digits, write ` +
    `@Property({ type: 'decimal', precision: ${precision}, scale: ${scale} }) on ${name}${type === 'float' ? ', and declare it as a string' : ''}.`;
  return { code: 'type-mismatch', message };
}

/** Better advice for a property with no type than the model alone can give. */
export function adviceForUnknownType(property: Property, { written }: WrittenMember): string | undefined {
  if (written.kind === 'class') {
    return navigationAdvice(property, written.class.name, written.collection !== undefined);
  }
  if (written.kind !== 'scalar') return undefined;
  return `Write @Property({ type: '${scalarTypeFor(property, written)}' }) on ${memberText(property)}, or map the class with relata reflect.`;
}

function scalarTypeFor(
  { isKey, isForeignKey }: Property,
  { type }: ReflectedType & { kind: 'scalar' },
): ScalarType {
  if (type === 'number') return isKey || isForeignKey ? 'int' : 'float';
  return type === 'text' ? 'string' : type;
}

function nullabilityHint(property: Property, { written }: WrittenMember): Hint | undefined {
  const name = memberText(property);
  if (property.isNullable && !written.isNullable) {
    const message =
      `${name} cannot be null in TypeScript, but it is optional in the model, so it may load as null. ` +
      `Write @Required() on ${name}, or add \`| null\` to its type.`;
    return { code: 'nullability-mismatch', message };
  }
  // A new object may well lack a value that is filled in when it is saved.
  const isFilledIn =
    property.isKey || property.isForeignKey || property.isRowVersion || property.generation !== undefined;
  const isAny = written.kind === 'unsupported';
  if (
    property.isNullable ||
    !written.isNullable ||
    isFilledIn ||
    isAny ||
    property === property.declaringType.discriminator
  ) {
    return undefined;
  }
  const message =
    `${name} may be missing in TypeScript, but it is required in the model, so saving it without a value fails. ` +
    'Remove `?`, `| null` and `| undefined` from its type, or make the property optional.';
  return { code: 'nullability-mismatch', message };
}

function typeHint(
  checker: ts.TypeChecker,
  property: Property,
  { type, written }: WrittenMember,
): Hint | undefined {
  const name = memberText(property);
  if (property.type === 'json') {
    const part = partThatJsonChanges(checker, type);
    const message = `${name} is stored as JSON, which cannot hold the ${part} in it. Use plain data, or convert it with hasConversion().`;
    return part === undefined ? undefined : { code: 'type-mismatch', message };
  }
  if (property.type === 'unknown' || agrees(written, property.type)) return undefined;
  if (written.kind === 'unsupported' && alternativesOf(type).some(mayBeScalar)) return undefined;
  const advice =
    written.kind === 'scalar'
      ? `Write @Property({ type: '${scalarTypeFor(property, written)}' }) on ${name}`
      : 'Convert it with hasConversion()';
  const declared = checker.typeToString(checker.getNonNullableType(type));
  const message = `${name} is declared as ${declared}, but the model stores and loads it as ${property.type}. ${advice}, or change its declared type.`;
  return { code: 'type-mismatch', message };
}

/** For a type such as `any` or `string | number`, the given `type` may well be right. */
function mayBeScalar(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0 || plainScalarOf(type) !== undefined;
}

function agrees(written: ReflectedType, type: ScalarType): boolean {
  if (written.kind !== 'scalar') return false;
  if (written.type === type || written.type === SCALAR_FAMILIES[type]) return true;
  return (
    written.values !== undefined && SCALAR_FAMILIES[written.type as ScalarType] === SCALAR_FAMILIES[type]
  );
}

function valuesHint(property: Property, { written }: WrittenMember): Hint | undefined {
  const values = written.kind === 'scalar' ? written.values : undefined;
  const isCheckedOtherwise = property.isForeignKey || property === property.declaringType.discriminator;
  if (!values || isCheckedOtherwise || !['string', 'int', 'float'].includes(property.type)) return undefined;
  if (
    property.values?.length === values.length &&
    values.every((value) => property.values!.includes(value))
  ) {
    return undefined;
  }
  const name = memberText(property);
  const list = values.map(literalText).join(', ');
  const allowed = property.values
    ? `allows ${property.values.map(literalText).join(', ')}`
    : 'accepts any value';
  const message = `${name} can only be ${list} in TypeScript, but the model ${allowed}. Write @Property({ values: [${list}] }) on ${name}.`;
  return { code: 'unchecked-values', message };
}

function initializedKeyHint(
  checker: ts.TypeChecker,
  property: Property,
  { declaration }: WrittenMember,
): Hint | undefined {
  const { initializer } = (declaration ?? {}) as { initializer?: ts.Expression };
  if (!initializer || !isConstant(checker, initializer)) return undefined;
  // `@Key() id = 0` has no annotation, so the model may not know yet that the key is a number, and generated.
  const isUntypedNumber =
    property.type === 'unknown' &&
    sameItems(property.declaringType.primaryKey, [property]) &&
    checker.getTypeAtLocation(initializer).isNumberLiteral();
  if (!property.isKey || (property.generation === undefined && !isUntypedNumber)) return undefined;
  const name = memberText(property);
  const value = initializer.getText();
  const type = { uuid: 'string', string: 'string', bigint: 'bigint' }[property.type as string] ?? 'number';
  const message =
    `${name} has the initializer ${value}, so every new ${property.declaringType.name} has the key ${value}, and no key is generated. ` +
    `Remove the initializer: ${property.name}!: ${type}.`;
  return { code: 'initialized-key', message };
}

/** A literal such as `0`, `-1` or `''`, or a constant that holds one. */
function isConstant(checker: ts.TypeChecker, expression: ts.Expression): boolean {
  if (ts.isAsExpression(expression) || ts.isParenthesizedExpression(expression)) {
    return isConstant(checker, expression.expression);
  }
  return checker.getTypeAtLocation(expression).isLiteral();
}
