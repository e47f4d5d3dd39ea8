import { delimited } from '../../quoting';
import { bound } from '../../statements/column-codec';
import { forEachRow, list, named, sql, tableNode } from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import { boundRow, columnOf, operandRow } from '../../statements/operand';
import type { QueryDialect, ValuesTable } from '../../statements/query-dialect';
import { mysqlCodecOf } from './mysql-codecs';
import { insertAndNumber } from './mysql-identity';

export const mysqlQueries: QueryDialect = {
  quote: (name) => delimited(name, '`'),
  placeholder: () => '?',
  defaultRow: '() VALUES ()',
  overrideIdentity: '',
  noLimit: '18446744073709551615',
  lockRows: ' FOR UPDATE',
  updateJoin: 'STRAIGHT_JOIN',
  // mysql2 writes parameters into the text itself, so this only keeps statements to a sensible size.
  maxParameters: 65_535,
  codecOf: mysqlCodecOf,
  comparesTextLoosely: true,
  sendsListAsOneParameter: false,
  isInList: ({ expression, comparison }, values) =>
    sql`${expression} IN (${forEachRow(values, bound(comparison, 0))})`,
  isInRows: (operands, rows) => sql`${operandRow(operands)} IN (${forEachRow(rows, boundRow(operands))})`,
  valuesTable,
  nextIdentity: sql`NULL`,
  insertAndNumber,
};

/** The first `SELECT` returns no rows. It gives the values the columns' collations, which may not be the connection's. */
function valuesTable({ table, matched, assigned, rows, row }: ValuesTable): Expression {
  const codecs = [...matched.map(({ codec }) => codec), ...assigned];
  const header = codecs.map((codec, position) => named(columnOf(codec), `column${position + 1}`));
  const values = forEachRow(rows, sql` UNION ALL SELECT ${row}`, '');
  return sql`(SELECT ${list(header)} FROM ${tableNode(table)} WHERE false${values}) AS v`;
}
