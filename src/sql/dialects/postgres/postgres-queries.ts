import type { DbValue } from '../../../model/db-value';
import { delimited } from '../../quoting';
import { encodeValue, type ColumnCodec } from '../../statements/column-codec';
import { orderWithNulls } from '../../statements/conditions';
import {
  forEachRow,
  list,
  parameter,
  raw,
  sql,
  tableNode,
  unchanged,
  type RowsArgument,
} from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import { boundRow, columnOf, operandRow, type Operand } from '../../statements/operand';
import type { QueryDialect, ValuesTable } from '../../statements/query-dialect';
import { columnsOfConstraint, readCatalog } from './postgres-catalog';
import { postgresCodecOf } from './postgres-codecs';
import { describeFailure } from './postgres-failures';
import { advanceCounter, insertAndNumber } from './postgres-identity';
import { testText } from './postgres-text';
import type { CastBinding } from './postgres-writing';

export const postgresQueries: QueryDialect = {
  quote: (name) => delimited(name, '"'),
  placeholder: (number) => `$${number}`,
  defaultRow: 'DEFAULT VALUES',
  overrideIdentity: 'OVERRIDING SYSTEM VALUE ',
  noLimit: 'ALL',
  lockRows: ' FOR UPDATE',
  maxParameters: 65_535,
  readCatalog,
  needsCatalogToLoad: true,
  codecOf: postgresCodecOf,
  sendsListAsOneParameter: true,
  isInList,
  withoutIndex,
  isInRows,
  testText,
  sortsNullsFirst: false,
  orderWithNulls,
  valuesTable,
  nextIdentity: sql`DEFAULT`,
  insertAndNumber,
  insertCycle: (insert) => insert.insertInOneStatement(),
  advanceCounter,
  describeFailure,
  columnsOfConstraint,
};

/** The values go as the text of one array, because drivers differ in how they send a JavaScript array. */
function isInList({ comparison, expression }: Operand, values: RowsArgument): Expression {
  const toArrayText = (rows: readonly DbValue[][]): string =>
    `{${rows.map((row) => arrayItem(encodeValue(comparison, row[0]!))).join(',')}}`;
  const array = parameter(values.position, toArrayText);
  const { castTo } = comparison as CastBinding;
  if (castTo === undefined) return sql`${expression} = ANY(${array})`;
  // PostgreSQL has no array of arrays.
  if (castTo.endsWith('[]')) {
    return sql`${expression} IN (SELECT item::${raw(castTo)} FROM unnest(${array}::text[]) AS item)`;
  }
  // postgres.js 4 would encode the text once more if the parameter itself were an array of JSON.
  if (castTo.startsWith('json')) return sql`${expression} = ANY(${array}::text[]::${raw(castTo)}[])`;
  // With `::text` before this cast, the server would parse the array again for each row that it tests.
  return sql`${expression} = ANY(${array}::${raw(castTo)}[])`;
}

/** PostgreSQL hashes a list only if it has the column's type, so the column is cast. Otherwise each row scans the whole list. */
function withoutIndex(operand: Operand): Operand {
  const { castTo } = operand.comparison as CastBinding;
  return castTo === 'bigint' ? { ...operand, expression: sql`${operand.expression}::bigint` } : operand;
}

function arrayItem(value: unknown): string {
  return typeof value === 'string' ? `"${value.replace(/["\\]/g, '\\$&')}"` : String(value);
}

function isInRows(operands: readonly Operand[], rows: RowsArgument): Expression {
  const types = list(operands.map(typedNullOfOperand));
  return sql`${operandRow(operands)} IN (VALUES (${types}), ${forEachRow(rows, boundRow(operands))})`;
}

function valuesTable({ matched, assigned, rows, row }: ValuesTable): Expression {
  const types = list([
    ...matched.map(typedNullOfOperand),
    ...assigned.map((codec) => typedNull(codec, codec.write)),
  ]);
  return sql`(VALUES (${types}), ${forEachRow(rows, sql`(${row})`)}) AS v`;
}

function typedNullOfOperand({ codec, comparison }: Operand): Expression {
  return typedNull(codec, comparison, comparison.normalize);
}

/** A null of the column's own type. A first row of these gives a `VALUES` list its types, and matches no row. */
function typedNull(
  codec: ColumnCodec,
  { castTo }: CastBinding,
  normalize: (column: Expression) => Expression = unchanged,
): Expression {
  if (castTo !== undefined) return sql`NULL`;
  return sql`(SELECT ${normalize(columnOf(codec))} FROM ${tableNode(codec.mapping.table)} WHERE false)`;
}
