import {
  delimited,
  quoteUnlessPlain,
  standardComputedColumn,
  typeArguments,
  utcText,
  type ColumnSize,
  type Dialect,
} from '../../../relational';
import { toHex } from '../../../values/bytes';
import type { PlainValue } from '../../../values/db-value';
import type { ScalarType } from '../../../values/scalar-type';
import { stringLiteral } from './catalog-columns';
import {
  CHARACTERS_PER_INDEX,
  checkServer,
  checkTables,
  INDEX_METHODS,
  LONGEST_VARCHAR,
  refusesCheckOn,
  refuseValue,
} from './limits';
import { parseType, WIDEST_DECIMAL } from './types';

const COLUMN_TYPES: Record<ScalarType, string> = {
  string: 'longtext',
  int: 'int',
  bigint: 'bigint',
  float: 'double',
  decimal: `decimal(${WIDEST_DECIMAL.precision}, ${WIDEST_DECIMAL.scale})`,
  boolean: 'boolean',
  // It holds UTC. A timestamp column would follow the connection's time zone, and cannot go past the year 2038.
  datetime: 'datetime(3)',
  date: 'date',
  time: 'time(6)',
  uuid: 'char(36) CHARACTER SET ascii',
  binary: 'longblob',
  json: 'json',
  unknown: '',
};

const quote = (name: string): string => delimited(name, '`');

function storeType(type: ScalarType, { maxLength = Infinity, precision, scale }: ColumnSize): string {
  if (type === 'string' && maxLength <= LONGEST_VARCHAR) return `varchar(${maxLength})`;
  if (type === 'binary' && maxLength <= LONGEST_VARCHAR) return `varbinary(${maxLength})`;
  return type === 'decimal' && precision !== undefined
    ? `decimal${typeArguments(precision, scale)}`
    : COLUMN_TYPES[type];
}

function literal(type: ScalarType, value: NonNullable<PlainValue>): string {
  if (typeof value === 'object') return `X'${toHex(value)}'`;
  if (type === 'datetime') return `'${utcText(value as number)}'`;
  if (typeof value !== 'string' || type === 'decimal') return String(value).toUpperCase();
  // What a backslash means depends on the server's sql_mode. Hexadecimal means the same in every mode, and in a column's default.
  const needsHex = /[\\\0\u{10000}-\u{10ffff}]/u.test(value);
  return needsHex
    ? `CONVERT(X'${toHex(new TextEncoder().encode(value))}' USING utf8mb4)`
    : delimited(value, "'");
}

export const mysql: Dialect = {
  title: 'MySQL',
  quote,
  nameLimit: { size: 64, unit: 'characters', measure: (name) => [...name].length },
  createSchema: (schema) => `CREATE SCHEMA IF NOT EXISTS ${quote(schema)}`,
  storeType,
  parseType,
  keyLength: { preferred: 255, perIndex: CHARACTERS_PER_INDEX },
  identity: 'AUTO_INCREMENT',
  canBeIdentity: (column) => column.table.primaryKey?.columns[0] === column.name,
  literal,
  // MariaDB does not accept NOT NULL on a computed column.
  computedColumn: (column) => standardComputedColumn({ ...column, isNullable: true }, mysql),
  collate: (collation) => `COLLATE ${quoteUnlessPlain(collation, quote)}`,
  comments: { kind: 'clause', clause: (text) => `COMMENT ${stringLiteral(text)}` },
  indexFeatures: { hasExpressions: true, keywordMethods: INDEX_METHODS },
  exactText: (column) => `CAST(${column} AS BINARY)`,
  tableOptions: 'ENGINE=InnoDB DEFAULT CHARSET=utf8mb4',
  restrictRule: 'RESTRICT',
  refusesCheckOn,
  refuseValue,
  checkTables,
  checkServer,
};
