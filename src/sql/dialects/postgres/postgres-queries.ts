import { delimited } from '../../quoting';
import type { ColumnCodec } from '../../statements/column-codec';
import { orderWithNulls } from '../../statements/conditions';
import { forEachRow, list, sql, tableNode, unchanged, type RowsArgument } from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import { boundRow, columnOf, operandRow, type Operand } from '../../statements/operand';
import type { QueryDialect, ValuesTable } from '../../statements/query-dialect';
import { columnsOfConstraint, readCatalog } from './postgres-catalog';
import { postgresCodecOf } from './postgres-codecs';
import { describeFailure } from './postgres-failures';
import { advanceCounter, insertAndNumber } from './postgres-identity';
import { isInList } from './postgres-lists';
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
  sendsListsWhole: true,
  isInList,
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
