import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ModelError } from 'relata';
import { migrate, type Migration } from 'relata/migrations';
import { migrationScript } from '../../src/migrations/run/script';
import { onDatabases, TestDatabase } from '../support/databases';
import { CONVERSION_ANSWERS, convertingModel } from './conversions';
import { answersFor, modelOf, randomPair } from './random-models';
import { contentsOf, failureOf, modelFrom, plan, Project } from './support';

const before = modelFrom(
  {
    Tag: { posts: '[Post]' },
    Post: {
      title: ['string(80)', { default: 'x' }],
      stars: 'string?',
      old: ['int', { default: 1 }],
      tag: 'Tag?',
    },
  },
  (entity) => entity('Tag').property('id').valueGeneratedNever(),
);
const after = modelFrom(
  {
    Tag: { posts: '[Article]' },
    Article: { heading: 'string(40)', stars: 'int?', slug: ['string(40)', { unique: true }], tags: '[Tag]' },
  },
  (entity) => entity('Tag').hasData({ id: 9 }),
);
const first = plan([], before);
const second = plan(
  [first],
  after,
  { rename: 'Post', to: 'Article' },
  { rename: 'Post.title', to: 'Article.heading' },
  { drop: 'Post.old' },
  { noRows: 'Article.heading' },
  { noRows: 'Article.stars' },
  { fill: 'Article.slug', sql: 'lower(heading)' },
);
const migrations = [first, second];
const rowsWith = (stars: string) => [
  'INSERT INTO "Tag" VALUES (1)',
  `INSERT INTO "Post" VALUES (1, 'Hi', '${stars}', 1, 1)`,
];

/** Runs a script on one connection, up to its first error. */
function runScript({ db }: TestDatabase, script: string) {
  return db.connection().execute(async (connection) => {
    const run = (sql: string) =>
      connection.executeQuery({ sql, parameters: [], query: { kind: 'RawNode' } } as never);
    try {
      for (const statement of `${script}\n`.split(/;\n+/).filter(Boolean)) await run(statement);
    } finally {
      await run('ROLLBACK').catch(() => {});
    }
  });
}

onDatabases((dialect) => {
  test('a script does what migrate does, and keeps the history', async () => {
    const project = await Project.start(dialect, before, ...rowsWith('5'));
    const original = await contentsOf(project.database);
    project.migrations.push(second);
    await project.migrate();

    const database = await TestDatabase.create(dialect);
    await runScript(database, await migrationScript({ dialect, migrations, to: first.name }));
    for (const row of rowsWith('5')) await database.run(row);
    const script = await migrationScript({ dialect, migrations, from: first.name });
    await runScript(database, script);
    expect(await contentsOf(database)).toEqual(await contentsOf(project.database));
    expect((await migrate({ db: database.db, dialect, migrations })).applied).toEqual([]);
    await runScript(
      database,
      await migrationScript({ dialect, migrations, from: second.name, to: first.name }),
    );
    expect((await contentsOf(database)).tables).toEqual(original.tables);
    await expect(runScript(database, await migrationScript({ dialect, migrations }))).rejects.toMatchObject({
      message: expect.stringContaining('not at the start'),
    });
  });

  test('a script stops at a value that does not convert', async () => {
    const { database } = await Project.start(dialect, before, ...rowsWith('abc'));
    await expect(
      runScript(database, await migrationScript({ dialect, migrations, from: first.name })),
    ).rejects.toMatchObject({ message: expect.stringContaining('Article.stars') });
    expect(await database.rows('Post', 'stars')).toEqual([['abc']]);
  });
});

test('a script cannot hold a function step', async () => {
  const withCode: Migration = {
    ...first,
    steps: [...first.steps, { kind: 'function', name: 'import', up() {} }],
  };
  expect(
    (await failureOf(() => migrationScript({ dialect: 'sqlite', migrations: [withCode] }))).message,
  ).toContain("function step 'import'");
});

describe('SQL Server', () => {
  test('gets the script that was parsed', async () => {
    expect(await migrationScript({ dialect: 'sqlserver', migrations })).toMatchSnapshot();
  });

  // SQLSERVER_SCRIPTS names a folder that gets the scripts of many more pairs, to give to a parser.
  test('gets a script there and back for each pair of models that it can create', async () => {
    const folder = process.env.SQLSERVER_SCRIPTS;
    const converting = plan([], convertingModel(0));
    const histories = [
      migrations,
      [converting, plan([converting], convertingModel(1), ...CONVERSION_ANSWERS)],
    ];
    for (let seed = 1; seed <= (folder ? 300 : 10); seed++) {
      const [old, side] = randomPair(seed);
      const [init, model] = [plan([], modelOf(old!)), modelOf(side!)];
      const answers = answersFor([init], model, old!, side!);
      if (answers) histories.push([init, plan([init], model, ...answers)]);
    }
    const scripts = [];
    for (const history of histories) {
      const options = { dialect: 'sqlserver', migrations: history } as const;
      try {
        scripts.push(
          await migrationScript(options),
          await migrationScript({ ...options, from: 'step2', to: null }),
        );
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
      }
    }
    expect(scripts.length).toBeGreaterThan(6);
    expect(scripts.filter((script) => /undefined|\[object/.test(script))).toEqual([]);
    if (folder) mkdirSync(folder, { recursive: true });
    if (folder) scripts.forEach((script, position) => writeFileSync(join(folder, `${position}.sql`), script));
  });
});
