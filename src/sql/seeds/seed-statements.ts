import { sameItems } from '../../common/collections';
import { ModelError } from '../../common/diagnostic';
import { dependenciesFirst, topologicalOrder } from '../../common/graph';
import type { Dialect } from '../dialect';
import { literalOf } from '../schema/check-value';
import { invalidSeed, type SeedRow } from './seed-rows';
import { columnList, numberedColumnsOf, type Column } from '../schema/relational-schema';

/** SQL Server takes no more in one `VALUES`. */
const ROWS_PER_INSERT = 1000;

/** Inserts each row after those that it refers to. In a cycle, the optional links are set afterwards. */
export function seedStatements(rows: readonly SeedRow[], dialect: Dialect): string[] {
  const postponed = breakCycles(rows);
  const ordered = dependenciesFirst(rows, principalsOf);
  const tables = new Set(rows.map(({ table }) => table));
  return [
    ...intoBatches(ordered).map((batch) => insert(batch, postponed, dialect)),
    ...[...postponed].map(([row, columns]) => update(row, columns, dialect)),
    ...[...tables].flatMap(numberedColumnsOf).flatMap((column) => dialect.skipUsedKeys?.(column) ?? []),
  ];
}

function principalsOf(row: SeedRow): SeedRow[] {
  return [...row.principals.values()];
}

function breakCycles(rows: readonly SeedRow[]): Map<SeedRow, Column[]> {
  const postponed = new Map<SeedRow, Column[]>();
  for (const row of topologicalOrder(rows, principalsOf).stuck) {
    const optional = [...row.principals.keys()].filter(({ source }) => !source.isRequired);
    for (const foreignKey of optional) row.principals.delete(foreignKey);
    const columns = optional.flatMap(({ columns }) => columns.filter(({ property }) => property.isNullable));
    if (columns.length > 0) postponed.set(row, [...new Set(columns)]);
  }
  const [stuck] = topologicalOrder(rows, principalsOf).stuck;
  if (!stuck) return postponed;
  const problem =
    'depends on a cycle of required relationships, so no row can go in first. Make one of them optional.';
  throw new ModelError([invalidSeed(stuck.table.type, undefined, problem)]);
}

function columnsOf(row: SeedRow): Column[] {
  return row.table.columns.filter((column) => row.cells.has(column));
}

/** Neighbours that give the same columns share a statement. */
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
  postponed: ReadonlyMap<SeedRow, Column[]>,
  dialect: Dialect,
): string {
  const { table } = rows[0]!;
  const columns = columnsOf(rows[0]!);
  const valuesOf = (row: SeedRow): string[] =>
    columns.map((column) =>
      literalOf(column, postponed.get(row)?.includes(column) ? null : row.cells.get(column)!, dialect),
    );
  const values = rows.map((row) => `  (${valuesOf(row).join(', ')})`);
  const statement = `INSERT INTO ${table.sql} (${columnList(columns)}) VALUES\n${values.join(',\n')}`;
  const givesKeys = numberedColumnsOf(table).some((column) => columns.includes(column));
  return givesKeys && dialect.insertWithKeys ? dialect.insertWithKeys(statement, table) : statement;
}

function update({ table, cells }: SeedRow, columns: readonly Column[], dialect: Dialect): string {
  const equals = (column: Column): string =>
    `${column.sql} = ${literalOf(column, cells.get(column)!, dialect)}`;
  return `UPDATE ${table.sql} SET ${columns.map(equals).join(', ')} WHERE ${table.keys[0]!.columns.map(equals).join(' AND ')}`;
}
