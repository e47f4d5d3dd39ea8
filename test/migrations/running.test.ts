import { join } from 'node:path';
import { sql, type Kysely } from 'kysely';
import { ModelError } from 'relata';
import {
  migrate,
  planMigration,
  verifySchema,
  type Migration,
  type MigrationProgress,
  type Step,
} from 'relata/migrations';
import { onDatabases, SERVERS, TestDatabase, uniqueName } from '../support/databases';
import { folderWith } from '../support/processes';
import {
  contentsOf,
  definitionsOf,
  failureOf,
  modelFrom,
  named,
  plan,
  Project,
  type Member,
} from './support';

const postWith = (members: Record<string, Member>) => modelFrom({ Post: { title: 'string', ...members } });
const withSteps = (migration: Migration, change: (steps: readonly Step[]) => Step[]): Migration => ({
  ...migration,
  steps: change(migration.steps),
});
const init = named('init', [], postWith({}));
const [left, right] = ['left', 'right'].map((name) => named(name, [init], postWith({ [name]: 'int?' }))) as [
  Migration,
  Migration,
];

test.each<[string, Parameters<typeof modelFrom>[0], object[], string]>([
  ['add the same property', { Post: { title: 'string', left: 'string?' } }, [], 'both change Post.left'],
  [
    'rename the type that the other adds to',
    { Article: { title: 'string' } },
    [{ rename: 'Post', to: 'Article' }],
    'Post.left',
  ],
  [
    'use the same column',
    { Post: { title: 'string', other: ['int?', { column: 'left' }] } },
    [],
    'Post.left and Post.other would share the column',
  ],
])('branches that %s clash', async (_, classes, answers, text) => {
  const other = named('other', [init], modelFrom(classes), ...(answers as never[]));
  const error = await failureOf(() => planMigration([init, left, other], postWith({}), { name: 'next' }));
  expect(error).toMatchObject({ code: 'branches-clash', message: expect.stringContaining(text) });
  expect(error.message).toContain('other was planned without left');
});

test('a branch may not drop a name that the other has given to other data', async () => {
  const both = named('both', [], postWith({ draft: 'string' }));
  const promote = named(
    'promote',
    [both],
    postWith({}),
    { drop: 'Post.title' },
    { rename: 'Post.draft', to: 'Post.title' },
  );
  const tidy = named('tidy', [both], modelFrom({ Post: { draft: 'string' } }), { drop: 'Post.title' });
  for (const order of [
    [promote, tidy],
    [tidy, promote],
  ]) {
    const error = await failureOf(() => planMigration([both, ...order], postWith({}), { name: 'next' }));
    expect(error).toMatchObject({
      code: 'branches-clash',
      message: expect.stringContaining('both drop or rename Post.title'),
    });
  }
});

