import { isInRange, utcText, type DatabaseColumn } from '../../../relational';
import type { Binding, ColumnCodec, WriteRisk } from '../../../sql';
import { isCalendarDate, type PlainValue } from '../../../values/db-value';
import { fitsPrecision } from '../../../values/decimal';
import type { ScalarType } from '../../../values/scalar-type';
import { DAY, isNumberText, truthOf } from '../../../values/stored-values';
import { fractionDigitsOfTime, shortestTime } from '../../../values/time-of-day';
import type { MysqlType } from '../schema/types';
import { hexText, sqlParameter } from './literals';

type Value = NonNullable<PlainValue>;

export function writeBindingOf(type: ScalarType, column: MysqlType, misreadsEscapes: boolean): Binding {
  const encode = (value: Value): unknown => toParameter(type, column, value);
  if (!misreadsEscapes) return { encode };
  return { encode: (value) => asHexadecimal(encode(value)), encodeStored: asHexadecimal };
}

function toParameter(type: ScalarType, column: MysqlType, value: Value): unknown {
  if (typeof value === 'object') return Buffer.from(value);
  // A bit column would take the characters of the text, and not the number.
  if (typeof value === 'bigint') return column.family === 'bit' ? value : String(value);
  if (type === 'string' && column.family === 'bit' && /^\d+$/.test(value as string)) return BigInt(value);
  // An enum takes a number for the position of a label.
  if (column.family === 'enum' && typeof value !== 'string') return labelOf(column, value);
  return type === 'datetime' ? utcText(value as number) : value;
}

function labelOf({ labels }: MysqlType, value: number | boolean): string {
  return labels.find((label) => truthOf(label) === value) ?? String(value);
}

/** mysql2 escapes with backslashes, which `NO_BACKSLASH_ESCAPES` turns off. Hexadecimal text needs no escaping. */
function asHexadecimal(value: unknown): unknown {
  if (typeof value !== 'string' || /^[\w .:+-]*$/.test(value)) return value;
  return sqlParameter(hexText(value));
}

/** MariaDB cuts the digits that a column has no room for, and MySQL rounds them. Cutting first makes both agree. */
export function adjustmentOf(type: ScalarType, column: MysqlType): ColumnCodec['adjust'] {
  const { kind, fractionDigits = 0 } = column;
  if (type === 'time') return (time) => shortestTime(time as string);
  if (type !== 'datetime' || kind !== 'datetime' || fractionDigits >= 3) return undefined;
  const step = 10 ** (3 - fractionDigits);
  return (milliseconds) => Math.floor((milliseconds as number) / step) * step;
}

/** Outside strict mode, MySQL cuts or replaces a value that does not fit, with no error. */
export function riskOfWritingTo(
  type: ScalarType,
  column: MysqlType,
  live: DatabaseColumn,
): ColumnCodec['riskOfWriting'] {
  return (value) => {
    if (value === null) {
      return live.isNullable ? undefined : column.family === 'timestamp' ? 'normalized' : 'damaged';
    }
    return fits(type, column, live, value) ? undefined : riskOfMisfit(type, column, value);
  };
}

/** Whether the column is sure to hold the value as it is. */
function fits(type: ScalarType, column: MysqlType, live: DatabaseColumn, value: Value): boolean {
  const { family, precision, scale, fractionDigits, length, capacity, labels } = column;
  const isNumber = type === 'int' || type === 'bigint' || type === 'float' || type === 'decimal';
  switch (family) {
    case 'text':
    case 'padded':
      return fitsText(column, live, type === 'datetime' ? utcText(value as number) : value);
    case 'enum':
    case 'set':
      return typeof value === 'string' && labels.includes(value);
    case 'integer':
      return type === 'boolean' || (isNumber && fitsInteger(column, value));
    case 'bit':
      return type === 'boolean';
    case 'decimal':
      return (
        isNumber &&
        fitsPrecision(String(value), precision!, scale!) &&
        !(column.isUnsigned && Number(value) < 0)
      );
    case 'double':
      return typeof value === 'number' && isNumber && precision === undefined && !column.isUnsigned;
    case 'datetime':
      return type === 'datetime' || type === 'date';
    case 'timestamp':
      return type === 'datetime' && (value as number) >= 1000 && (value as number) < 2 ** 31 * 1000;
    case 'date':
      return type === 'date' || (type === 'datetime' && (value as number) % DAY === 0);
    case 'time':
      return type === 'time' && fractionDigitsOfTime(value as string) <= fractionDigits!;
    case 'json':
      return type === 'json';
    case 'bytes':
      return typeof value === 'object' && value.length <= (length ?? capacity ?? Infinity);
    case 'paddedBytes':
      return typeof value === 'object' && value.length === length;
    default:
      return false;
  }
}

function riskOfMisfit(type: ScalarType, column: MysqlType, value: Value): WriteRisk {
  const isHarmless =
    type === 'float'
      ? isOnlyRounded(column, value as number)
      : type === 'string' && isOnlyRespelt(column, value as string);
  return isHarmless ? 'normalized' : 'damaged';
}

const LARGEST_FLOAT = 3.4e38;

/** A float is never exact, so its last digits may go. But a number past the column's range is replaced by another. */
function isOnlyRounded({ family, precision, scale = 0, isUnsigned }: MysqlType, value: number): boolean {
  if (family !== 'float' && family !== 'double' && family !== 'decimal') return false;
  const limit =
    precision === undefined ? (family === 'float' ? LARGEST_FLOAT : Infinity) : 10 ** (precision - scale);
  return Math.abs(value) < limit && !(isUnsigned && value < 0);
}

/** Whether the column's type has a standard spelling for the text, as `'09:00:00'` is for `'9:00'`. */
function isOnlyRespelt(
  { family, labels, precision, scale, fractionDigits }: MysqlType,
  text: string,
): boolean {
  const isLabel = (member: string): boolean =>
    labels.some((label) => label.toLowerCase() === member.toLowerCase());
  switch (family) {
    case 'enum':
      return isLabel(text);
    case 'set':
      return text.split(',').every(isLabel);
    case 'decimal':
      return isNumberText(text) && fitsPrecision(text, precision!, scale!);
    case 'datetime':
    case 'timestamp':
      return isCalendarDate(text.slice(0, 10));
    case 'time':
      return fitsTime(text, fractionDigits!);
    default:
      return family === 'json' || family === 'other';
  }
}

/** A `time` column also holds durations, of less than 839 hours. */
function fitsTime(text: string, fractionDigits: number): boolean {
  const [, hours, fraction = ''] = /^-?(\d+)(?::[0-5]\d){1,2}(?:\.(\d+))?$/.exec(text) ?? [];
  return Number(hours) < 839 && !/[1-9]/.test(fraction.slice(fractionDigits));
}

function fitsInteger({ range }: MysqlType, value: Value): boolean {
  const isWhole = typeof value === 'string' ? /^-?\d+$/.test(value) : Number.isInteger(Number(value));
  return isWhole && isInRange(value as string | number | bigint, range!);
}

function fitsText(column: MysqlType, { collation = 'utf8mb4' }: DatabaseColumn, value: Value): boolean {
  if (typeof value === 'object') return false;
  const text = typeof value === 'boolean' ? '1' : String(value);
  // A UTF-16 code unit takes at most three bytes.
  if (text.length > (column.length ?? (column.capacity ?? Infinity) / 3)) return false;
  if (column.family === 'padded' && text.endsWith(' ')) return false;
  return collation.startsWith('utf8mb4') || /^\p{ASCII}*$/u.test(text);
}
