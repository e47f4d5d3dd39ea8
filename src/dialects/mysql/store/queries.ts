import {
  bound,
  boundRow,
  columnOf,
  forEachRow,
  list,
  named,
  operandRow,
  sql,
  tableNode,
  unchanged,
  type Expression,
  type QueryDialect,
  type ValuesTable,
} from '../../../sql';
import { MYSQL } from '../schema/server';
import { LEXICON } from '../schema/types';
import { columnsOfConstraint, readCatalog, type ServerSettings } from './catalog';
import { mysqlCodecOf } from './codecs';
import { MysqlCompiler } from './compiler';
import { describeFailure } from './failures';
import { computeDefaults, insertAndNumber } from './identity';
import { withMoreSortMemory } from './sort-memory';
import { testText, whySortIsInexact } from './text';

export const mysqlQueries: QueryDialect = {
  newCompiler: () => new MysqlCompiler(MYSQL),
  // mysql2 writes parameters into the text itself, so this only keeps statements to a sensible size.
  maxParameters: 65_535,
  async readCatalog(executor, tables) {
    const { catalog, settings } = await readCatalog(executor, tables);
    return { catalog, dialect: settings && queriesOn(settings) };
  },
  codecOf: mysqlCodecOf,
  userSql: {
    lexicon: LEXICON,
    placeholder: /^\?/,
    // A bigint is written as text, which a comparison would round to a double.
    bindingOf: ({ type, isArray }, write) => (type === 'bigint' && !isArray ? { encode: unchanged } : write),
  },
  sendsListsWhole: false,
  isInList: ({ expression, comparison }, values) =>
    sql`${expression} IN (${forEachRow(values, bound(comparison, 0))})`,
  isInRows: (operands, rows) => sql`${operandRow(operands)} IN (${forEachRow(rows, boundRow(operands))})`,
  testText,
  sortsNullsFirst: true,
  orderWithNulls: (value, direction, nulls) =>
    sql`${value} IS NULL ${nulls === 'first' ? sql`DESC` : sql`ASC`}, ${value} ${direction}`,
  whySortIsInexact,
  valuesTable,
  nextIdentity: sql`NULL`,
  insertAndNumber,
  foreignKeySwitch: { isOn: sql`@@foreign_key_checks`, turnOn: 'SET foreign_key_checks = 1' },
  ignoresSavepointOutsideTransaction: true,
  describeFailure,
  columnsOfConstraint,
};

function queriesOn({ server, misreadsEscapes }: ServerSettings): QueryDialect {
  return {
    ...mysqlQueries,
    newCompiler: () => new MysqlCompiler(server),
    retryQuery: (failed) => withMoreSortMemory(server, failed),
    codecOf: (column, live) => mysqlCodecOf(column, live, misreadsEscapes),
    computeDefaults: server.hasInsertReturning ? undefined : computeDefaults,
  };
}

/**
 * The first `SELECT` returns no rows. It names the columns, and gives text that is matched the collation of its
 * column, which may not be the connection's.
 */
function valuesTable({ table, matched, assigned, rows, row }: ValuesTable): Expression {
  const types = [
    ...matched.map(({ codec, comparison }) =>
      codec.live.collation && !comparison.normalize ? columnOf(codec) : sql`NULL`,
    ),
    ...assigned.map(() => sql`NULL`),
  ];
  const header = types.map((type, position) => named(type, `column${position + 1}`));
  const values = forEachRow(rows, sql` UNION ALL SELECT ${row}`, '');
  return sql`(SELECT ${list(header)} FROM ${tableNode(table)} WHERE false${values}) AS v`;
}
