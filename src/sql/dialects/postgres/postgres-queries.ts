import type { PlainValue } from '../../../model/db-value';
import { delimited } from '../../quoting';
import type { ColumnCodec } from '../../statements/column-codec';
import { forEachRow, list, parameter, sql, tableNode, type RowsArgument } from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import { boundRow, columnOf, operandRow, type Operand } from '../../statements/operand';
import type { QueryDialect, ValuesTable } from '../../statements/query-dialect';
import { postgresCodecOf } from './postgres-codecs';
import { advanceCounter, insertAndNumber } from './postgres-identity';

export const postgresQueries: QueryDialect = {
  quote: (name) => delimited(name, '"'),
  placeholder: (number) => `$${number}`,
  defaultRow: 'DEFAULT VALUES',
  overrideIdentity: 'OVERRIDING SYSTEM VALUE ',
  noLimit: 'ALL',
  lockRows: ' FOR UPDATE',
  maxParameters: 65_535,
  codecOf: postgresCodecOf,
  comparesTextLoosely: false,
  sendsListAsOneParameter: true,
  isInList,
  isInRows,
  valuesTable,
  nextIdentity: sql`DEFAULT`,
  insertAndNumber,
  advanceCounter,
};

function isInList({ comparison, expression }: Operand, values: RowsArgument): Expression {
  const toArray = (rows: readonly NonNullable<PlainValue>[][]): unknown[] =>
    rows.map((row) => comparison.encode(row[0]!));
  return sql`${expression} = ANY(${parameter(values.position, toArray)})`;
}

function isInRows(operands: readonly Operand[], rows: RowsArgument): Expression {
  const types = typedRow(operands.map(({ codec }) => codec));
  return sql`${operandRow(operands)} IN (VALUES ${types}, ${forEachRow(rows, boundRow(operands))})`;
}

function valuesTable({ matched, assigned, rows, row }: ValuesTable): Expression {
  const types = typedRow([...matched.map(({ codec }) => codec), ...assigned]);
  return sql`(VALUES ${types}, ${forEachRow(rows, sql`(${row})`)}) AS v`;
}

/** A row of nulls that gives a `VALUES` list the types of the table's own columns. It matches no row. */
function typedRow(codecs: readonly ColumnCodec[]): Expression {
  const nulls = codecs.map(
    (codec) => sql`(SELECT ${columnOf(codec)} FROM ${tableNode(codec.mapping.table)} WHERE false)`,
  );
  return sql`(${list(nulls)})`;
}