onDatabases((dialect) => {
  const run = ({ db }: Pick<TestDatabase, 'db'>, migrations: Migration[], more = {}) =>
    migrate({ db, dialect, migrations, ...more });
  const quoted = (text: string) => (dialect === 'mysql' ? text.replaceAll('"', '`') : text);

  test('a run applies what is pending, tells its progress, and goes back to any migration or to none', async () => {
    const database = await TestDatabase.create(dialect);
    const events: MigrationProgress[] = [];
    expect(
      await run(database, [init, left], { onProgress: (event: MigrationProgress) => events.push(event) }),
    ).toEqual({ applied: ['init', 'left'], undone: [] });
    expect(events.map(({ kind }) => kind).join(' ')).toBe(
      'started statement finished started statement finished',
    );
    expect(await run(database, [init, left])).toEqual({ applied: [], undone: [] });
    expect(await run(database, [init, left], { to: null })).toEqual({
      applied: [],
      undone: ['left', 'init'],
    });
    expect(await definitionsOf(database)).toEqual([]);
    expect((await failureOf(() => run(database, [init], { to: 'int' }))).message).toContain(
      "Did you mean 'init'?",
    );
  });

  test('branches merge, and an older migration that arrives late is applied', async () => {
    const database = await TestDatabase.create(dialect);
    await run(database, [init, right]);
    const merged = postWith({ left: 'int?', right: 'int?' });
    expect(planMigration([init, left, right], merged, { name: 'none' })).toBeUndefined();
    const model = postWith({ first: 'int?', right: 'int?' });
    const all = [
      init,
      left,
      right,
      named('last', [init, left, right], model, { rename: 'Post.left', to: 'Post.first' }),
    ];
    const late: string[] = [];
    const onProgress = (event: MigrationProgress) =>
      event.kind === 'started' && event.isLate && late.push(event.migration);
    expect((await run(database, all, { onProgress })).applied).toEqual(['left', 'last']);
    expect(late).toEqual(['left']);
    expect(await verifySchema({ model, db: database.db, dialect })).toEqual([]);
    expect((await run(database, all, { to: 'left' })).undone).toEqual(['last', 'right']);
    expect((await definitionsOf(database))[0]!.columns.map(({ name }) => name)).toEqual([
      'id',
      'left',
      'title',
    ]);
  });

  test('formatting an applied migration changes nothing, but an edit or a missing migration is refused', async () => {
    const database = await TestDatabase.create(dialect);
    const withSql = (up: string) => withSteps(left, (steps) => [...steps, { kind: 'sql', up: quoted(up) }]);
    await run(database, [init, withSql(`UPDATE "Post" SET "title" = 'a  b'`)]);
    const reordered = JSON.parse(JSON.stringify(init), (_, value) =>
      value?.constructor.name === 'Object' ? Object.fromEntries(Object.entries(value).reverse()) : value,
    );
    await run(database, [reordered, withSql(`UPDATE "Post" -- all\r\n  SET "title"='a  b';`)]);
    expect(
      (await failureOf(() => run(database, [init, withSql(`UPDATE "Post" SET "title" = 'a b'`)]))).code,
    ).toBe('edited-migration');
    expect(
      (
        await failureOf(() =>
          run(database, [JSON.parse(JSON.stringify(init).replaceAll('title', 'name')), left]),
        )
      ).migration,
    ).toBe('init');
    expect((await failureOf(() => run(database, [init]))).code).toBe('unknown-migration');
  });

  test('all that is wrong with the migrations is found before any statement', async () => {
    const database = await TestDatabase.create(dialect);
    const unseeded = modelFrom(
      { Blog: {}, Post: { title: 'string', blog: 'Blog?', blogId: 'int?' } },
      (entity) => entity('Post').hasData({ id: 1, title: '', blogId: 9 }),
    );
    await expect(run(database, [init, plan([init], unseeded)])).rejects.toThrow(ModelError);
    expect((await failureOf(() => run(database, [left, init]))).message).toContain('oldest first');
    expect(database.statements).toEqual([]);
    expect(
      (await failureOf(() => database.db.transaction().execute((db) => run({ db }, [init])))).message,
    ).toContain('cannot be a transaction');
    expect((await failureOf(() => run(database, [init, withSteps(left, () => [])]))).message).toContain(
      'does not list this step',
    );
    expect(
      (
        await failureOf(() =>
          run(database, [
            init,
            withSteps(left, (steps) => [...steps, { kind: 'sql', up: { sqlserver: 'SELECT 1' } }]),
          ]),
        )
      ).message,
    ).toContain(`no SQL for ${dialect}`);
    expect(await definitionsOf(database)).toEqual([]);
  });

  test('two applications share a schema, each with a history table of its own', async () => {
    const database = await TestDatabase.create(dialect);
    const shop = [named('init', [], modelFrom({ Product: {} }))];
    await run(database, [init]);
    expect((await run(database, shop, { table: 'shop history' })).applied).toEqual(['init']);
    expect([await database.count('shop history'), await database.count('relata_migrations')]).toEqual([1, 1]);
    for (const wrong of [
      { table: '' },
      { table: 'product' },
      { lockTimeout: 0 },
      { lockAttempts: 1.5 },
      { online: 'yes' },
    ]) {
      expect((await failureOf(() => run(database, shop, wrong))).code).toBe('invalid-option');
    }
  });

  test('with allowUnknown, old code starts on a newer database, but changes nothing there', async () => {
    const database = await TestDatabase.create(dialect);
    await run(database, [init, left]);
    expect(await run(database, [init], { allowUnknown: true })).toEqual({ applied: [], undone: [] });
    expect((await failureOf(() => run(database, [init, right], { allowUnknown: true }))).code).toBe(
      'unknown-migration',
    );
  });

  test('a database that has its tables is sent to baseline', async () => {
    const database = await TestDatabase.create(dialect);
    await database.storeFor(postWith({})).createSchema();
    expect((await failureOf(() => run(database, [init]))).message).toContain('run relata migrate baseline');
  });

  test('steps of your own run before, among or after the planned ones', async () => {
    const project = await Project.start(
      dialect,
      postWith({ name: 'string?' }),
      `INSERT INTO "Post" VALUES (1, 'a', 'Ada L'), (2, 'b', 'Bob M'), (3, 'c', NULL)`,
    );
    const model = postWith({ first: ['string', { unique: true }] });
    const planned = project.add(model, { drop: 'Post.name' }, { noRows: 'Post.first' });
    const split: Step = {
      kind: 'function',
      name: 'split names',
      async up(db: Kysely<any>) {
        for (const { id, name } of await db.selectFrom('Post').select(['id', 'name']).execute()) {
          await db
            .updateTable('Post')
            .set({ first: name.split(' ')[0] })
            .where('id', '=', id)
            .execute();
        }
      },
      down: (db: Kysely<any>) =>
        db
          .updateTable('Post')
          .set({ name: sql.ref('first') })
          .execute(),
    };
    project.migrations[1] = withSteps(planned, (steps) => [
      { kind: 'sql', up: quoted('DELETE FROM "Post" WHERE "name" IS NULL') },
      ...steps.slice(0, -1),
      split,
      steps.at(-1)!,
      {
        kind: 'sql',
        up: { [dialect]: [quoted('CREATE TABLE "Extra" ("a" int)')] },
        down: quoted('DROP TABLE "Extra"'),
      },
    ]);
    await project.migrate();
    expect(await project.rows('Post', 'id', 'first')).toEqual([
      [1, 'Ada'],
      [2, 'Bob'],
    ]);
    expect(await verifySchema({ model, db: project.database.db, dialect })).toEqual([]);
    await project.back();
    expect(await project.rows('Post', 'id', 'name')).toEqual([
      [1, 'Ada'],
      [2, 'Bob'],
    ]);
    expect(await definitionsOf(project.database)).toHaveLength(1);
  });

  test('after a step fails, the migration runs once the step is fixed', async () => {
    const database = await TestDatabase.create(dialect);
    const ending = (up: string) => [
      init,
      withSteps(left, (steps) => [...steps, { kind: 'sql', up: quoted(up) }]),
    ];
    const error = await failureOf(() => run(database, ending('UPDATE "Post" SET "lift" = 1')));
    expect(error).toMatchObject({ code: 'migration-failed', migration: 'left', cause: expect.anything() });
    expect(error.message).toContain(dialect === 'mysql' ? 'partly done' : 'Nothing of it was changed');
    expect((await run(database, ending('UPDATE "Post" SET "left" = 1'))).applied).toEqual(['left']);
    expect((await run(database, ending('UPDATE "Post" SET "left" = 1'))).applied).toEqual([]);
  });

  test('of two runs at once, one waits', async () => {
    const database = await TestDatabase.create(dialect, join(folderWith(), 'both.db'));
    const slow = withSteps(left, (steps) => [
      ...steps,
      { kind: 'function', name: 'wait', up: () => new Promise((resolve) => setTimeout(resolve, 100)) },
    ]);
    const results = await Promise.all(
      [database.db, database.connect(), database.db].map((db) => run({ db }, [init, slow])),
    );
    expect(results.flatMap(({ applied }) => applied).sort()).toEqual(['init', 'left']);
  });

  test('indexes, triggers, views and columns that relata did not make survive', async () => {
    const logging = `INSERT INTO "Log" VALUES (NEW."title")`;
    const trigger = {
      sqlite: [`CREATE TRIGGER logged AFTER INSERT ON "Post" BEGIN ${logging}; END`],
      mysql: [`CREATE TRIGGER logged AFTER INSERT ON "Post" FOR EACH ROW ${logging}`],
      postgres: [
        `CREATE FUNCTION log() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN INSERT INTO "Log" VALUES ('c'); RETURN NEW; END$$`,
        'CREATE TRIGGER logged AFTER INSERT ON "Post" FOR EACH ROW WHEN (NEW."stars" > 0) EXECUTE FUNCTION log()',
      ],
    }[dialect];
    const project = await Project.start(
      dialect,
      postWith({ stars: 'int?', old: 'int?' }),
      `INSERT INTO "Post" VALUES (9, 'a', 5, 1)`,
      'ALTER TABLE "Post" ADD COLUMN "mine" int DEFAULT 7',
      'CREATE TABLE "Log" ("text" varchar(9))',
      'CREATE INDEX by_stars ON "Post" ("stars")',
      'CREATE INDEX by_old ON "Post" ("old")',
      'CREATE VIEW starred AS SELECT p."title", p."stars" FROM "Post" p JOIN "Post" ON "Post"."id" = p."id"',
      'CREATE VIEW titles AS SELECT * FROM starred',
      ...trigger,
    );
    const model = modelFrom({ Article: { heading: 'string', stars: 'bigint' } });
    project.add(
      model,
      { rename: 'Post', to: 'Article' },
      { rename: 'Post.title', to: 'Article.heading' },
      { noRows: 'Article.stars' },
      { drop: 'Post.old' },
    );
    await project.migrate();
    await project.database.run(`INSERT INTO "Article" ("heading", "stars") VALUES ('c', 1)`);
    expect(await project.rows('Log', 'text')).toEqual([['c']]);
    expect(await project.database.count('titles')).toBe(2);
    expect(await project.rows('Article', 'mine')).toEqual([[7], [7]]);
    expect(
      (await definitionsOf(project.database)).find(({ name }) => /^article$/i.test(name))!.indexes,
    ).toMatchObject([{ name: 'by_stars' }]);

    const before = await contentsOf(project.database);
    project.add(modelFrom({ Article: { stars: 'bigint?' } }), { drop: 'Article.heading' });
    expect((await failureOf(() => project.migrate())).code).toBe('migration-failed');
    expect(await contentsOf(project.database)).toEqual(before);
  });

  test("a database's own check of allowed values is replaced, and its other checks on columns are kept", async () => {
    const films = (values: string[], stars: string) =>
      modelFrom({
        Film: { id: ['int', { generated: false }], rating: ['string(4)?', { values, default: 'G' }], stars },
      });
    const project = await Project.start(
      dialect,
      films(['G', "R's"], 'int?'),
      'DROP TABLE "Film"',
      `CREATE TABLE "Film" ("id" int NOT NULL PRIMARY KEY,
        "rating" varchar(4) DEFAULT 'G' CHECK ("rating" IN ('R''s', 'G')), "stars" int CHECK ("stars" > 0))`,
    );
    project.add(films(['G', "R's", 'X'], 'bigint'), { noRows: 'Film.stars' });
    await project.migrate();
    const insert = (values: string) => project.database.run(`INSERT INTO "Film" VALUES (${values})`);
    await insert("1, 'X', 1");
    await project.database.run('INSERT INTO "Film" ("id", "stars") VALUES (2, 1)');
    await expect(insert("3, 'Z', 1")).rejects.toBeDefined();
    await expect(insert("4, 'G', 0")).rejects.toBeDefined();
    expect(await project.rows('Film', 'id', 'rating')).toEqual([
      [1, 'X'],
      [2, 'G'],
    ]);
  });

  test("a database's own names for constraints are found, and its rules beyond the model are kept", async () => {
    const blogging = (blog: string, unique: boolean) =>
      modelFrom({ Blog: {}, Post: { slug: [unique ? 'string(9)' : 'string(20)', { unique }], blog } });
    const project = await Project.start(
      dialect,
      blogging('Blog?', true),
      'DROP TABLE "Post"',
      `CREATE TABLE "Post" ("id" ${{ sqlite: 'INTEGER PRIMARY KEY AUTOINCREMENT', postgres: 'serial PRIMARY KEY', mysql: 'int PRIMARY KEY AUTO_INCREMENT' }[dialect]},
        "slug" varchar(9) ${{ sqlite: 'COLLATE NOCASE', postgres: 'COLLATE "C"', mysql: "COLLATE utf8mb4_bin COMMENT 'short'" }[dialect]} NOT NULL UNIQUE, "blogId" int,
        CHECK ("slug" <> ''), FOREIGN KEY ("blogId") REFERENCES "Blog" ("id") ON UPDATE CASCADE)`,
    );
    const postOf = async () => (await definitionsOf(project.database))[1]!;
    const { collation, comment } = (await postOf()).columns[2]!;
    project.add(blogging('Blog', false), { noRows: 'Post.blog' });
    await project.migrate();
    const post = await postOf();
    expect(post).toMatchObject({
      uniqueConstraints: [],
      checks: [{}],
      foreignKeys: [{ onDelete: 'CASCADE', onUpdate: 'CASCADE' }],
    });
    expect(post.indexes.filter(({ isUnique }) => isUnique)).toEqual([]);
    expect([post.columns[2]!.collation, post.columns[2]!.comment]).toEqual([collation, comment]);
  });
});

