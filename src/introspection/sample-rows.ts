import type { RunQuery } from '../connection';
import {
  quoteTable,
  sqlTypeOf,
  type DatabaseColumn,
  type DatabaseTable,
  type Quote,
  type SqlType,
} from '../relational';
import type { Introspector, Sampling, Surprise } from './introspector';

/** What some columns really hold, although their types say something else. */
export type SampledTypes = ReadonlyMap<DatabaseColumn, Omit<SqlType, 'canonical'>>;

const ROWS_IN_SAMPLE = 10_000;

/** SQLite refuses an expression that is nested 1,000 deep. */
const MOST_TESTS_OF_A_TABLE = 900;

interface Sample {
  readonly table: DatabaseTable;
  readonly tests: readonly (Surprise & { readonly column: DatabaseColumn })[];
}

/** Looks at the first rows of each table, in one query, for values that could not load as their column's type. */
export async function sampleRows(
  run: RunQuery,
  tables: readonly DatabaseTable[],
  introspector: Introspector,
  quote: Quote,
): Promise<SampledTypes> {
  const { sampling } = introspector;
  if (!sampling) return new Map();
  const samples = tables
    .map((table) => ({
      table,
      tests: table.columns
        .flatMap((column) =>
          sampling
            .surprisesOf(quote(column.name), sqlTypeOf(column, introspector.dialect))
            .map((test) => ({ ...test, column })),
        )
        .slice(0, MOST_TESTS_OF_A_TABLE),
    }))
    .filter(({ tests }) => tests.length > 0);
  const ofTables = samples.filter(({ table }) => table.kind === 'table');
  const ofViews = sampling.includesViews ? samples.filter(({ table }) => table.kind === 'view') : [];
  // A view may fail as it runs, and a user may be allowed to see only a table's definition. The declared types then stand.
  const read = (some: readonly Sample[]): Promise<[DatabaseColumn, Surprise['holds']][]> =>
    runSamples(run, some, sampling, quote).catch(() => []);
  return new Map([...(await read(ofTables)), ...(await read(ofViews))]);
}

async function runSamples(
  run: RunQuery,
  samples: readonly Sample[],
  sampling: Sampling,
  quote: Quote,
): Promise<[DatabaseColumn, Surprise['holds']][]> {
  if (samples.length === 0) return [];
  const expressions = samples.map(({ table, tests }, position) => {
    const columns = [...new Set(tests.map(({ column }) => quote(column.name)))].join(', ');
    const rows = `SELECT ${columns} FROM ${quoteTable(table, quote)} LIMIT ${ROWS_IN_SAMPLE}`;
    const digits = tests.map(({ condition }) => `coalesce(max(${condition}), 0)`);
    return `(SELECT ${sampling.concat([`'${position}:'`, ...digits])} FROM (${rows}) AS sample)`;
  });
  const results = await run<{ found: string }>(sampling.rowsOf(expressions));
  return results.flatMap(({ found }) => {
    const [position, digits] = found.split(':');
    const met = samples[Number(position)]!.tests.filter((_, at) => digits![at] === '1');
    // In a Map the last entry for a column wins, and the first surprise must.
    return met.reverse().map(({ column, holds }): [DatabaseColumn, Surprise['holds']] => [column, holds]);
  });
}
