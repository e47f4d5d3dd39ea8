import { integerRange, storeTypeOf, type Dialect, type IntegerRange, type MappedColumn } from '../relational';
import { isDefined } from '../util/type-guards';
import { hasFewerDigits } from '../values/decimal';
import type { ScalarType } from '../values/scalar-type';
import { anyOf, isNotTrue } from './sql-text';

/**
 * One database's SQL for converting values. Most conversions go through text, which is spelt the same on every
 * database: `true`, `1.5`, `2030-01-31T12:00:00.000Z`. So each type needs one way out and one way in.
 */
export interface Conversions {
  /** Gives an expression a column's type, without cutting it to the column's length. */
  typed(value: string, field: MappedColumn): string;
  toText(value: string, from: MappedColumn): string;
  fromText(text: string, to: MappedColumn): string;
  /** Whether `fromText` gives exactly the value that the text spells. It must not fail, whatever the text. */
  isValid(text: string, to: MappedColumn): string;
  isUtf8(bytes: string): string;
  /** The number of characters in a string, or of bytes in a binary value. */
  length(value: string, field: MappedColumn): string;
  /** Present if a column's SQL type does not tell which integers it holds. */
  readonly rangeOf?: (field: MappedColumn) => IntegerRange;
  /** Whether a decimal is stored as text with exactly its scale's digits. */
  readonly padsDecimals?: boolean;
  /** Whether `toText` would leave out a part of the value. It is `undefined` if that cannot happen. */
  readonly isLostAsText?: (value: string, from: MappedColumn) => string | undefined;
  /**
   * Whether a value would not come back as it is from a column of another SQL type. It is `undefined` only for types
   * that are known to be safe.
   */
  readonly isAlteredBy?: (value: string, from: MappedColumn, to: MappedColumn) => string | undefined;
  /** The type in which `fromText` gives the values of a column. */
  readonly widestType?: (to: MappedColumn) => MappedColumn;
  /** What must run before `isValid` for this type can. */
  readonly preparation?: (to: MappedColumn) => string | undefined;
}

/** `direct`: the database converts the value by itself. */
export type Route = 'direct' | 'text' | 'impossible';

const NUMBERS: readonly ScalarType[] = ['int', 'bigint', 'float', 'decimal'];

export function isInteger({ type, isArray }: MappedColumn): boolean {
  return !isArray && (type === 'int' || type === 'bigint');
}

export function routeOf(from: MappedColumn, to: MappedColumn): Route {
  if (from.type === to.type && from.isArray === to.isArray) return 'direct';
  if (to.isArray || (from.isArray && to.type !== 'json' && to.type !== 'string')) return 'impossible';
  if (isInteger(from) && (isInteger(to) || (from.type === 'int' && to.type === 'float'))) return 'direct';
  const types = [from.isArray ? 'json' : from.type, to.type];
  return types.includes('binary') && !types.includes('string') ? 'impossible' : 'text';
}

/** Whether the stored values change, and not only the type that holds them. */
export function rewritesValues(conversions: Conversions, from: MappedColumn, to: MappedColumn): boolean {
  const isRepadded =
    conversions.padsDecimals &&
    to.type === 'decimal' &&
    !to.isArray &&
    from.scale !== to.scale &&
    to.precision !== undefined;
  return routeOf(from, to) !== 'direct' || isRepadded === true;
}

/** The new value of a value that passes `failsToConvert`. */
export function convert(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): string {
  if (!rewritesValues(conversions, from, to)) return value;
  if (routeOf(from, to) === 'impossible') return conversions.typed('NULL', to);
  const text = textFor(conversions, value, from, to);
  if (to.type === 'string') return text;
  if (to.type !== 'boolean') return conversions.fromText(text, to);
  const spellsOne = `CASE WHEN lower(${text}) IN (${booleanTexts(from, '1', 'true')}) THEN '1' WHEN ${text} IS NOT NULL THEN '0' END`;
  return conversions.fromText(spellsOne, to);
}

function textFor(conversions: Conversions, value: string, from: MappedColumn, to: MappedColumn): string {
  const text =
    from.type === 'string' && !from.isArray && !from.hasCustomType ? value : conversions.toText(value, from);
  if (from.type === 'boolean' && !from.isArray && NUMBERS.includes(to.type)) {
    return `CASE ${text} WHEN 'true' THEN '1' WHEN 'false' THEN '0' END`;
  }
  return to.type === 'date' ? `replace(${text}, 'T00:00:00.000Z', '')` : text;
}