onDatabases((dialect) => {
  test('a table moves between schemas, and withSchema() has a history of its own', async () => {
    const project = await Project.start(dialect, postWith({}), `INSERT INTO "Post" VALUES (1, 'a')`);
    const { database } = project;
    const [other, tenant] = [uniqueName(), uniqueName()];
    for (const schema of [other, tenant]) database.dropSchemaAfterTest(schema);
    project.add(modelFrom({ Post: { title: 'string' } }, (entity) => entity('Post').toTable('posts', other)));
    await project.migrate();
    expect(await database.run(`SELECT * FROM ${other}.posts`)).toEqual([{ id: 1, title: 'a' }]);
    await project.back();
    expect(await database.count('Post')).toBe(1);
    expect(
      (await migrate({ db: database.db.withSchema(tenant), dialect, migrations: [init, left] })).applied,
    ).toEqual(['init', 'left']);
    expect(await database.run(`SELECT "left" FROM ${tenant}."Post"`)).toEqual([]);
  });
}, SERVERS);

describe('on SQLite', () => {
  const blogging = (url: string) => modelFrom({ Blog: { url }, Post: { blog: 'Blog' } });
  const start = () =>
    Project.start(
      'sqlite',
      blogging('string?'),
      `INSERT INTO "Blog" VALUES (1, 'a')`,
      'INSERT INTO "Post" VALUES (1, 1)',
    );

  test('a transaction that Kysely does not know of is refused, since a rebuild in it would cascade', async () => {
    const project = await start();
    project.add(blogging('string'), { noRows: 'Blog.url' });
    await project.database.run('BEGIN');
    expect((await failureOf(() => project.migrate())).message).toContain('inside a transaction');
    expect(await project.database.count('Post')).toBe(1);
  });

  test('a step that leaves orphans is rolled back, and foreign keys are on again afterwards', async () => {
    const project = await start();
    project.migrations[1] = withSteps(project.add(blogging('string'), { noRows: 'Blog.url' }), (steps) => [
      ...steps,
      { kind: 'sql', up: 'DELETE FROM "Blog"' },
    ]);
    expect((await failureOf(() => project.migrate())).message).toContain(
      '1 row of Post with no matching principal',
    );
    expect(await project.database.count('Blog')).toBe(1);
    expect(await project.database.run('PRAGMA foreign_keys')).toEqual([{ foreign_keys: 1 }]);
  });
});
