// A run that dies at any statement loses nothing, and the next run finishes.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { CompiledQuery, Kysely, type DatabaseConnection } from 'kysely';
import { migrate, type Migration } from 'relata/migrations';
import { closeDatabases, onDatabases, TestDatabase, type DialectName } from '../support/databases';
import { folderWith } from '../support/processes';
import { contentsOf, modelFrom, plan } from './support';

const first = plan(
  [],
  modelFrom({ Tag: { posts: '[Post]' }, Post: { a: 'int', b: 'boolean', tag: 'Tag?' } }),
);
const planned = plan(
  [first],
  modelFrom({ Tag: { posts: '[Post]' }, Post: { b: 'int', a: 'string', tags: '[Tag]' } }),
  { rename: 'Post.a', to: 'Post.b' },
  { rename: 'Post.b', to: 'Post.a' },
);

/** Swapping two names and adding 1 both go wrong if they run twice. */
function migrationsFor(dialect: DialectName): Migration[] {
  const inDialect = (sql: string) => (dialect === 'mysql' ? sql.replaceAll('"', '`') : sql);
  const up = ['UPDATE "Post" SET "b" = "b" + 1', 'CREATE TABLE "Extra" ("a" int)'].map(inDialect);
  return [
    first,
    { ...planned, steps: [...planned.steps, { kind: 'sql', up, down: inDialect('DROP TABLE "Extra"') }] },
  ];
}

async function start(dialect: DialectName) {
  const database = await TestDatabase.create(dialect, join(folderWith(), 'killed.db'));
  await migrate({ db: database.db, dialect, migrations: [first] });
  await database.run('INSERT INTO "Tag" VALUES (1)');
  await database.run('INSERT INTO "Post" VALUES (1, 10, true, 1), (2, 20, false, NULL)');
  return database;
}

/** Runs until the n-th statement that writes has run. Returns whether it got that far. */
type Interrupt = (database: TestDatabase, migrations: Migration[], survivable: number) => Promise<boolean>;

const killProcess: Interrupt = async ({ dialect, address }, migrations, survivable) => {
  const file = join(folderWith({ 'run.json': JSON.stringify({ migrations }) }), 'run.json');
  const args = [join(__dirname, 'killed-run.cjs'), dialect, address, file, String(survivable)];
  const { signal, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(stderr).toBe('');
  return signal === 'SIGKILL';
};

/** The database sees the same as if the process had died: no further statement comes, and the connection closes. */
const dropConnection: Interrupt = async (database, migrations, survivable) => {
  const real = database.kyselyDialect();
  const driver = real.createDriver();
  const acquire = driver.acquireConnection.bind(driver);
  let count = 0;
  let rollBack: (() => Promise<unknown>) | undefined;
  driver.acquireConnection = async () => {
    const connection: DatabaseConnection = await acquire();
    const execute = connection.executeQuery.bind(connection);
    rollBack ??= () => execute(CompiledQuery.raw('ROLLBACK')).catch(() => undefined);
    connection.executeQuery = (query) => {
      if (count > survivable) return Promise.reject(new Error('The process is gone.'));
      if (/^(ALTER|CREATE|DROP|RENAME|INSERT|UPDATE|DELETE|COMMIT)/.test(query.sql)) count++;
      return execute(query);
    };
    return connection;
  };
  real.createDriver = () => driver;
  const db = new Kysely({ dialect: real });
  await migrate({ db, dialect: database.dialect, migrations }).catch(() =>
    expect(count).toBeGreaterThan(survivable),
  );
  // A closed libsql connection keeps its lock until it is garbage-collected. A dead process loses it at once.
  if (database.dialect === 'sqlite') await rollBack?.();
  await db.destroy();
  return count > survivable;
};

// Starting a process for every statement is slow, so by default only some are killed for real. KILL_ALL=1 kills all.
const isKilledForReal = (statement: number) => process.env.KILL_ALL !== undefined || statement % 12 === 4;

onDatabases((dialect) => {
  test('a run that dies after any statement is finished by the next', async () => {
    const migrations = migrationsFor(dialect);
    const whole = await start(dialect);
    await migrate({ db: whole.db, dialect, migrations });
    expect(await whole.rows('Post', 'id', 'a', 'b')).toEqual([
      [1, 'true', 11],
      [2, 'false', 21],
    ]);
    const expected = await contentsOf(whole);

    let database = await start(dialect);
    let statement = 0;
    for (let hasDied = true; hasDied; statement++) {
      hasDied = await (isKilledForReal(statement) ? killProcess : dropConnection)(
        database,
        migrations,
        statement,
      );
      // Where the run was rolled back, the same database serves for the next statement.
      if (dialect !== 'mysql' && (await database.count('relata_migrations')) === 1) continue;
      await migrate({ db: database.db, dialect, migrations });
      expect([statement, await contentsOf(database)]).toEqual([statement, expected]);
      await closeDatabases();
      database = await start(dialect);
    }
    expect(statement).toBeGreaterThan(12);
  });
});
