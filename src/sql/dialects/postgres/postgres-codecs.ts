import type { ScalarType } from '../../../common/scalar-type';
import { isDate, toHex } from '../../../common/values';
import type { PlainValue } from '../../../model/db-value';
import type { ColumnMapping } from '../../schema/mappings';
import type { ColumnCodec } from '../../statements/column-codec';
import { sql } from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import { readStored } from '../../statements/stored-values';

export function postgresCodecOf(mapping: ColumnMapping): ColumnCodec {
  const { type, property } = mapping;
  const write = { encode: (value: PlainValue) => toParameter(type, value) };
  // A Date holds milliseconds, and a column that another tool made may hold microseconds.
  const byMillisecond = {
    ...write,
    normalize: (column: Expression) => sql`date_trunc('milliseconds', ${column})`,
  };
  return {
    mapping,
    write,
    select: (column) => select(type, column),
    read: (value) => readStored(property, fromDriver(type, value)),
    comparison: (purpose) => (type === 'datetime' && purpose === 'concurrency' ? byMillisecond : write),
  };
}

/** Values go as text, which the server reads as the type of the column that each is compared with or stored in. */
export function toParameter(type: ScalarType, value: PlainValue): string | number | boolean | null {
  if (value === null) return null;
  if (typeof value === 'object') return `\\x${toHex(value)}`;
  if (typeof value === 'bigint') return String(value);
  return type === 'datetime' ? new Date(value as number).toISOString() : value;
}

function select(type: ScalarType, column: Expression): Expression {
  if (type === 'datetime') return sql`floor(extract(epoch FROM ${column}) * 1000)::text`;
  if (type === 'date') return sql`to_char(${column}, 'YYYY-MM-DD')`;
  return type === 'bigint' || type === 'decimal' || type === 'json' ? sql`${column}::text` : column;
}

function fromDriver(type: ScalarType, value: unknown): unknown {
  if (type === 'datetime' && typeof value === 'string' && /^-?\d+$/.test(value)) {
    return new Date(Number(value));
  }
  // pg turns a date into midnight in the process's time zone.
  if (type === 'date' && isDate(value)) {
    return new Date(value.getTime() - value.getTimezoneOffset() * 60_000).toJSON();
  }
  return value;
}
