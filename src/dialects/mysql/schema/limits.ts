import { isBTree, type Diagnostic } from '../../../model';
import {
  expressionProblem,
  indexedJsonProblems,
  keysOf,
  longIndexProblems,
  unorderedIndexProblems,
  unsupportedColumn,
  unsupportedTable,
  wideDecimalProblems,
  type MappedColumn,
  type MappedForeignKey,
  type MappedTable,
  type Select,
} from '../../../relational';
import { namesOf } from '../../../util/text';
import type { PlainValue } from '../../../values/db-value';
import { fitsPrecision } from '../../../values/decimal';
import type { ScalarType } from '../../../values/scalar-type';
import { serverOf } from './server';
import { WIDEST_DECIMAL } from './types';

const BYTES_PER_CHARACTER = 4;
const BYTES_PER_ROW = 65_535;
const BYTES_PER_INDEX = 3072;
export const CHARACTERS_PER_INDEX = BYTES_PER_INDEX / BYTES_PER_CHARACTER;
export const LONGEST_VARCHAR = 4000;

/** MySQL 8 allows a scale of only 30, but MariaDB allows 38, and both use this dialect. */
const DECIMAL_LIMITS = { precision: 65, scale: 38 };

/** InnoDB has these besides the B-tree. */
export const INDEX_METHODS = ['fulltext', 'spatial'];
const LONGEST_COMMENT = { table: 2048, column: 1024 };
/** The catalog has only three bytes for a character. */
const EMOJI = /[\u{10000}-\u{10ffff}]/u;

const FIXED_BYTES: Partial<Record<ScalarType, number>> = {
  int: 4,
  bigint: 8,
  float: 8,
  boolean: 1,
  datetime: 7,
  date: 3,
  time: 6,
  uuid: 36,
};

export function refuseValue(
  { storedType: type, property }: MappedColumn,
  value: NonNullable<PlainValue>,
): string | undefined {
  if (property.generation === 'increment' && Number(value) === 0) {
    return 'MySQL would replace a key of 0 with a generated one. Leave it undefined, or call valueGeneratedNever()';
  }
  const { precision, scale } = WIDEST_DECIMAL;
  const isUnsizedDecimal = type === 'decimal' && property.precision === undefined;
  if (!isUnsizedDecimal || fitsPrecision(value as string, precision, scale)) return undefined;
  return `MySQL keeps only ${precision - scale} digits before the point and ${scale} after it`;
}

/** MySQL and MariaDB allow no check on a column that a foreign key changes: by setting it to null, or by an update that cascades. */
export function refusesCheckOn(column: MappedColumn, foreignKeys: readonly MappedForeignKey[]): boolean {
  return foreignKeys.some(
    ({ onDelete, onUpdate, mappedColumns }) =>
      (onDelete === 'SET NULL' || onUpdate === 'SET NULL' || onUpdate === 'CASCADE') &&
      mappedColumns.includes(column),
  );
}

export function checkTables(tables: readonly MappedTable[]): Diagnostic[] {
  return tables.flatMap((table) => [
    ...indexedJsonProblems(table, 'MySQL'),
    ...partialIndexProblems(table),
    ...nameProblems(table),
    ...wideDecimalProblems(table, 'MySQL', DECIMAL_LIMITS),
    ...longIndexProblems(
      [...keysOf(table), ...table.indexes.filter(isBTree)],
      'MySQL',
      BYTES_PER_INDEX,
      bytesOf,
    ),
    ...table.indexes.flatMap((index) =>
      INDEX_METHODS.includes(index.method!) ? unorderedIndexProblems(table, index) : [],
    ),
    ...commentProblems(table),
    ...longRowProblems(table),
  ]);
}

export async function checkServer(tables: readonly MappedTable[], select: Select): Promise<Diagnostic[]> {
  const problems = tables.flatMap((table) =>
    table.indexes.flatMap(({ name, parts }) => {
      const sql = parts.find((part) => part.sql !== undefined)?.sql;
      return sql === undefined
        ? []
        : unsupportedTable(table, `has the index ${name} ${expressionProblem(sql, 'MariaDB')}`);
    }),
  );
  if (problems.length === 0) return [];
  const [row] = await select<{ version: string }>('SELECT VERSION() AS version');
  return serverOf(row!.version).hasExpressionIndexes ? [] : problems;
}

function commentProblems(table: MappedTable): Diagnostic[] {
  const problemOf = (comment: string | undefined, limit: number): string | undefined => {
    if (comment === undefined) return undefined;
    if (EMOJI.test(comment)) return 'has an emoji in its comment, which MySQL cannot store there. Remove it.';
    return comment.length > limit
      ? `has a comment longer than MySQL's limit of ${limit} characters. Shorten it.`
      : undefined;
  };
  const ofTable = problemOf(table.comment, LONGEST_COMMENT.table);
  const ofColumns = table.columns.flatMap((column) => {
    const problem = problemOf(column.comment, LONGEST_COMMENT.column);
    return problem ? unsupportedColumn(column, problem) : [];
  });
  return ofTable ? [unsupportedTable(table, ofTable), ...ofColumns] : ofColumns;
}

function partialIndexProblems(table: MappedTable): Diagnostic[] {
  return table.indexes
    .filter(({ source }) => source.filter !== undefined)
    .map(({ name }) =>
      unsupportedTable(
        table,
        `has a filter on the index ${name}, but MySQL has no partial indexes. Remove the filter, or index a computed column that is null in the other rows.`,
      ),
    );
}

function nameProblems(table: MappedTable): Diagnostic[] {
  const constraints = [...table.indexes, ...table.foreignKeys];
  const names = [table.name, ...namesOf(table.columns), ...constraints.map(({ name }) => name)];
  const refused = names.find((name) => name.endsWith(' ') || EMOJI.test(name));
  const problem = `uses the name '${refused}', but MySQL refuses a name that has an emoji or ends with a space. Choose another name.`;
  return refused === undefined ? [] : [unsupportedTable(table, problem)];
}

function longRowProblems(table: MappedTable): Diagnostic[] {
  // A longer string or binary value is stored outside the row.
  const inRow = table.columns.filter(
    ({ maxLength = 0, hasCustomType }) => !hasCustomType && maxLength <= LONGEST_VARCHAR,
  );
  if (inRow.reduce((sum, column) => sum + bytesOf(column), 0) <= BYTES_PER_ROW) return [];
  const problem = `has columns whose lengths add up to more than MySQL's limit of ${BYTES_PER_ROW} bytes for a row. Write hasColumnType('text') on the longest strings, or hasColumnType('blob') on binary values.`;
  return [unsupportedTable(table, problem)];
}

function bytesOf({
  storedType: type,
  maxLength = 0,
  precision = WIDEST_DECIMAL.precision,
}: MappedColumn): number {
  if (type === 'string') return BYTES_PER_CHARACTER * maxLength;
  if (type === 'binary') return maxLength;
  // Nine digits take four bytes.
  if (type === 'decimal') return Math.ceil((precision * 4) / 9);
  return FIXED_BYTES[type] ?? 0;
}
