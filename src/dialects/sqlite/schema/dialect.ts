import type { Diagnostic } from '../../../model';
import {
  delimited,
  quoteUnlessPlain,
  repeatedNames,
  standardComputedColumn,
  unsupportedTable,
  type Dialect,
  type MappedTable,
} from '../../../relational';
import { sameItems } from '../../../util/collections';
import { toHex } from '../../../values/bytes';
import type { PlainValue } from '../../../values/db-value';
import type { ScalarType } from '../../../values/scalar-type';
import { parseType } from './types';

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
  time: 'TEXT',
  uuid: 'TEXT COLLATE NOCASE',
  binary: 'BLOB',
  json: 'TEXT',
  unknown: '',
};

function literal(type: ScalarType, value: PlainValue): string {
  const stored = toStored(type, value);
  if (typeof stored === 'object') return `X'${toHex(stored!)}'`;
  if (typeof stored !== 'string') return String(stored);
  return stored
    .split('\0')
    .map((part) => delimited(part, "'"))
    .join(' || char(0) || ');
}

function checkTables(tables: readonly MappedTable[]): Diagnostic[] {
  const named = tables.flatMap((table) => [table, ...table.indexes].map(({ name }) => ({ table, name })));
  const reserved = named.filter(({ name }) => name.toLowerCase().startsWith('sqlite_'));
  return [
    ...reserved.map(({ table, name }) =>
      unsupportedTable(
        table,
        `uses the name ${name}, but SQLite reserves names that start with sqlite_. Choose another name.`,
      ),
    ),
    ...repeatedNames(
      named.filter((each) => !reserved.includes(each)),
      ({ name }) => name.toLowerCase(),
      whyNamesClash,
    ),
  ];
}

function whyNamesClash(first: MappedTable, second: MappedTable): string {
  return first.type.schema === second.type.schema
    ? 'SQLite needs a different name for each table and index'
    : 'SQLite has no schemas to keep them apart';
}

export const sqlite: Dialect = {
  title: 'SQLite',
  quote: (name) => delimited(name, '"'),
  storeType: (type) => COLUMN_TYPES[type],
  parseType,
  allowsUntypedColumns: true,
  identity: 'PRIMARY KEY AUTOINCREMENT',
  identityIsPrimaryKey: true,
  canBeIdentity: ({ table, property }) => sameItems(table.type.primaryKey, [property]),
  literal,
  computedColumn: (column) => standardComputedColumn(column, sqlite),
  collate: (collation) => `COLLATE ${quoteUnlessPlain(collation, sqlite.quote)}`,
  indexFeatures: { hasExpressions: true },
  hasDeferrableForeignKeys: true,
  qualifiesIndexNames: true,
  allowsForwardReferences: true,
  restrictRule: 'RESTRICT',
  checkTables,
};

export function toStored(type: ScalarType, value: PlainValue): string | number | bigint | Uint8Array | null {
  if (value === null) return null;
  if (typeof value === 'boolean') return value ? 1n : 0n;
  // better-sqlite3 binds every number as a REAL, which a column with no numeric affinity would keep.
  if (type === 'int') return BigInt(value as number);
  return type === 'datetime' ? new Date(value as number).toISOString() : value;
}
