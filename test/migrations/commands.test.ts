import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { answersFromFlags } from '../../src/cli/migrate/answer-flags';
import { askQuestion } from '../../src/cli/migrate/ask-questions';
import { codeChecksumOf } from '../../src/cli/migrate/load-migration';
import { TestDatabase } from '../support/databases';
import { folderWith, outputOf, relata, writeFiles } from '../support/processes';
import { ROOT } from '../support/shared';
import { modelFrom, questionsOf } from './support';

const modelWith = (members: string) => `import { buildModel, Key, Property, Required } from 'relata';
class Post { @Key() id!: number; ${members} }
export const model = buildModel({ entities: [Post] });`;

function projectWith(members: string) {
  const folder = folderWith({
    'model.ts': modelWith(members),
    'package.json': '{ "relata": { "model": "model.ts" } }',
  });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return { folder, migrate: (...args: string[]) => relata(folder, 'migrate', ...args) };
}

const fileOf = (folder: string, name: string) =>
  join(
    'migrations',
    readdirSync(join(folder, 'migrations')).find((file) => file.endsWith(`_${name}.ts`))!,
  );

test('from an empty folder to a second migration, and back', async () => {
  const { folder, migrate } = projectWith('@Required() title!: string;');
  const url = ['--url', 'sqlite:data/blog.db'];
  expect(migrate('add', 'init').status).toBe(0);
  expect(migrate('status', ...url)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/pending +init/),
  });
  expect(existsSync(join(folder, 'data'))).toBe(false);
  expect(migrate('up', ...url)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Applying init'),
  });
  const database = await TestDatabase.create('sqlite', join(folder, 'data/blog.db'));
  await database.run(`INSERT INTO "Post" VALUES (1, 'Hi')`);

  writeFiles(folder, {
    'model.ts': modelWith('@Required() heading!: string; @Required() isLive!: boolean;'),
  });
  expect(migrate('check').status).toBe(1);
  expect(migrate('add', 'headings')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--rename Post.title=Post.heading'),
  });
  expect(
    migrate('add', 'headings', '--rename', 'Post.title=Post.heading', '--fill', 'Post.isLive=false').status,
  ).toBe(0);

  // An application runs them from a minified bundle.
  const app = `import Database from 'better-sqlite3'; import { Kysely, SqliteDialect } from 'kysely'; import { migrate } from '${join(ROOT, 'dist/entry-points/migrations')}';
    import { migrations } from './migrations';
    const db = new Kysely({ dialect: new SqliteDialect({ database: new Database('data/blog.db') }) });
    migrate({ db, dialect: 'sqlite', migrations }).then(({ applied }) => console.log(applied.join()));`;
  buildSync({
    stdin: { contents: app, resolveDir: folder },
    bundle: true,
    minify: true,
    platform: 'node',
    packages: 'external',
    outfile: join(folder, 'app.cjs'),
  });
  expect(outputOf(process.execPath, ['app.cjs'], folder)).toBe('headings\n');
  expect(await database.rows('Post', 'heading', 'isLive')).toEqual([['Hi', 0]]);

  const file = fileOf(folder, 'headings');
  const text = readFileSync(join(folder, file), 'utf8');
  writeFiles(folder, { [file]: text.replace('value: false', 'value: true') });
  expect(migrate('up', ...url)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('edited after it was applied'),
  });
  writeFiles(folder, {
    [file]: Buffer.from(
      `\ufeff// Saved on Windows\n${text.replaceAll("'", '"')}`.replaceAll('\n', '\r\n'),
      'utf16le',
    ),
  });
  expect(migrate('down', ...url)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Drop Post.isLive, with its values.'),
  });
  expect(await database.rows('Post', 'title')).toEqual([['Hi']]);
});

test('two branches merge, and an existing database is baselined only if it matches', async () => {
  const { folder, migrate } = projectWith('');
  migrate('add', 'init');
  cpSync(join(folder, 'migrations'), join(folder, 'other'), { recursive: true });
  writeFiles(folder, { 'model.ts': modelWith('@Property() a?: string;') });
  migrate('add', 'a', '--dir', 'other');
  writeFiles(folder, { 'model.ts': modelWith('@Property() b?: string;') });
  migrate('add', 'b');
  rmSync(join(folder, 'other/index.ts'));
  cpSync(join(folder, 'other'), join(folder, 'migrations'), { recursive: true });
  writeFiles(folder, { 'model.ts': modelWith('@Property() a?: string; @Property() b?: string;') });
  expect(migrate('check')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('index.ts does not list'),
  });

  const database = await TestDatabase.create('sqlite', join(folder, 'old.db'));
  await database.run('CREATE TABLE "Post" ("id" INTEGER PRIMARY KEY, "a" TEXT)');
  expect(migrate('baseline', '--url', 'old.db')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nothing was marked'),
  });
  await database.run('ALTER TABLE "Post" ADD "b" TEXT');
  expect(migrate('baseline', '--url', 'old.db').status).toBe(0);
  expect(await database.rows('relata_migrations', 'position', 'name')).toEqual([
    [1, 'init'],
    [2, 'a'],
    [3, 'b'],
  ]);
});

