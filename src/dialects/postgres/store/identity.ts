import type { MappedColumn, TableName } from '../../../relational';
import {
  constant,
  parameter,
  sql,
  type Executor,
  type Expression,
  type NumberedInsert,
  type SelectNode,
} from '../../../sql';

interface ColumnName {
  readonly table: TableName;
  readonly name: string;
}

/**
 * A table `q` of one row. Its column `s` is the sequence that numbers the column: that of an identity, or the one in
 * a default that is just `nextval(…)`. Its column `r` is the table.
 */
function sequenceOf({ table, name }: ColumnName): Expression {
  const ofIdentity = sql`pg_get_serial_sequence(attrelid::regclass::text, attname)::regclass`;
  const isNextValue = sql`pg_get_expr(adbin, adrelid) = 'nextval(' || quote_literal(refobjid::regclass::text) || '::regclass)'`;
  const dependencies = sql`pg_attrdef AS d JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = d.oid`;
  const ofDefault = sql`(SELECT refobjid::regclass FROM ${dependencies} WHERE adrelid = attrelid AND adnum = attnum AND ${isNextValue})`;
  const isColumn = sql`attrelid = ${{ kind: 'tableNameText', table }}::text::regclass AND attname = ${constant(name)}::text`;
  // OFFSET 0 makes the server look the sequence up once, and not for each key.
  return sql`(SELECT CASE WHEN attidentity <> '' THEN ${ofIdentity} ELSE ${ofDefault} END AS s, attrelid AS r FROM pg_attribute WHERE ${isColumn} OFFSET 0) AS q`;
}

/** A row trigger that runs before an insert may replace the key. The flags for those three facts add up to 7. */
const HAS_KEY_TRIGGER = sql`EXISTS (SELECT FROM pg_trigger WHERE tgtype & 7 = 7 AND (tgrelid = r OR tgrelid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = r)))`;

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

/** Gives no keys if the column has no sequence, if the user may not use it, or if a trigger may choose other keys. */
async function drawKeys(executor: Executor, column: MappedColumn, count: number): Promise<bigint[]> {
  const { table, name } = column;
  const { rows } = await executor.runCached(
    drawStatement,
    { table: { schema: table.schema, name: table.name }, name },
    [count],
  );
  return rows.map(({ k }) => BigInt(k as string));
}

function drawStatement(column: ColumnName): SelectNode {
  return {
    kind: 'select',
    columns: [sql`nextval(s)::text AS k`],
    from: sql`${sequenceOf(column)}, generate_series(1, ${parameter(0)}::int)`,
    where: [sql`has_sequence_privilege(s, 'USAGE, UPDATE')`, sql`NOT ${HAS_KEY_TRIGGER}`],
  };
}

export async function advanceCounter(
  executor: Executor,
  column: MappedColumn,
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