function booleanTexts({ scale }: MappedColumn, digit: string, word: string): string {
  const texts = [digit, word, ...(scale ? [`${digit}.${'0'.repeat(scale)}`] : [])];
  return texts.map((text) => `'${text}'`).join(', ');
}

/** A condition for a value that is not null, or `undefined` if every value converts and would convert back. */
export function failsToConvert(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): string | undefined {
  const route = routeOf(from, to);
  if (route === 'impossible') return '1 = 1';
  const failures = (route === 'direct' ? directFailures : failuresThroughText)(conversions, value, from, to);
  const tests = failures.filter(isDefined);
  // A later test may rely on the earlier ones, and would fail the query for the values that they find.
  return tests.length > 1
    ? `CASE ${tests.map((test) => `WHEN ${test} THEN 1`).join(' ')} ELSE 0 END = 1`
    : tests[0];
}

type Failures = (string | undefined)[];

function directFailures(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): Failures {
  const mayLoseDigits =
    to.type === 'decimal' &&
    !to.isArray &&
    (hasFewerDigits(from, to) || rewritesValues(conversions, from, to));
  return [
    isInteger(to) ? isOutOfRange(conversions, value, from, to) : undefined,
    mayLoseDigits ? isNotTrue(conversions.isValid(conversions.toText(value, from), to)) : undefined,
    from.storeType === to.storeType ? undefined : conversions.isAlteredBy?.(value, from, to),
  ];
}

function failuresThroughText(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): Failures {
  const converted = convert(conversions, value, from, to);
  return [
    from.isArray ? undefined : conversions.isLostAsText?.(value, from),
    isMisspelt(conversions, value, from, to),
    to.hasCustomType
      ? conversions.isAlteredBy?.(converted, conversions.widestType?.(to) ?? to, to)
      : undefined,
  ];
}

/** Whether the value's text does not spell a value of the new type. */
function isMisspelt(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): string | undefined {
  if (from.type === 'binary' && !from.isArray) return isNotTrue(conversions.isUtf8(value));
  if (to.type === 'string' || to.type === 'binary') return undefined;
  const text = textFor(conversions, value, from, to);
  if (to.type !== 'boolean') return isNotTrue(conversions.isValid(text, to));
  return `lower(${text}) NOT IN (${booleanTexts(from, '1', 'true')}, ${booleanTexts(from, '0', 'false')})`;
}

function isOutOfRange(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): string | undefined {
  const [old, range] = [from, to].map(conversions.rangeOf ?? rangeOfType) as [IntegerRange, IntegerRange];
  const limits = [
    ...(range.min > old.min ? [`${value} < ${range.min}`] : []),
    ...(range.max < old.max ? [`${value} > ${range.max}`] : []),
  ];
  return limits.length > 0 ? anyOf(limits) : undefined;
}

export function rangeOfType({ sqlType }: MappedColumn): IntegerRange {
  return sqlType.range ?? integerRange(64);
}

/** A condition for a value that converts, or `undefined` if every such value fits. */
export function isTooLong(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): string | undefined {
  if (to.maxLength === undefined || to.isArray || routeOf(from, to) === 'impossible') return undefined;
  if (from.type === to.type && !from.isArray && (from.maxLength ?? Infinity) <= to.maxLength) {
    return undefined;
  }
  return `${conversions.length(convert(conversions, value, from, to), to)} > ${to.maxLength}`;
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

/** The column with the SQL type that relata would choose for it, if it had no limits. */
export function withUsualType(column: MappedColumn, dialect: Dialect, maxLength?: number): MappedColumn {
  const size = { maxLength, precision: undefined, scale: undefined };
  const storeType = storeTypeOf({ type: column.type, isArray: column.isArray }, size, dialect);
  return { ...column, ...size, storeType, sqlType: dialect.parseType(storeType), hasCustomType: false };
}

/** Whether a column whose type changes should keep the collation that it has in the database. */
export function keepsCollation(from: MappedColumn, to: MappedColumn): boolean {
  const statesCollation = /\b(character set|charset|collate)\b/i.test(`${from.storeType} ${to.storeType}`);
  return from.type === 'string' && to.type === 'string' && to.sqlType.kind === 'text' && !statesCollation;
}