test.each([
  ['int', '-5', -5, '5x'],
  ['bigint', '9007199254740993', 9007199254740993n, '1.5'],
  ['float', '1e3', 1000, ''],
  ['boolean', 'false', false, 'no'],
  ['decimal', '1.50', '1.50', '1,5'],
  ['datetime', '2030-01-31T12:00:00+01:00', new Date('2030-01-31T11:00:00Z'), '2030-02-30'],
  ['json', '{"a=b":1}', { 'a=b': 1 }, '{'],
  ['binary', '00ff', Buffer.from([0, 255]), 'f'],
])('--fill is read as %s', (type, text, value, wrong) => {
  const read = (given: string) =>
    answersFromFlags({ fill: [`Post.x=${given}`] }, modelFrom({ Post: { x: type } }));
  expect(read(text)).toEqual([{ fill: 'Post.x', value }]);
  expect(() => read(wrong)).toThrow('Post.x cannot be filled');
});

test('a question on a terminal is asked until the answer is good', async () => {
  const model = modelFrom({ Post: { stars: 'int' } });
  const [question] = questionsOf(modelFrom({ Post: {} }), model);
  const lines = ['', '9', '2', 'many', '2', '5'];
  const write = jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  const answer = await askQuestion(question!, model, async () => lines.shift()!).finally(() =>
    write.mockRestore(),
  );
  expect(answer).toEqual({ fill: 'Post.stars', value: 5 });
});

test("a function step's source is checksummed by its content", () => {
  const checksumOf = (code: string) => codeChecksumOf(join(folderWith({ 'step.ts': code }), 'step.ts'));
  const original = checksumOf("const step = { up: async db => { await db.run('a', n => n + 1) } }");
  expect(
    checksumOf(
      'const step = {\n up: async (db: any) => {\n // Why\n await db.run("a", (n) => (n + 1),);\n }, down() {} };',
    ),
  ).toBe(original);
  expect(checksumOf("const step = { up: async db => { await db.run('a', n => n - 1) } }")).not.toBe(original);
  expect(checksumOf("const step = { up: async db => { await db.run('b', n => n + 1) } }")).not.toBe(original);
});

test('an empty migration, a map, a history table of its own and a baseline up to a name', async () => {
  const withStates = (values: string) => `@Property({ type: 'string', values: [${values}] }) state?: string;`;
  const { folder, migrate } = projectWith(withStates("'a=b', 'new'"));
  const options = ['--url', 'sqlite:shop.db', '--table', 'shop_history'];
  migrate('add', 'init');
  expect(migrate('add', 'by-hand', '--empty').stdout).toContain('Add steps of your own');
  writeFiles(folder, { 'model.ts': modelWith(withStates("'new', 'c=d'")) });
  expect(migrate('add', 'states', '--map', 'Post.state:a=b=c=d').stdout).toContain(
    "Replace 'a=b' with 'c=d'",
  );

  const database = await TestDatabase.create('sqlite', join(folder, 'shop.db'));
  await database.run(
    `CREATE TABLE "Post" (id INTEGER PRIMARY KEY, state TEXT CHECK (state IN ('a=b', 'new')))`,
  );
  await database.run(`INSERT INTO "Post" VALUES (1, 'a=b')`);
  expect(migrate('baseline', '--to', 'init', ...options).stdout).toContain('Marked 1 migration');
  expect(migrate('up', '--lock-timeout', 'soon', ...options)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('whole number'),
  });
  expect(
    migrate('up', '--online', '--lock-timeout', '500', '--lock-attempts', '3', ...options).stdout,
  ).toContain('Applied 2 migrations');
  expect([await database.rows('Post', 'state'), await database.count('shop_history')]).toEqual([
    [['c=d']],
    3,
  ]);
});
