import { groupBy } from '../../../common/collections';
import { shortestDecimal } from '../../../common/decimal';
import type { Diagnostic } from '../../../common/diagnostic';
import type { ScalarType } from '../../../common/scalar-type';
import { toHex } from '../../../common/values';
import type { DbValue } from '../../../model/db-value';
import type { Dialect } from '../../dialect';
import { unsupportedTable } from '../../schema/problems';
import type { Comparison, ComparisonPurpose, QueryDialect } from '../../statements/query-dialect';
import { delimited } from '../quoting';
import type { Table } from '../../schema/relational-schema';

const COLUMN_TYPES: Record<ScalarType, string> = {
  string: 'TEXT',
  int: 'INTEGER',
  bigint: 'INTEGER',
  float: 'REAL',
  // A NUMERIC column would round to 15 digits.
  decimal: 'TEXT',
  boolean: 'INTEGER',
  datetime: 'TEXT',
  date: 'TEXT',
  uuid: 'TEXT COLLATE NOCASE',
  binary: 'BLOB',
  json: 'TEXT',
  unknown: '',
};

function toStored(type: ScalarType, cell: DbValue): string | number | bigint | Uint8Array | null {
  if (cell === null) return null;
  if (typeof cell === 'boolean') return cell ? 1n : 0n;
  // better-sqlite3 binds every number as a REAL, which a column with no numeric affinity would keep.
  if (type === 'int') return BigInt(cell as number);
  return type === 'datetime' ? new Date(cell as number).toISOString() : cell;
}

function literal(type: ScalarType, cell: DbValue): string {
  const stored = toStored(type, cell);
  if (typeof stored === 'object') return `X'${toHex(stored!)}'`;
  if (typeof stored !== 'string') return String(stored);
  return stored
    .split('\0')
    .map((part) => delimited(part, "'"))
    .join(' || char(0) || ');
}

// Other tools store an instant as a number. Its size tells the unit, but for a range that could be either
// seconds after the year 2286 or milliseconds before 1973.
const JULIAN_DAYS = { first: 1_721_059.5, last: 5_373_484.5, of1970: 2_440_587.5 };
const MOST_SECONDS = 1e10;
const FEWEST_MILLISECONDS = 1e11;
const DAY = 86_400_000;

function instantFromNumber(value: number): Date | undefined {
  if (value >= JULIAN_DAYS.first && value <= JULIAN_DAYS.last) {
    return new Date(Math.round((value - JULIAN_DAYS.of1970) * DAY));
  }
  if (Math.abs(value) < MOST_SECONDS) return new Date(Math.round(value * 1000));
  return Math.abs(value) >= FEWEST_MILLISECONDS ? new Date(value) : undefined;
}

function millisecondsOf(column: string): string {
  const isJulian = `typeof(${column}) = 'text' OR ${column} BETWEEN ${JULIAN_DAYS.first} AND ${JULIAN_DAYS.last}`;
  return (
    `(CASE WHEN ${isJulian} THEN round((julianday(${column}) - ${JULIAN_DAYS.of1970}) * ${DAY}) ` +
    `WHEN abs(${column}) < ${MOST_SECONDS} THEN round(${column} * 1000) ELSE ${column} END)`
  );
}

const BY_INSTANT: Comparison = { type: 'float', expression: millisecondsOf, value: (cell) => cell };
const BY_DAY: Comparison = {
  type: 'float',
  expression: millisecondsOf,
  value: (cell) => Date.parse(cell as string),
};
const BY_TRUTH: Comparison = {
  type: 'boolean',
  expression: (column) => `(lower(${column}) IN ('1', '1.0', '-1', 't', 'true', 'y', 'yes'))`,
  value: (cell) => cell,
};
const BY_MAGNITUDE: Comparison = {
  type: 'float',
  expression: (column) => `CAST(${column} AS REAL)`,
  value: Number,
};
const BY_DIGITS: Comparison = {
  type: 'string',
  expression: (column) =>
    `(CASE WHEN instr(${column}, '.') THEN rtrim(rtrim(${column}, '0'), '.') ELSE CAST(${column} AS TEXT) END)`,
  value: (cell) => shortestDecimal(cell as string),
};
const BY_MINIFIED_JSON: Comparison = {
  type: 'string',
  expression: (column) => `json(${column})`,
  value: (cell) => cell,
};

