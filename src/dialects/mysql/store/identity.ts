import {
  named,
  raw,
  sql,
  type ColumnCodec,
  type Executor,
  type NumberedInsert,
  type SelectNode,
} from '../../../sql';

const STEP: SelectNode = { kind: 'select', columns: [sql`@@auto_increment_increment AS step`] };

const LAST_KEY: SelectNode = { kind: 'select', columns: [sql`CAST(LAST_INSERT_ID() AS CHAR) AS k`] };

/**
 * For an `INSERT` with a list of values, InnoDB reserves all the keys at once, in every lock mode. So the first key
 * tells them all. If a trigger may choose the keys, each row has a statement of its own.
 */
export async function insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<unknown[]> {
  const { rows, executor, hasKeyTrigger } = insert;
  const { step = 1 } = rows.length > 1 ? (await executor.run(STEP)).rows[0]! : {};
  const keys: bigint[] = [];
  for (const group of hasKeyTrigger ? rows.map((row) => [row]) : [rows]) {
    let { insertId: first } = await insert.insert(group);
    if (first === undefined) return [];
    // The driver may have rounded a key this large.
    if (first > Number.MAX_SAFE_INTEGER) first = BigInt((await executor.run(LAST_KEY)).rows[0]!.k as string);
    for (let position = 0; position < group.length; position++) {
      keys.push(first + BigInt(position * Number(step)));
    }
  }
  return keys;
}

/** Gives no values if the column has no default, as when a trigger sets it. */
export async function computeDefaults(
  executor: Executor,
  key: ColumnCodec,
  count: number,
): Promise<unknown[]> {
  const { defaultSql } = key.live;
  if (defaultSql === undefined) return [];
  // mysql2 would take a question mark in the default's text for a parameter, so this statement must have none.
  const value = key.select(raw(`(${defaultSql})`));
  const { rows } = await executor.run({
    kind: 'select',
    columns: [named(value, 'k')],
    from: sql`(${raw(new Array<string>(count).fill('SELECT 1').join(' UNION ALL '))}) AS each_row`,
  });
  return rows.map(({ k }) => k);
}
