import { invalidSeed, ModelError } from '../../model';
import { sameItems } from '../../util/collections';
import { dependenciesFirst, topologicalOrder } from '../../util/graph';
import { namesOf } from '../../util/text';
import { literalOf, type Dialect } from '../dialect';
import { identityColumnsOf, type MappedColumn } from '../schema/mapped-table';
import { quoteList, quoteTable } from '../text/quoting';
import type { SeedRow } from './seed-rows';

/** SQL Server accepts no more rows than this in one `VALUES` list. */
const ROWS_PER_INSERT = 1000;

/** Inserts each row after the rows that it refers to. In a cycle, optional foreign keys are set by a later `UPDATE`. */
export function seedStatements(rows: readonly SeedRow[], dialect: Dialect): string[] {
  const postponed = breakCycles(rows);
  const ordered = dependenciesFirst(rows, principalsOf);
  const tables = new Set(rows.map(({ table }) => table));
  return [
    ...intoBatches(ordered).map((batch) => insert(batch, postponed, dialect)),
    ...[...postponed].map(([row, columns]) => update(row, columns, dialect)),
    ...[...tables].flatMap(identityColumnsOf).flatMap((column) => dialect.skipUsedKeys?.(column) ?? []),
  ];
}

function principalsOf(row: SeedRow): SeedRow[] {
  return [...row.principals.values()];
}

function breakCycles(rows: readonly SeedRow[]): Map<SeedRow, MappedColumn[]> {
  const postponed = new Map<SeedRow, MappedColumn[]>();
  for (const row of topologicalOrder(rows, principalsOf).stuck) {
    const optional = [...row.principals.keys()].filter(({ source }) => !source.isRequired);
    for (const foreignKey of optional) row.principals.delete(foreignKey);
    const columns = optional.flatMap(({ mappedColumns }) =>
      mappedColumns.filter(({ property }) => property.isNullable),
    );
    if (columns.length > 0) postponed.set(row, [...new Set(columns)]);
  }
  const [stuck] = topologicalOrder(rows, principalsOf).stuck;
  if (!stuck) return postponed;
  const problem =
    'depends on a cycle of required relationships, so no row can be inserted first. Make one of the relationships optional.';
  throw new ModelError([invalidSeed(stuck.table.type, undefined, problem)]);
}

function columnsOf(row: SeedRow): MappedColumn[] {
  return row.table.columns.filter((column) => row.values.has(column));
}

/** Consecutive rows that give the same columns share a statement. */
function intoBatches(rows: readonly SeedRow[]): SeedRow[][] {
  const batches: SeedRow[][] = [];
  for (const row of rows) {
    const batch = batches.at(-1);
    if (batch && batch.length < ROWS_PER_INSERT && sameItems(columnsOf(batch[0]!), columnsOf(row))) {
      batch.push(row);
    } else batches.push([row]);
  }
  return batches;
}

function insert(
  rows: readonly SeedRow[],
  postponed: ReadonlyMap<SeedRow, MappedColumn[]>,
  dialect: Dialect,
): string {
  const { table } = rows[0]!;
  const columns = columnsOf(rows[0]!);
  const valuesOf = (row: SeedRow): string[] =>
    columns.map((column) =>
      literalOf(
        column.property,
        postponed.get(row)?.includes(column) ? null : row.values.get(column)!,
        dialect,
      ),
    );
  const values = rows.map((row) => `  (${valuesOf(row).join(', ')})`);
  const statement = `INSERT INTO ${quoteTable(table, dialect.quote)} (${quoteList(namesOf(columns), dialect.quote)}) VALUES\n${values.join(',\n')}`;
  const givesKeys = identityColumnsOf(table).some((column) => columns.includes(column));
  return givesKeys && dialect.allowIdentityInsert ? dialect.allowIdentityInsert(statement, table) : statement;
}

function update({ table, values }: SeedRow, columns: readonly MappedColumn[], dialect: Dialect): string {
  const equals = (column: MappedColumn): string =>
    `${dialect.quote(column.name)} = ${literalOf(column.property, values.get(column)!, dialect)}`;
  return `UPDATE ${quoteTable(table, dialect.quote)} SET ${columns.map(equals).join(', ')} WHERE ${table.primaryKey!.mappedColumns.map(equals).join(' AND ')}`;
}
