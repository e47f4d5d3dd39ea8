import { sql } from '../../statements/expressions';
import type { SelectNode } from '../../statements/nodes';
import type { NumberedInsert } from '../../statements/query-dialect';

const SETTINGS: SelectNode = {
  kind: 'select',
  columns: [sql`@@innodb_autoinc_lock_mode AS mode`, sql`@@auto_increment_increment AS step`],
};

const LAST_KEY: SelectNode = { kind: 'select', columns: [sql`CAST(LAST_INSERT_ID() AS CHAR) AS k`] };

/**
 * Under InnoDB's lock modes 0 and 1, the keys of one statement are consecutive, so the first tells them all.
 * Mode 2, the default of MySQL 8, does not promise that, so there each row has a statement of its own. So it does
 * if a trigger may choose the keys.
 */
export async function insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<unknown[]> {
  const { rows, executor, hasKeyTrigger } = insert;
  const { mode = 0, step = 1 } = rows.length > 1 ? (await executor.run(SETTINGS)).rows[0]! : {};
  const keys: bigint[] = [];
  for (const group of Number(mode) < 2 && !hasKeyTrigger ? [rows] : rows.map((row) => [row])) {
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
