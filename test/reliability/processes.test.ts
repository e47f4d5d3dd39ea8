import { join } from 'node:path';
import { onDatabases, TestDatabase, type DialectName } from '../support/databases';
import { folderWith, outputOf, run } from '../support/processes';

const argsOf = (task: string, { dialect, address }: TestDatabase) => [
  '--expose-gc',
  join(__dirname, 'child.cjs'),
  task,
  dialect,
  address,
];

async function databaseWithSchema(dialect: DialectName) {
  const database = await TestDatabase.create(dialect, join(folderWith(), 'data.sqlite'));
  outputOf(process.execPath, argsOf('create', database));
  return database;
}

onDatabases((dialect) => {
  test('a process that is killed at any statement of a save leaves all of it or none', async () => {
    const database = await databaseWithSchema(dialect);
    const counts: string[] = [];
    for (let statement = 1; counts.at(-1) !== '1 2500' && statement < 20; statement++) {
      const { status } = run(process.execPath, [...argsOf('die', database), String(statement)]);
      expect(status).toBeNull();
      counts.push(`${await database.count('Diary')} ${await database.count('Page')}`);
    }
    expect(counts.length).toBeGreaterThan(4);
    expect(counts).toEqual([...counts.slice(1).fill('0 0'), '1 2500']);
  });

  test('instants and dates are the same whatever the time zones of the writer and the reader', async () => {
    const database = await databaseWithSchema(dialect);
    const zones = ['America/Los_Angeles', 'Pacific/Kiritimati'];
    for (const TZ of zones) outputOf(process.execPath, argsOf('write', database), undefined, { TZ });
    for (const TZ of [...zones, 'UTC']) {
      const pages = JSON.parse(outputOf(process.execPath, argsOf('read', database), undefined, { TZ }));
      expect(pages).toEqual(zones.map(() => ['2024-03-10T02:30:00.123Z', '2024-03-10']));
    }
  });
});

test('a finished session, and a model whose classes were reloaded, are garbage-collected', async () => {
  const collected = JSON.parse(
    outputOf(process.execPath, argsOf('leak', await TestDatabase.create('sqlite'))),
  );
  expect(collected).toEqual([true, true, true, true, true]);
});
