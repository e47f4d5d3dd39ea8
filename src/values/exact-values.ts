import { groupBy } from '../util/collections';
import { keyOfDbValue, type DbValue, type ExactValue, type PlainValue, type ValueType } from './db-value';
import { isRoundedAsNumber, shortestDecimal } from './decimal';
import { splitJsonArray } from './json-items';
import { hasRoundedNumbers, restoreRoundedNumbers } from './json-numbers';
import type { ScalarType } from './scalar-type';
import { readStored } from './stored-values';

type Stored = ExactValue['stored'];

/** A double keeps this many decimal digits of any number. */
export const EXACT_DIGITS = 15;

export interface PropertyRoles {
  readonly isKey: boolean;
  readonly isForeignKey: boolean;
  readonly isConcurrencyToken: boolean;
}

/** Whether rows are found by the property's value, so that the database's own form of it must be kept. */
export function identifiesRows({ isKey, isForeignKey, isConcurrencyToken }: PropertyRoles): boolean {
  return isKey || isForeignKey || isConcurrencyToken;
}

/**
 * Makes the function that reads a column. `storedFormOf` gives the database's own form of a value, or `undefined`
 * if the plain value is enough to find the row again.
 */
export function readerOf(
  property: ValueType & PropertyRoles,
  fromDriver: (raw: unknown) => unknown,
  storedFormOf: (value: unknown, plain: NonNullable<PlainValue>) => Stored | undefined,
): (raw: unknown) => DbValue | undefined {
  const { type } = property;
  const keepsStoredForm = identifiesRows(property);
  if (property.isArray) return (raw) => readArray(property, raw);
  return (raw) => {
    const value = fromDriver(raw);
    const plain = readStored(property, value);
    if (plain === undefined || plain === null) return plain;
    if (type === 'json' && typeof value === 'string' && hasRoundedNumbers(value)) {
      return exactValue(type, plain, value);
    }
    const stored = keepsStoredForm ? storedFormOf(value, plain) : undefined;
    return stored === undefined ? plain : exactValue(type, plain, stored);
  };
}

/** An array's stored form is the JSON text that was read. */
function readArray(property: ValueType & PropertyRoles, json: unknown): DbValue | undefined {
  const plain = readStored(property, json);
  if (plain === undefined || plain === null || typeof json !== 'string') return plain;
  return identifiesRows(property) || itemsLoseDigits(property, json)
    ? exactValue('json', plain, json)
    : plain;
}

const BELOW_MILLISECOND = /:\d\d\.\d{3}(\d*[1-9])/;

function itemsLoseDigits({ type }: ValueType, json: string): boolean {
  if (type === 'datetime') return BELOW_MILLISECOND.test(json);
  return (type === 'json' || type === 'float') && hasRoundedNumbers(json);
}

/**
 * Gives an edited JSON value or array the digits that its unedited parts lost when they were loaded. The result is
 * `undefined` if that would be a guess.
 */
export function restoreLostDigits(property: ValueType, edited: string, stored: string): string | undefined {
  if (!itemsLoseDigits(property, stored)) return edited;
  if (property.type !== 'datetime') return restoreRoundedNumbers(edited, stored);

  const loaded = splitJsonArray(readStored(property, stored) as string)!;
  const spellings = groupBy(splitJsonArray(stored)!.entries(), ([position]) => loaded[position]);
  const items = splitJsonArray(edited)!.map((item) => {
    const candidates = new Set(spellings.get(item)?.map(([, spelling]) => spelling) ?? [item]);
    return candidates.size === 1 ? [...candidates][0] : undefined;
  });
  return items.includes(undefined) ? undefined : `[${items.join(',')}]`;
}

export function exactValue(type: ScalarType, plain: NonNullable<PlainValue>, stored: Stored): ExactValue {
  return {
    kind: 'exact',
    plain,
    stored,
    key: keyWithLostDigits(type, plain, String(stored)) ?? keyOfDbValue(type, plain),
  };
}

function keyWithLostDigits(type: ScalarType, plain: PlainValue, stored: string): string | undefined {
  if (type === 'float') return isRoundedAsNumber(stored) ? shortestDecimal(stored) : undefined;
  const belowMillisecond = type === 'datetime' ? BELOW_MILLISECOND.exec(stored)?.[1] : undefined;
  return belowMillisecond && `${String(plain)}.${belowMillisecond}`;
}

/** For a number or a boolean that the database holds as other text, such as `'007'` or `'Y'`, gives that text. */
export function otherSpellingOf(value: unknown, plain: PlainValue): string | undefined {
  return typeof value === 'string' && typeof plain !== 'string' && value !== String(plain)
    ? value
    : undefined;
}

/** Whether a number from a driver has so many digits that the driver may have dropped some. */
export function mayBeRounded(raw: unknown): boolean {
  if (typeof raw !== 'number' || Number.isSafeInteger(raw)) return false;
  return Number.isInteger(raw) || Number(raw.toPrecision(EXACT_DIGITS)) !== raw;
}

/**
 * Whether JSON from a driver cannot be trusted. A string may be the JSON's text, or a JSON string that the driver
 * has parsed already. And parsing may have rounded a number.
 */
export function isDoubtfulJson(raw: unknown): boolean {
  if (typeof raw !== 'object' || raw === null) return typeof raw === 'string' || mayBeRounded(raw);
  return hasRoundedMember(raw);
}

function hasRoundedMember(value: unknown): boolean {
  return typeof value === 'object' && value !== null
    ? Object.values(value).some(hasRoundedMember)
    : mayBeRounded(value);
}

export function significantDigitsOf(decimal: string): number {
  return decimal.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;
}
