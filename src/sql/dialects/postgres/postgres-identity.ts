import type { ColumnMapping } from '../../schema/mappings';
import { constant, parameter, sql } from '../../statements/expressions';
import type { Expression, SelectNode } from '../../statements/nodes';
import type { Executor, NumberedInsert } from '../../statements/query-dialect';

/** A table `q` of one row, whose column `s` is the sequence that belongs to the column. */
function sequenceOf({ table, column }: ColumnMapping): Expression {
  const name = constant(column.name);
  // OFFSET 0 makes the server look the sequence up once, and not for each key.
  return sql`(SELECT pg_get_serial_sequence(${{ kind: 'tableNameText', table }}, ${name})::regclass AS s OFFSET 0) AS q`;
}

/** `RETURNING` promises no order, so the keys of several rows are drawn from the sequence before the insert. */
export async function insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<unknown[]> {
  const { key, rows, executor } = insert;
  const drawn = rows.length > 1 ? await drawKeys(executor, key.mapping, rows.length) : [];
  if (drawn.length > 0) {
    await insert.insertWithKeys(rows, drawn);
    return drawn;
  }
  const keys: unknown[] = [];
  for (const row of rows) keys.push((await insert.insertReturningKeys([row]))[0]);
  return keys;
}

/** Gives no keys if the column has no sequence, or if the user may not use it. */
async function drawKeys(executor: Executor, column: ColumnMapping, count: number): Promise<bigint[]> {
  const draw: SelectNode = {
    kind: 'select',
    columns: [sql`nextval(s)::text AS k`],
    from: sql`${sequenceOf(column)}, generate_series(1, ${parameter(0)}::int)`,
    where: [sql`has_sequence_privilege(s, 'USAGE, UPDATE')`],
  };
  const { rows } = await executor.run(draw, [count]);
  return rows.map(({ k }) => BigInt(k as string));
}

export async function advanceCounter(
  executor: Executor,
  column: ColumnMapping,
  highestKey: bigint,
): Promise<void> {
  const key = sql`${parameter(0, String)}::bigint`;
  const mayAdvance = sql`has_sequence_privilege(s, 'UPDATE') AND has_sequence_privilege(s, 'USAGE, SELECT')`;
  const isBehind = sql`${key} > coalesce(pg_sequence_last_value(s), (SELECT seqstart - 1 FROM pg_sequence WHERE seqrelid = s))`;
  const advance: SelectNode = {
    kind: 'select',
    columns: [sql`setval(s, ${key})`],
    from: sequenceOf(column),
    where: [sql`CASE WHEN ${mayAdvance} THEN ${isBehind} END`],
  };
  await executor.run(advance, [highestKey]);
}