function comparison(type: ScalarType, purpose: ComparisonPurpose): Comparison | undefined {
  if (type === 'decimal') return purpose === 'order' ? BY_MAGNITUDE : BY_DIGITS;
  if (type === 'datetime') return BY_INSTANT;
  if (type === 'date') return BY_DAY;
  if (type === 'json') return BY_MINIFIED_JSON;
  return type === 'boolean' ? BY_TRUTH : undefined;
}

function jsonItem(type: ScalarType, cell: DbValue): string {
  const stored = toStored(type, cell);
  if (typeof stored === 'bigint') return String(stored);
  return JSON.stringify(typeof stored === 'object' && stored ? toHex(stored) : stored);
}

const queries: QueryDialect = {
  maxParameters: 32_766,
  comparesTextLoosely: true,
  overrideNumbering: '',
  defaultRow: 'DEFAULT VALUES',
  noLimit: '-1',
  lockRows: '',
  comparison,

  bind(parameters, type, cell) {
    parameters.push(toStored(type, cell));
    return '?';
  },

  // The driver rounds an integer past 2^53, unless its owner turned on safe integers.
  select(type, column) {
    if (type !== 'bigint' && type !== 'decimal') return column;
    return `CASE typeof(${column}) WHEN 'integer' THEN CAST(${column} AS TEXT) ELSE ${column} END`;
  },

  read({ type }, value) {
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    if (!isNumber || (type !== 'datetime' && type !== 'date')) return value;
    return instantFromNumber(Number(value))?.toJSON() ?? value;
  },

  isAnyOf(parameters, expression, type, cells) {
    parameters.push(`[${cells.map((cell) => jsonItem(type, cell)).join(',')}]`);
    return `${expression} IN (SELECT ${type === 'binary' ? 'unhex(value)' : 'value'} FROM json_each(?))`;
  },

  // Without the SELECT around the VALUES, SQLite scans the table.
  isAnyRowOf: (operands, rows) =>
    `(${operands.map(({ sql }) => sql).join(', ')}) IN (SELECT * FROM (VALUES (${rows.join('), (')})))`,

  updateMany({ table, where, conditions, set, rows }) {
    const matches = where.map(({ sql }, at) => `${sql} = v.column${at + 1}`);
    const assignments = set.map(({ sql }, at) => `${sql} = v.column${where.length + at + 1}`);
    return `UPDATE ${table.sql} AS t SET ${assignments.join(', ')} FROM (VALUES (${rows.join('), (')})) AS v WHERE ${[...matches, ...conditions].join(' AND ')}`;
  },

  // RETURNING promises no order. But each new key is above every key before it, so sorting restores it.
  async insertAndNumber({ column, rows, insert }) {
    const result = await insert(rows, 'NULL', `RETURNING ${queries.select(column.type, column.sql)} AS k`);
    const keys = result.rows.map(({ k }) =>
      column.type === 'bigint' && k !== null ? BigInt(k as string) : (k as number),
    );
    return keys.sort((a, b) => (a < b ? -1 : 1));
  },
};

function check(tables: readonly Table[]): Diagnostic[] {
  const named = tables.flatMap((table) => [table, ...table.indexes].map(({ name }) => ({ table, name })));
  return [...groupBy(named, ({ name }) => name.toLowerCase())].flatMap(([lowerName, [first, second]]) => {
    if (lowerName.startsWith('sqlite_')) {
      return unsupportedTable(
        first!.table,
        `uses the name ${first!.name}, but SQLite reserves sqlite_…. Choose another.`,
      );
    }
    const problem = `and ${first!.table.type.name} both use the name ${first!.name}, and SQLite has no schemas to keep them apart. Rename one.`;
    return second ? unsupportedTable(second.table, problem) : [];
  });
}

export const sqlite: Dialect = {
  title: 'SQLite',
  quote: (name) => delimited(name, '"'),
  columnType: ({ type }) => COLUMN_TYPES[type],
  identity: 'PRIMARY KEY AUTOINCREMENT',
  identityIsPrimaryKey: true,
  canNumber: ({ table, property }) => table.type.primaryKey.every((part) => part === property),
  literal,
  allowsForwardReferences: true,
  restrict: 'RESTRICT',
  check,
  queries,
};
