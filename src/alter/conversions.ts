import type { ScalarType } from '../values/scalar-type';
import type { Field } from './schema-change';
import { anyOf, isNotTrue } from './sql-text';

/**
 * One database's SQL for converting values. Most conversions go through text, which is spelt the same on every
 * database: `true`, `1.5`, `2030-01-31T12:00:00.000Z`. So each type needs one way out and one way in.
 */
export interface Conversions {
  /** Gives an expression a column's type, without cutting it to the column's length. */
  typed(value: string, field: Field): string;
  toText(value: string, from: Field): string;
  fromText(text: string, to: Field): string;
  /** Whether `fromText` gives exactly the value that the text spells. It must not fail, whatever the text. */
  isValid(text: string, to: Field): string;
  isUtf8(bytes: string): string;
  /** The number of characters in a string, or of bytes in a binary value. */
  length(value: string, field: Field): string;
  integerRange(field: Field): readonly [bigint, bigint];
  /** Whether a decimal is stored as text with exactly its scale's digits. */
  readonly padsDecimals?: boolean;
  /** Whether a value would change in a column of the same scalar type, but of another SQL type. */
  readonly isAlteredBy?: (value: string, from: Field, to: Field) => string | undefined;
  /** What must run before `isValid` for this type can. */
  readonly preparation?: (to: Field) => string | undefined;
}

/** `direct`: the database converts the value by itself. */
export type Route = 'direct' | 'text' | 'impossible';

const NUMBERS: readonly ScalarType[] = ['int', 'bigint', 'float', 'decimal'];

export function isInteger({ type, isArray }: Field): boolean {
  return !isArray && (type === 'int' || type === 'bigint');
}

export function routeOf(from: Field, to: Field): Route {
  if (from.type === to.type && from.isArray === to.isArray) return 'direct';
  if (to.isArray || (from.isArray && to.type !== 'json' && to.type !== 'string')) return 'impossible';
  if (isInteger(from) && (isInteger(to) || (from.type === 'int' && to.type === 'float'))) return 'direct';
  const types = [from.isArray ? 'json' : from.type, to.type];
  return types.includes('binary') && !types.includes('string') ? 'impossible' : 'text';
}

/** Whether the stored values change, and not only the type that holds them. */
export function rewritesValues(conversions: Conversions, from: Field, to: Field): boolean {
  const isRepadded =
    conversions.padsDecimals &&
    to.type === 'decimal' &&
    !to.isArray &&
    from.scale !== to.scale &&
    to.precision !== undefined;
  return routeOf(from, to) !== 'direct' || isRepadded === true;
}

/** The new value of a value that passes `failsToConvert`. */
export function convert(conversions: Conversions, value: string, from: Field, to: Field): string {
  if (!rewritesValues(conversions, from, to)) return value;
  if (routeOf(from, to) === 'impossible') return conversions.typed('NULL', to);
  const text = textFor(conversions, value, from, to);
  if (to.type === 'string') return text;
  if (to.type !== 'boolean') return conversions.fromText(text, to);
  const spellsOne = `CASE WHEN lower(${text}) IN (${booleanTexts(from, '1', 'true')}) THEN '1' WHEN ${text} IS NOT NULL THEN '0' END`;
  return conversions.fromText(spellsOne, to);
}

function textFor(conversions: Conversions, value: string, from: Field, to: Field): string {
  const text =
    from.type === 'string' && !from.isArray && !from.hasCustomType ? value : conversions.toText(value, from);
  if (from.type === 'boolean' && !from.isArray && NUMBERS.includes(to.type)) {
    return `CASE ${text} WHEN 'true' THEN '1' WHEN 'false' THEN '0' END`;
  }
  return to.type === 'date' ? `replace(${text}, 'T00:00:00.000Z', '')` : text;
}

function booleanTexts({ scale }: Field, digit: string, word: string): string {
  const texts = [digit, word, ...(scale ? [`${digit}.${'0'.repeat(scale)}`] : [])];
  return texts.map((text) => `'${text}'`).join(', ');
}

/** A condition for a value that is not null, or `undefined` if every value converts. */
export function failsToConvert(
  conversions: Conversions,
  value: string,
  from: Field,
  to: Field,
): string | undefined {
  const route = routeOf(from, to);
  if (route === 'impossible') return '1 = 1';
  if (route === 'direct') return to.isArray ? undefined : failsDirectly(conversions, value, from, to);
  if (from.type === 'binary' && !from.isArray) return isNotTrue(conversions.isUtf8(value));
  if (to.type === 'string' || to.type === 'binary') return undefined;
  const text = textFor(conversions, value, from, to);
  if (to.type !== 'boolean') return isNotTrue(conversions.isValid(text, to));
  return `lower(${text}) NOT IN (${booleanTexts(from, '1', 'true')}, ${booleanTexts(from, '0', 'false')})`;
}

function failsDirectly(conversions: Conversions, value: string, from: Field, to: Field): string | undefined {
  if (isInteger(to)) {
    const [[oldLowest, oldHighest], [lowest, highest]] = [
      conversions.integerRange(from),
      conversions.integerRange(to),
    ];
    const limits = [
      ...(lowest > oldLowest ? [`${value} < ${lowest}`] : []),
      ...(highest < oldHighest ? [`${value} > ${highest}`] : []),
    ];
    return limits.length > 0 ? anyOf(limits) : undefined;
  }
  if (to.type === 'decimal' && hasFewerDigits(from, to)) {
    return isNotTrue(conversions.isValid(conversions.toText(value, from), to));
  }
  const hasOtherSqlType = from.storeType !== to.storeType && (from.hasCustomType || to.hasCustomType);
  return hasOtherSqlType ? conversions.isAlteredBy?.(value, from, to) : undefined;
}

function hasFewerDigits(from: Field, { precision, scale = 0 }: Field): boolean {
  if (precision === undefined) return false;
  return (
    from.precision === undefined ||
    scale < (from.scale ?? 0) ||
    precision - scale < from.precision - (from.scale ?? 0)
  );
}

/** A condition for a value that converts, or `undefined` if every such value fits. */
export function isTooLong(
  conversions: Conversions,
  value: string,
  from: Field,
  to: Field,
): string | undefined {
  if (to.maxLength === undefined || to.isArray || routeOf(from, to) === 'impossible') return undefined;
  if (from.type === to.type && !from.isArray && (from.maxLength ?? Infinity) <= to.maxLength) {
    return undefined;
  }
  return `${conversions.length(convert(conversions, value, from, to), to)} > ${to.maxLength}`;
}

/** The range of a signed or an unsigned integer of that many bits. */
export function rangeOfBits(bits: number, isUnsigned = false): [bigint, bigint] {
  const count = 1n << BigInt(bits);
  return isUnsigned ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** Regular expressions that PostgreSQL and MySQL both read, with no backslash to escape. */
export const PATTERNS = {
  number: '^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,3})?$',
  uuid: '^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$',
  date: '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$',
  time: '^([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,6})?$',
  datetime:
    '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])([ T]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]{1,3}0{0,3})?)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])?)?$',
} as const;
