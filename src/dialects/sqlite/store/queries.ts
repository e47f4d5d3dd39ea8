import {
  boundRow,
  encodeValue,
  forEachRow,
  operandRow,
  orderWithNulls,
  parameter,
  raw,
  sql,
  type Expression,
  type NumberedInsert,
  type Operand,
  type QueryDialect,
  type RowsArgument,
} from '../../../sql';
import { sorted } from '../../../util/collections';
import { isBytes } from '../../../util/type-guards';
import { toHex } from '../../../values/bytes';
import type { DbValue } from '../../../values/db-value';
import { sqlite } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { readCatalog } from './catalog';
import { asInteger, isInteger, sqliteCodecOf } from './codecs';
import { SqliteCompiler } from './compiler';
import { insertCycle } from './cycles';
import { describeFailure } from './failures';
import { narrowInstants, narrowPageOfInstants } from './instant-indexes';
import { testText } from './text';
import { writeLockOf } from './write-lock';

export const sqliteQueries: QueryDialect = {
  newCompiler: () => new SqliteCompiler(sqlite.quote),
  maxParameters: 32_766,
  async readCatalog(executor, tables) {
    const { catalog } = await readCatalog(executor, tables);
    return {
      catalog,
      dialect: { ...sqliteQueries, takeWriteLock: await writeLockOf(executor, tables[0]?.schema) },
    };
  },
  codecOf: sqliteCodecOf,
  userSql: {
    lexicon: LEXICON,
    placeholder: /^[?:@$]/,
    // Most drivers bind every number as a float.
    bindingOf: ({ type, isArray }, write) =>
      isInteger(type) && !isArray ? { ...write, wrap: asInteger } : write,
  },
  sendsListsWhole: true,
  isInList,
  // Without the SELECT around the VALUES, SQLite scans the whole table.
  isInRows: (operands, rows) =>
    sql`${operandRow(operands)} IN (SELECT * FROM (VALUES ${forEachRow(rows, boundRow(operands))}))`,
  testText,
  narrowByIndex: narrowInstants,
  narrowPageByIndex: narrowPageOfInstants,
  sortsNullsFirst: true,
  orderWithNulls,
  valuesTable: ({ rows, row }) => sql`(VALUES ${forEachRow(rows, sql`(${row})`)}) AS v`,
  nextIdentity: sql`NULL`,
  insertAndNumber,
  insertCycle,
  // The id is asked of the database, because some drivers round the one that they report.
  wasJustInserted: (count) =>
    sql`_rowid_ BETWEEN last_insert_rowid() - ${raw(String(count - 1))} AND last_insert_rowid()`,
  foreignKeySwitch: {
    isOn: sql`(SELECT foreign_keys FROM pragma_foreign_keys)`,
    turnOn: 'PRAGMA foreign_keys = ON',
  },
  takeWriteLock: async (request) => (await writeLockOf(request.executor, request.schema))?.(request),
  describeFailure,
};

/** The values go as one JSON array, which is not subject to the limit on parameters. */
function isInList({ codec, comparison, expression }: Operand, values: RowsArgument): Expression {
  const toJson = (rows: readonly DbValue[][]): string => {
    const asIs = codec.mapping.storedType === 'int' ? wholeNumbersIn(rows) : undefined;
    return `[${(asIs ?? rows.map((row) => jsonItem(encodeValue(comparison, row[0]!)))).join(',')}]`;
  };
  const item =
    codec.mapping.storedType === 'binary' ? sql`unhex(value)` : (comparison.wrap?.(sql`value`) ?? sql`value`);
  return sql`${expression} IN (SELECT ${item} FROM json_each(${parameter(values.position, toJson)}))`;
}

/** Most lists are of integer keys, which JSON spells as JavaScript does. `undefined` if a value is of another kind. */
function wholeNumbersIn(rows: readonly DbValue[][]): number[] | undefined {
  const values = rows.map((row) => row[0]!);
  return values.every(Number.isSafeInteger) ? (values as number[]) : undefined;
}

function jsonItem(stored: unknown): string {
  if (typeof stored === 'bigint') return String(stored);
  return JSON.stringify(isBytes(stored) ? toHex(stored) : stored);
}

/** `RETURNING` promises no order. But each new key is higher than the one before, so sorting restores the order. */
async function insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<readonly unknown[]> {
  if (!insert.hasKeyTrigger) return sortedKeys(await insert.insertReturningKeys(insert.rows));
  const returned: unknown[] = [];
  for (const row of insert.rows) returned.push(...(await insert.insertReturningKeys([row])));
  return sortedKeys(returned);
}

function sortedKeys(returned: readonly unknown[]): readonly unknown[] {
  const keys = returned.map((key) => (typeof key === 'string' ? BigInt(key) : (key as number)));
  return sorted(keys, (a, b) => (a < b ? -1 : 1));
}
