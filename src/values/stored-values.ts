import { isBytes, isDate } from '../util/type-guards';
import { arrayText } from './array-text';
import { fromHex } from './bytes';
import { convertedToDbValue, isCalendarDate, type PlainValue, type ValueType } from './db-value';
import { shortestDecimal } from './decimal';
import { splitJsonArray, unquoteJson } from './json-items';
import { isTimeOfDay } from './time-of-day';

const WHOLE_NUMBER = /^[+-]?\d+$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;
/** How tools spell true, in lower case. */
export const TRUE_SPELLINGS = ['1', '1.0', '-1', 't', 'true', 'y', 'yes'];
const TRUTHS = new Map<string, boolean>([
  ...TRUE_SPELLINGS.map((text) => [text, true] as const),
  ...['0', '0.0', 'f', 'false', 'n', 'no'].map((text) => [text, false] as const),
]);
export const DAY = 86_400_000;

/**
 * Reads a value as its property's type, however a driver, another tool or a URL wrote it. The result is
 * `undefined` if reading it would need a guess, or would lose part of it.
 */
export function readStored(property: ValueType, value: unknown): PlainValue | undefined {
  if (property.isArray) return readArray(property, value);
  switch (property.type) {
    case 'string':
      return isScalar(value) ? String(value) : undefined;
    case 'int':
    case 'float':
      return convertedToDbValue(property, toNumber(value));
    case 'bigint':
      return convertedToDbValue(property, typeof value === 'string' ? wholeNumberOf(value) : value);
    case 'decimal':
      return convertedToDbValue(property, typeof value === 'bigint' ? String(value) : value);
    case 'boolean':
      return isScalar(value) ? truthOf(String(value)) : convertedToDbValue(property, value);
    case 'datetime':
      return convertedToDbValue(property, isDate(value) ? value : new Date(parseInstant(value) ?? NaN));
    case 'date':
      return readDate(value);
    case 'time':
      return readTime(value);
    case 'json':
      return readJson(value);
    case 'binary':
      return readBytes(value);
    default:
      return convertedToDbValue(property, value);
  }
}

/** Reads JSON text, or an array that a driver has parsed from it. */
function readArray(property: ValueType, value: unknown): PlainValue | undefined {
  const json = typeof value === 'string' ? value : JSON.stringify(Array.isArray(value) ? value : 0);
  if (json === 'null') return null;
  const itemProperty = { ...property, isArray: false };
  const items = splitJsonArray(json)?.map((item) => readItem(itemProperty, item));
  return !items || items.includes(undefined) ? undefined : arrayText(property.type, items as PlainValue[]);
}

function readItem(property: ValueType, json: string): PlainValue | undefined {
  if (json === 'null' || property.type === 'json') return readJson(json);
  if (json.startsWith('[') || json.startsWith('{')) return undefined;
  const text = unquoteJson(json);
  if (property.type !== 'binary') return readStored(property, text);
  return text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? fromHex(text) : undefined;
}

/** Other tools may leave out the seconds. */
function readTime(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  const time = value.length === 'HH:MM'.length ? `${value}:00` : value;
  return isTimeOfDay(time) ? time : undefined;
}

export function truthOf(text: string): boolean | undefined {
  return TRUTHS.get(text.trimEnd().toLowerCase());
}

export function isNumberText(text: string): boolean {
  return NUMBER.test(text);
}

function isScalar(value: unknown): value is string | number | bigint {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}

/** libsql gives an `ArrayBuffer`. */
export function readBytes(value: unknown): Uint8Array | undefined {
  if (isBytes(value)) return value;
  return Object.prototype.toString.call(value) === '[object ArrayBuffer]'
    ? new Uint8Array(value as ArrayBuffer)
    : undefined;
}

/** Other tools may write a whole number as `7.0`. */
function wholeNumberOf(text: string): bigint | undefined {
  const digits = shortestDecimal(text);
  return WHOLE_NUMBER.test(digits) ? BigInt(digits) : undefined;
}

function toNumber(value: unknown): unknown {
  return typeof value === 'bigint' || (typeof value === 'string' && NUMBER.test(value))
    ? Number(value)
    : value;
}

/** Text with no time zone is taken to be in UTC, as SQLite's own functions take it. */
function parseInstant(value: unknown): number | undefined {
  const match = typeof value === 'string' ? INSTANT.exec(value) : null;
  const [, date = '', minutes = '00:00', seconds = ':00', fraction = '', zone = 'Z'] = match ?? [];
  if (!isCalendarDate(date)) return undefined;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z';
  const milliseconds = Date.parse(`${date}T${minutes}${seconds}${fraction.slice(0, 4)}${offset}`);
  return Number.isNaN(milliseconds) ? undefined : milliseconds;
}

/** Only midnight is accepted, because the next save would lose any other time of day. */
function readDate(value: unknown): string | undefined {
  const instant = parseInstant(value);
  return instant !== undefined && instant % DAY === 0
    ? new Date(instant).toISOString().slice(0, 10)
    : undefined;
}

/** The JSON is printed again, so that another tool's spacing does not look like an edit. */
function readJson(value: unknown): PlainValue | undefined {
  try {
    const parsed: unknown = typeof value === 'string' ? JSON.parse(value) : value;
    return parsed === null ? null : JSON.stringify(parsed);
  } catch {
    return undefined;
  }
}
