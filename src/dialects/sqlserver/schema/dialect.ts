import {
  delimited,
  identityColumnsOf,
  integerRange,
  quoteTable,
  quoteUnlessPlain,
  typeArguments,
  typeArgumentsOf,
  type ColumnSize,
  type Dialect,
  type SqlType,
} from '../../../relational';
import { toHex } from '../../../values/bytes';
import type { PlainValue } from '../../../values/db-value';
import type { ScalarType } from '../../../values/scalar-type';
import { checkTables, LONGEST_BINARY, LONGEST_STRING } from './limits';

const COLUMN_TYPES: Record<ScalarType, string> = {
  string: 'nvarchar(max)',
  int: 'int',
  bigint: 'bigint',
  float: 'float',
  decimal: 'decimal(38, 18)',
  boolean: 'bit',
  datetime: 'datetimeoffset(3)',
  date: 'date',
  time: 'time',
  uuid: 'uniqueidentifier',
  binary: 'varbinary(max)',
  json: 'nvarchar(max)',
  unknown: '',
};

const quote = (name: string): string => delimited(name, '[', ']');

const collate = (collation: string): string => `COLLATE ${quoteUnlessPlain(collation, quote)}`;

function storeType(type: ScalarType, { maxLength = Infinity, precision, scale }: ColumnSize): string {
  if (type === 'string' && maxLength <= LONGEST_STRING) return `nvarchar(${maxLength})`;
  if (type === 'binary' && maxLength <= LONGEST_BINARY) return `varbinary(${maxLength})`;
  return type === 'decimal' && precision !== undefined
    ? `decimal${typeArguments(precision, scale)}`
    : COLUMN_TYPES[type];
}

const INTEGER_RANGES = new Map([
  ['tinyint', integerRange(8, true)],
  ['smallint', integerRange(16)],
  ['int', integerRange(32)],
]);

/** Only migration scripts read it, and they need only a type's limits. */
function parseType(storeType: string): SqlType {
  const canonical = storeType.toLowerCase();
  const [size, scale] = typeArgumentsOf(canonical);
  if (/^(decimal|numeric)/.test(canonical)) return { canonical, kind: 'decimal', precision: size, scale };
  const length = /char|binary/.test(canonical) ? size : undefined;
  return { canonical, kind: 'other', length, range: INTEGER_RANGES.get(canonical) };
}

/** T-SQL drops a backslash and the line break after it. Doubling both keeps one of each. */
export function text(value: string): string {
  return delimited(value, "N'", "'").replace(/\\(\r?\n)/g, '\\\\$1$1');
}

function literal(type: ScalarType, value: NonNullable<PlainValue>): string {
  if (typeof value === 'object') return `0x${toHex(value)}`;
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (type === 'datetime') return `'${new Date(value as number).toISOString()}'`;
  return typeof value === 'string' && type !== 'decimal' ? text(value) : String(value);
}

export const sqlserver: Dialect = {
  title: 'SQL Server',
  quote,
  nameLimit: { size: 128, unit: 'characters', measure: (name) => name.length },
  // CREATE SCHEMA must be alone in its batch.
  createSchema: (schema) =>
    `IF SCHEMA_ID(${text(schema)}) IS NULL EXEC(${text(`CREATE SCHEMA ${quote(schema)}`)})`,
  storeType,
  parseType,
  keyLength: { preferred: 450 },
  identity: 'IDENTITY',
  canBeIdentity: (column) => identityColumnsOf(column.table)[0] === column,
  literal,
  computedColumn: ({ storeType, computedSql, isNullable, collation }) =>
    `AS CAST((${computedSql}) AS ${storeType})${collation ? ` ${collate(collation)}` : ''} PERSISTED${isNullable ? '' : ' NOT NULL'}`,
  collate,
  indexFeatures: {},
  exactText: (column) => `${column} COLLATE Latin1_General_BIN2`,
  restrictRule: 'NO ACTION',
  nullsAreDuplicates: true,
  // All three go in one batch, because a driver may run each batch in a scope of its own.
  allowIdentityInsert(insert, table) {
    const setting = `SET IDENTITY_INSERT ${quoteTable(table, quote)}`;
    return `${setting} ON;\n${insert};\n${setting} OFF`;
  },
  checkTables,
};
