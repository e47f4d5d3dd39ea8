import {
  LockTimeout,
  principalsOf,
  touchedTables,
  type Connection,
  type LockOptions,
  type SchemaChange,
  type TableChange,
  type Target,
  type Touch,
} from '../../../alter';
import { hasMessage, StatementFailure } from '../../../connection';
import { quoteTable, type TableName } from '../../../relational';
import { postgres, text } from '../schema/dialect';

const { quote } = postgres;

/** Strongest first. */
const MODES = ['ACCESS EXCLUSIVE', 'SHARE ROW EXCLUSIVE', 'SHARE'] as const;
type Mode = (typeof MODES)[number];

const MODE_OF_TOUCH: Readonly<Record<Touch, Mode>> = {
  definition: 'ACCESS EXCLUSIVE',
  rows: 'SHARE ROW EXCLUSIVE',
  'new indexes': 'SHARE',
};

export function modesOf(tables: ReadonlyMap<TableChange, Touch>): Map<TableName, Mode> {
  return new Map([...tables].map(([{ from }, touch]) => [from!, MODE_OF_TOUCH[touch]]));
}

export function lockStatements(modes: ReadonlyMap<TableName, Mode>): string[] {
  return MODES.flatMap((mode) => {
    const tables = [...modes].filter(([, each]) => each === mode).map(([table]) => quoteTable(table, quote));
    return tables.length > 0 ? `LOCK TABLE ${tables.join(', ')} IN ${mode} MODE` : [];
  });
}

/** Takes at the start each lock that the statements would take later, so that no long statement is wasted on a wait. */
export async function lockTables(
  connection: Connection,
  change: SchemaChange,
  { isOnline }: Target,
  { timeout }: LockOptions,
): Promise<void> {
  const touched = new Map(
    [...touchedTables(change)].filter(([, touch]) => !isOnline || touch !== 'new indexes'),
  );
  const { added, dropped } = principalsOf(change);
  for (const table of added) if (touched.get(table) !== 'definition') touched.set(table, 'rows');
  for (const table of dropped) touched.set(table, 'definition');
  const modes = modesOf(touched);
  if (modes.size === 0) return;
  // A user may refer to a table that it may not lock. Adding the foreign key then takes the lock.
  const mayLock = (table: TableName): string =>
    `coalesce(has_table_privilege(to_regclass(${text(quoteTable(table, quote))}), 'UPDATE, DELETE, TRUNCATE'), false)`;
  const [{ allowed, limit } = {}] = await connection.query(
    `SELECT to_json(ARRAY[${[...modes.keys()].map(mayLock).join(', ')}])::text AS allowed, current_setting('statement_timeout') AS limit`,
  );
  const answers = JSON.parse(allowed as string) as boolean[];
  const deadline = performance.now() + timeout;
  for (const sql of lockStatements(new Map([...modes].filter((_, position) => answers[position])))) {
    // lock_timeout starts again for each table, while those that are locked already hold the application up.
    await connection.run(
      `SET LOCAL statement_timeout = ${Math.max(1, Math.ceil(deadline - performance.now()))}`,
    );
    await connection.run(sql).catch((error: unknown) => {
      throw codeOf(error) === STATEMENT_TIMEOUT ? new LockTimeout(error) : error;
    });
  }
  await connection.run(`SET LOCAL statement_timeout = ${text(limit as string)}`);
}

const STATEMENT_TIMEOUT = '57014';

function codeOf(error: unknown): unknown {
  return error instanceof StatementFailure && hasMessage(error.driverError)
    ? error.driverError.code
    : undefined;
}
