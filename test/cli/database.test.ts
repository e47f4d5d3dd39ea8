import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectWith, runSource } from '../reflection/projects';
import { onDatabases, SERVERS, TestDatabase, uniqueName } from '../support/databases';
import { relata, run, writeFiles } from '../support/processes';
import { ROOT } from '../support/shared';

const MODEL = `import { buildModel, Key, Property } from 'relata';
class Note { @Key() @Property({ type: 'int' }) id!: number; @Property({ type: 'string' }) body?: string; }
export const model = buildModel({ entities: [Note] });`;

const folder = projectWith({
  'src/model.ts': MODEL,
  'package.json': JSON.stringify({ relata: { model: 'src/model.ts' } }),
});

function withUrl(url: string, cwd: string, ...args: string[]) {
  return run(process.execPath, [join(ROOT, 'dist', 'cli', 'main.js'), ...args], cwd, { DATABASE_URL: url });
}

onDatabases((dialect) => {
  test('verify lists the findings, and exits with 1 only for an error', async () => {
    const database = await TestDatabase.create(dialect, join(folder, 'notes.db'));
    await database.storeFor(runSource(MODEL).model).createSchema();
    await database.run('ALTER TABLE "Note" ADD x int');
    expect(withUrl(database.address, join(folder, 'src'), 'verify')).toEqual({
      status: 0,
      stdout:
        'warning extra-column\n  Note.x is not in the model. relata neither reads nor writes it.\n\n0 errors, 1 warning.\n',
      stderr: '',
    });
    await database.run('ALTER TABLE "Note" DROP COLUMN body');
    const { status, stdout } = withUrl(
      'sqlite:other.db',
      folder,
      'verify',
      'src/model.ts',
      '--url',
      database.address,
      '--json',
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)[0]).toMatchObject({ severity: 'error', table: 'Note', column: 'body' });
  });
});

onDatabases((dialect) => {
  test('a refused login is one line, with no password', async () => {
    const url = new URL((await TestDatabase.create(dialect)).address);
    // A server that trusts local connections accepts any password, but not any user.
    url.username = 'nobody';
    url.password = 'hunter2%40x';
    const { status, stdout, stderr } = relata(folder, 'verify', '--url', url.href);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^error: Cannot connect to \w+:\/\/.*\n$/);
    expect(stderr).not.toMatch('hunter2');
  });
}, SERVERS);

onDatabases(() => {
  test("every command works in the URL's schema, with the settings for a pooler too", async () => {
    // The connection's own schema has the same table, and must be left alone.
    const database = await TestDatabase.create('postgres');
    await database.run('CREATE TABLE "Note" (id int PRIMARY KEY, body text, other int)');
    const schema = uniqueName();
    database.dropSchemaAfterTest(schema);
    const dir = ['--dir', schema];
    const command = (...args: string[]) =>
      withUrl(`${database.address}&schema=${schema}&pgbouncer=true`, folder, ...args);
    const tables = async () =>
      (await database.run(`SELECT tablename FROM pg_tables WHERE schemaname = '${schema}' ORDER BY 1`))
        .map(Object.values)
        .flat();
    expect(command('migrate', 'add', 'init', ...dir).status).toBe(0);

    expect(command('migrate', 'status', ...dir).stdout).toMatch(/^pending/);
    expect(command('migrate', 'baseline', ...dir).stderr).toMatch('missing-table');
    expect(command('scaffold', '--out', `${schema}-out`).stderr).toMatch(`${schema} does not exist`);
    expect(await database.run(`SELECT FROM pg_namespace WHERE nspname = '${schema}'`)).toEqual([]);

    expect(command('migrate', 'up', ...dir).stdout).toMatch(`?schema=${schema}.`);
    expect(await tables()).toEqual(['Note', 'relata_migrations']);
    expect(command('verify').stdout).toBe('The database matches the model.\n');
    expect(command('scaffold', '--out', `${schema}-out`).status).toBe(0);
    expect(readFileSync(join(folder, `${schema}-out/note.ts`), 'utf8')).not.toMatch(/other|schema/);

    await database.run(`DROP TABLE ${schema}.relata_migrations`);
    expect(command('migrate', 'baseline', ...dir).stdout).toMatch('Marked 1 migration');
    expect(command('migrate', 'down', ...dir).status).toBe(0);
    expect(await tables()).toEqual(['relata_migrations']);
    expect(await database.count('Note')).toBe(0);
  });
}, ['postgres']);

test.each([
  ['--ulr=postgres://me:hunter2@localhost/db'],
  ['mysql://me:hunter2@localhost/db?password=hunter2&sslpassword=hunter2'],
])('a URL in the wrong place is not printed with its password: %s', (argument) => {
  const { status, stderr } = relata(folder, 'verify', argument);
  expect(status).toBe(2);
  expect(stderr).toMatch('me:***@localhost');
  expect(stderr).not.toMatch('hunter2');
});

test.each([
  'verify',
  'scaffold --out out',
  'migrate up',
  'migrate down',
  'migrate status',
  'migrate baseline',
])('%s takes --env-file, and does not fall back on the environment', (command) => {
  writeFiles(folder, { 'empty.env': 'PORT=80' });
  expect(withUrl('other.db', folder, ...command.split(' '), '--env-file', 'empty.env')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching('empty.env does not set DATABASE_URL'),
  });
});

test('--url wins over --env-file, which wins over the environment', () => {
  writeFiles(folder, { '.env': 'DATABASE_URL="sqlite:from-file.db"' });
  const scaffold = ['scaffold', '--out', 'out', '--env-file', '.env'];
  expect(withUrl('other.db', folder, ...scaffold).stderr).toMatch('from-file.db');
  expect(withUrl('other.db', folder, ...scaffold, '--url', 'from-flag.db').stderr).toMatch('from-flag.db');
});

test('verify neither makes a missing SQLite file nor changes one that is no database', () => {
  expect(relata(folder, 'verify', '--url', 'sqlite:typo.db').stderr).toBe(
    'error: There is no SQLite file called typo.db.\n',
  );
  expect(existsSync(join(folder, 'typo.db'))).toBe(false);
  expect(relata(folder, 'verify', '--url', 'src/model.ts').stderr).toMatch(
    /^error: Cannot connect to src\/model.ts: .*not a database/,
  );
  expect(readFileSync(join(folder, 'src/model.ts'), 'utf8')).toBe(MODEL);
});

test("package.json's defaults serve every command, and a mistake in them is named", () => {
  expect(relata(folder, 'explain', 'Note').status).toBe(0);
  writeFiles(folder, {
    'other/package.json': '{ "relata": { "modle": "x.ts" } }',
    'none/package.json': '{}',
  });
  expect(relata(join(folder, 'other'), 'show').stderr).toMatch(/no setting called modle.*model/);
  expect(relata(join(folder, 'none'), 'show')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching('package.json'),
  });
});
