// An old migration always means the same: today's code must give the tables and rows that the release gave.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrate, type Migration } from 'relata/migrations';
import { mysqlServer, onDatabases, TestDatabase, type DialectName } from '../support/databases';
import { stateOf } from './database-state';
import { migrations } from './history-1/migrations';
import { rowsAfter } from './history-1/rows';
import { moveTo, record, runAll, stateAfter, type RecordedMove } from './recording';

function read(name: string) {
  return JSON.parse(readFileSync(join(__dirname, 'history-1', `${name}.json`), 'utf8'));
}

function recordingFor(dialect: DialectName): RecordedMove[] {
  return read(dialect === 'mysql' && mysqlServer.isMariaDb ? 'mariadb' : dialect);
}

/** The statements may differ from release to release. Only their outcome may not. */
function outcomesOf(moves: readonly RecordedMove[]) {
  return moves.map(({ to, blocked, changed }) => ({ to, blocked, changed }));
}

/** A server that keeps names in lower case has the same tables under those names, which sort otherwise. */
function comparable<Data>(dialect: DialectName, data: Data): Data {
  if (dialect !== 'mysql' || !mysqlServer.hasLowerCaseNames) return data;
  // MySQL 9 also prints the strings of a check on bytes as bytes.
  const text = JSON.stringify(data).toLowerCase().replaceAll("_binary'", "_utf8mb4'");
  return JSON.parse(text, (name, value) => (name === 'definition' || name === 'rows' ? value.sort() : value));
}

/** The database that the release left, when it had made these moves and had sent some statements of the next. */
async function leftByRelease(dialect: DialectName, moves: readonly RecordedMove[], more: string[] = []) {
  const database = await TestDatabase.create(dialect);
  const statements = [...moves.flatMap(({ sent, stored }) => [...sent, ...stored]), ...more];
  await database.db.connection().execute((connection) => runAll(connection, statements));
  return database;
}

onDatabases((dialect) => {
  const recorded = recordingFor(dialect);

  async function expectSameOutcome(database: TestDatabase, position: number) {
    await moveTo({ migrate, db: database.db, dialect, migrations }, recorded[position]!.to);
    expect(comparable(dialect, await stateOf(database.db, dialect))).toEqual(
      comparable(dialect, stateAfter(recorded.slice(0, position + 1))),
    );
  }

  test('from an empty database, each migration and its undoing give the recorded tables and rows', async () => {
    const { db, statements } = await TestDatabase.create(dialect);
    const moves = await record({ migrate, db, dialect, migrations }, statements, rowsAfter);
    expect(comparable(dialect, outcomesOf(moves))).toEqual(comparable(dialect, outcomesOf(recorded)));
  });

  test.each([1, 4, 9])(
    'a database to which the release applied %i migrations takes the rest',
    async (count) => {
      const database = await leftByRelease(dialect, recorded.slice(0, count));
      for (let position = count; position < migrations.length; position++) {
        await expectSameOutcome(database, position);
        await runAll(database.db, recorded[position]!.stored);
      }
    },
  );

  // Only MySQL commits in the middle of a migration. The release never ran on a server with lower-case names.
  if (dialect !== 'mysql' || mysqlServer.hasLowerCaseNames) return;

  const interruptions = recorded.flatMap(({ sent }, position) =>
    sent.flatMap((sql, at) => (/^(ALTER|RENAME|CREATE|DROP)/.test(sql) ? [[position, at + 1] as const] : [])),
  );
  const sample = interruptions.filter((_, at) => process.env.RELATA_EVERY_CASE ?? at % 25 === 12);

  test.each(sample)(
    'move %i, in which the release died after statement %i, is finished',
    async (position, count) => {
      const sent = recorded[position]!.sent.slice(0, count);
      await expectSameOutcome(await leftByRelease(dialect, recorded.slice(0, position), sent), position);
    },
  );
});

onDatabases(
  (dialect) => {
    const pairs: { migrations: Migration[]; moves: RecordedMove[] }[] = read('pairs');

    test.each(pairs)('random pair of models %# gives the recorded tables and rows', async (pair) => {
      const { db, statements } = await TestDatabase.create(dialect);
      const subject = { migrate, db, dialect, migrations: pair.migrations };
      const moves = await record(subject, statements, { step1: pair.moves[0]!.stored });
      expect(outcomesOf(moves)).toEqual(outcomesOf(pair.moves));
    });
  },
  ['sqlite'],
);
