import type { ScalarType } from '../../../common/scalar-type';
import { isDate, toHex } from '../../../common/values';
import type { DbValue } from '../../../model/db-value';
import type { Dialect } from '../../dialect';
import type { Comparison, NumberedInsert, QueryDialect } from '../../statements/query-dialect';
import { delimited, sizeOf } from '../quoting';
import type { Column, ColumnShape } from '../../schema/relational-schema';

const LONGEST_VARCHAR = 10_485_760;

const COLUMN_TYPES: Record<ScalarType, string> = {
  string: 'text',
  int: 'integer',
  bigint: 'bigint',
  float: 'double precision',
  decimal: 'numeric',
  boolean: 'boolean',
  datetime: 'timestamptz(3)',
  date: 'date',
  uuid: 'uuid',
  binary: 'bytea',
  json: 'jsonb',
  unknown: '',
};

const quote = (name: string): string => delimited(name, '"');
const encoder = new TextEncoder();

function columnType({ type, maxLength = Infinity, precision, scale }: ColumnShape): string {
  if (type === 'string' && maxLength <= LONGEST_VARCHAR) return `varchar(${maxLength})`;
  return COLUMN_TYPES[type] + (type === 'decimal' ? sizeOf(precision, scale) : '');
}

/** The E'…' form means the same whatever `standard_conforming_strings` is. */
function text(value: string): string {
  return value.includes('\\') ? `E${delimited(value.replaceAll('\\', '\\\\'), "'")}` : delimited(value, "'");
}

/** Values go as text, which the server reads as the type of the column that each meets. */
function toParameter(type: ScalarType, cell: DbValue): string | number | boolean | null {
  if (cell === null) return null;
  if (typeof cell === 'object') return `\\x${toHex(cell)}`;
  if (typeof cell === 'bigint') return String(cell);
  return type === 'datetime' ? new Date(cell as number).toISOString() : cell;
}

function literal(type: ScalarType, cell: DbValue): string {
  const value = toParameter(type, cell);
  return typeof value === 'string' && type !== 'bigint' ? text(value) : String(value).toUpperCase();
}

function sequenceOf({ table, name }: Column): string {
  return `pg_get_serial_sequence(${text(table.sql)}, ${text(name)})`;
}

/** A row of nulls that gives a `VALUES` list the table's own types. It matches no row. */
function typedRow(columns: readonly Column[]): string {
  return columns.map(({ sql, table }) => `(SELECT ${sql} FROM ${table.sql} WHERE false)`).join(', ');
}

/** RETURNING promises no order, so the keys are drawn from the sequence first. */
async function insertAndNumber<Row>({
  column,
  rows,
  query,
  insert,
}: NumberedInsert<Row>): Promise<unknown[]> {
  if (rows.length > 1) {
    const draw = `SELECT nextval(s)::text AS k FROM (SELECT ${sequenceOf(column)}::regclass AS s OFFSET 0) q, generate_series(1, $1)`;
    const drawn = await query(`${draw} WHERE has_sequence_privilege(s, 'USAGE, UPDATE')`, [rows.length]);
    const keys = drawn.rows.map(({ k }) => BigInt(k as string));
    if (keys.length > 0) return insert(rows, keys).then(() => keys);
  }
  // One row, or a column whose sequence is out of reach.
  const keys: unknown[] = [];
  for (const row of rows) {
    keys.push((await insert([row], 'DEFAULT', `RETURNING ${column.sql}::text AS k`)).rows[0]?.k);
  }
  return keys;
}

// A Date holds milliseconds, and a column that another tool made may hold microseconds.
const BY_MILLISECOND: Comparison = {
  type: 'datetime',
  expression: (column) => `date_trunc('milliseconds', ${column})`,
  value: (cell) => cell,
};

const queries: QueryDialect = {
  maxParameters: 65_535,
  comparesTextLoosely: false,
  overrideNumbering: 'OVERRIDING SYSTEM VALUE ',
  defaultRow: 'DEFAULT VALUES',
  noLimit: 'ALL',
  lockRows: ' FOR UPDATE',
  comparison: (type, purpose) =>
    type === 'datetime' && purpose === 'concurrency' ? BY_MILLISECOND : undefined,
  insertAndNumber,

  bind: (parameters, type, cell) => `$${parameters.push(toParameter(type, cell))}`,

  select(type, column) {
    if (type === 'datetime') return `floor(extract(epoch FROM ${column}) * 1000)::text`;
    if (type === 'date') return `to_char(${column}, 'YYYY-MM-DD')`;
    return type === 'bigint' || type === 'decimal' || type === 'json' ? `${column}::text` : column;
  },

  read({ type }, value) {
    if (type === 'datetime' && typeof value === 'string' && /^-?\d+$/.test(value)) {
      return new Date(Number(value));
    }
    // pg makes a date into midnight in the process's time zone.
    if (type === 'date' && isDate(value)) {
      return new Date(value.getTime() - value.getTimezoneOffset() * 60_000).toJSON();
    }
    return value;
  },

  isAnyOf: (parameters, expression, type, cells) =>
    `${expression} = ANY($${parameters.push(cells.map((cell) => toParameter(type, cell)))})`,

  isAnyRowOf(operands, rows) {
    const values = [typedRow(operands.map(({ column }) => column)), ...rows];
    return `(${operands.map(({ sql }) => sql).join(', ')}) IN (VALUES (${values.join('), (')}))`;
  },

  updateMany({ table, where, conditions, set, rows }) {
    const values = [typedRow([...where.map(({ column }) => column), ...set]), ...rows];
    const matches = where.map(({ sql }, at) => `${sql} = v.column${at + 1}`);
    const assignments = set.map(({ sql }, at) => `${sql} = v.column${where.length + at + 1}`);
    return `UPDATE ${table.sql} AS t SET ${assignments.join(', ')} FROM (VALUES (${values.join('), (')})) AS v WHERE ${[...matches, ...conditions].join(' AND ')}`;
  },

  async advanceCounter(query, column, highestKey) {
    const mayAdvance = `has_sequence_privilege(s, 'UPDATE') AND has_sequence_privilege(s, 'USAGE, SELECT')`;
    const isBehind = `$1::bigint > coalesce(pg_sequence_last_value(s), (SELECT seqstart - 1 FROM pg_sequence WHERE seqrelid = s))`;
    const sequence = `(SELECT ${sequenceOf(column)}::regclass AS s) q`;
    await query(
      `SELECT setval(s, $1::bigint) FROM ${sequence} WHERE CASE WHEN ${mayAdvance} THEN ${isBehind} END`,
      [String(highestKey)],
    );
  },
};

export const postgres: Dialect = {
  title: 'PostgreSQL',
  quote,
  nameLimit: { size: 63, unit: 'bytes', measure: (name) => encoder.encode(name).length },
  createSchema: (schema) => `CREATE SCHEMA IF NOT EXISTS ${quote(schema)}`,
  columnType,
  identity: 'GENERATED BY DEFAULT AS IDENTITY',
  canNumber: () => true,
  literal,
  restrict: 'RESTRICT',
  canNullChosenColumns: true,
  skipUsedKeys: (column) =>
    `SELECT setval(${sequenceOf(column)}, greatest(max(${column.sql}), 0) + 1, false) FROM ${column.table.sql}`,
  refuseValue: ({ type }, cell) =>
    type === 'string' && (cell as string).includes('\0')
      ? 'PostgreSQL cannot store the character U+0000 in text'
      : undefined,
  queries,
};
