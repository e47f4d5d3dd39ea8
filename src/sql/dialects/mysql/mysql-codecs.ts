import { shortestDecimal } from '../../../common/decimal';
import type { ScalarType } from '../../../common/scalar-type';
import { isBytes, isDate } from '../../../common/values';
import type { PlainValue } from '../../../model/db-value';
import { utcText } from '../../quoting';
import type { ColumnMapping } from '../../schema/mappings';
import type { ColumnCodec, Comparison } from '../../statements/column-codec';
import { raw, sql } from '../../statements/expressions';
import { readStored } from '../../statements/stored-values';

export const WIDEST_DECIMAL = { precision: 65, scale: 30 };

const SELECTED_AS_TEXT = new Set<ScalarType>(['bigint', 'decimal', 'datetime', 'date', 'json']);

export function mysqlCodecOf(mapping: ColumnMapping): ColumnCodec {
  const { type, property } = mapping;
  const write = { encode: (value: NonNullable<PlainValue>) => toParameter(type, value) };
  const comparison = numericComparisonOf(mapping) ?? write;
  return {
    mapping,
    write,
    select: (column) => (SELECTED_AS_TEXT.has(type) ? sql`CAST(${column} AS CHAR)` : column),
    read: (value) => readStored(property, fromDriver(mapping, value)),
    comparison: () => comparison,
  };
}

/** Big numbers go as text and are cast, because comparing a number with text would round both to doubles. */
function numericComparisonOf({ type, size }: ColumnMapping): Comparison | undefined {
  if (type === 'bigint') return { encode: String, wrap: (value) => sql`CAST(${value} AS SIGNED)` };
  if (type !== 'decimal') return undefined;
  const wholeDigits = (size.precision ?? 0) - (size.scale ?? 0);
  const scale = Math.min(WIDEST_DECIMAL.scale, WIDEST_DECIMAL.precision - wholeDigits);
  return { encode: String, wrap: (value) => sql`CAST(${value} AS ${raw(`DECIMAL(65, ${scale})`)})` };
}

function toParameter(type: ScalarType, value: NonNullable<PlainValue>): unknown {
  if (typeof value === 'object') return Buffer.from(value);
  if (typeof value === 'bigint') return String(value);
  return type === 'datetime' ? utcText(value as number) : value;
}

function fromDriver({ type, property }: ColumnMapping, value: unknown): unknown {
  if (type === 'decimal' && property.precision === undefined && typeof value === 'string') {
    return shortestDecimal(value);
  }
  if (type === 'boolean' && isBytes(value) && value.length === 1) return value[0];
  if (!isDate(value)) return value;
  // mysql2 made this Date in a time zone that relata cannot see. It is trusted only if the process is in UTC.
  return value.getTimezoneOffset() === 0 ? value.toJSON() : undefined;
}
