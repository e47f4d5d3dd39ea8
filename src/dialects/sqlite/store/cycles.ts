import { command, constant, sql, type CycleInsert, type Expression } from '../../../sql';
import { groupBy } from '../../../util/collections';

const DEFER = command('PRAGMA defer_foreign_keys = ON');
const STOP_DEFERRING = command('PRAGMA defer_foreign_keys = OFF');

/** A row whose foreign key refers to no row. */
interface Violation {
  readonly table_name: string;
  /** Tells it from the other violations, except in a table that has no row ids. */
  readonly place: string;
  /** Whether its table may have a foreign key that is declared `DEFERRED`. */
  readonly may_be_deferred: number;
}

/**
 * Defers the checks only for these inserts, so that later statements fail where they would have. When deferring is
 * turned off, SQLite forgets the violations that it has counted. So they are looked for before that.
 */
export async function insertCycle(insert: CycleInsert): Promise<void> {
  const { executor } = insert;
  const { rows } = await executor.run({
    kind: 'select',
    columns: [sql`defer_foreign_keys AS is_on`],
    from: sql`pragma_defer_foreign_keys`,
  });
  // The caller has asked for the checks to wait for the commit.
  if (Number(rows[0]!.is_on) > 0) return insert.insertTableByTable();

  const before = await violationsOf(insert);
  await executor.run(DEFER);
  try {
    await insert.insertTableByTable();
    const added = firstAdded(before, await violationsOf(insert));
    if (added) throw insert.missingPrincipal(added.table_name);
  } catch (error) {
    // The rollback that follows restores the counts.
    await executor.run(STOP_DEFERRING).catch(() => undefined);
    throw error;
  }
  // The commit must still find an earlier violation of a DEFERRED foreign key. The commit also ends the deferring.
  if (!before.some(({ may_be_deferred }) => Number(may_be_deferred) > 0)) await executor.run(STOP_DEFERRING);
}

async function violationsOf({ executor, tables }: CycleInsert): Promise<Violation[]> {
  const names = constant(JSON.stringify(tables.map(({ name }) => name)));
  const isWritten = (name: Expression): Expression =>
    sql`${name} COLLATE NOCASE IN (SELECT value FROM json_each(${names}))`;
  // A trigger may write to any table.
  const hasTrigger = sql`EXISTS (SELECT 1 FROM (SELECT * FROM sqlite_schema UNION ALL SELECT * FROM sqlite_temp_schema) WHERE type = 'trigger' AND ${isWritten(sql`tbl_name`)})`;
  const mayBeDeferred = sql`(t.schema <> 'main' OR t.name IN (SELECT name FROM sqlite_schema WHERE sql LIKE '%DEFERRED%'))`;
  const { rows } = await executor.run({
    kind: 'select',
    columns: [
      sql`t.name AS table_name, json_array(t.schema, t.name, c.rowid, c.fkid) AS place`,
      sql`${mayBeDeferred} AS may_be_deferred`,
    ],
    from: sql`pragma_table_list AS t, pragma_foreign_key_check(t.name, t.schema) AS c`,
    where: [sql`t.type = 'table'`, sql`(${isWritten(sql`t.name`)} OR ${mayBeDeferred} OR ${hasTrigger})`],
  });
  return rows as unknown as Violation[];
}

/** An old database may have violations already. They are no reason to refuse the new rows. */
function firstAdded(before: readonly Violation[], after: readonly Violation[]): Violation | undefined {
  const known = groupBy(before, ({ place }) => place);
  return after.find(({ place }) => !known.get(place)?.pop());
}
