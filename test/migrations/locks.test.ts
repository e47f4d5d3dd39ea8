// A migration beside a running application: it sees every row, keeps what is committed, and does not hold writers up.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { planMigration, type MigrationProgress } from 'relata/migrations';
import { driver, onDatabases, onServers, TestDatabase } from '../support/databases';
import { folderWith } from '../support/processes';
import {
  definitionsOf,
  failureOf,
  intercepted,
  modelFrom,
  openTransaction,
  Project,
  type Member,
} from './support';

const posts = (members: Record<string, Member> = {}) =>
  modelFrom({ Post: { title: 'string(9)', ...members } });
const indexed = modelFrom({ Post: { title: 'string(9)', stars: 'int?' } }, (entity) =>
  entity('Post').hasIndex('stars'),
);
const tagged = (post: Record<string, Member>) => modelFrom({ Tag: { posts: '[Post]' }, Post: post });

onServers((dialect) => {
  test('a row that is committed while the migration waits is checked', async () => {
    const project = await Project.start(
      dialect,
      tagged({ tags: '[Tag]' }),
      'INSERT INTO "Tag" VALUES (1), (2)',
      'INSERT INTO "Post" VALUES (1)',
      'INSERT INTO "PostTag" VALUES (1, 1)',
    );
    const commit = await openTransaction(project.database, 'INSERT INTO "PostTag" VALUES (1, 2)');
    project.add(tagged({ tag: 'Tag?' }), { noRows: 'Post.tag' });
    const [error] = await Promise.all([failureOf(() => project.migrate()), sleep(300).then(commit)]);
    expect(error.blocked).toMatchObject([{ about: 'Post.tag', reason: 'duplicate' }]);
    expect(await project.database.count('PostTag')).toBe(2);
  });

  test('it lets the application through while it waits, says so, and gives up with nothing changed', async () => {
    const project = await Project.start(dialect, posts());
    const commit = await openTransaction(project.database, 'SELECT * FROM "Post"');
    project.add(posts({ stars: 'int?' }));
    const run = failureOf(() => project.migrate(undefined, { lockTimeout: 100, lockAttempts: 2 }));
    await sleep(50);
    await project.database.run(`INSERT INTO "Post" VALUES (1, 'through')`);
    expect(await run).toMatchObject({
      code: 'migration-failed',
      message: expect.stringMatching(/2 attempts of 100 ms.*\nNothing of it was changed/),
    });
    expect(project.events.filter(({ kind }) => kind === 'retrying')).toMatchObject([
      { migration: 'step2', attempt: 2 },
    ]);

    const onProgress = (event: MigrationProgress) =>
      event.kind === 'retrying' && event.attempt === 2 && void commit();
    expect((await project.migrate(undefined, { lockTimeout: 100, onProgress })).applied).toEqual(['step2']);
  });

  test('the wait for another run has no limit', async () => {
    const project = await Project.start(dialect, posts());
    project.add(posts({ stars: 'int?' }));
    project.editSteps((steps) => [
      ...steps,
      { kind: 'function', name: 'slow', up: () => sleep(dialect === 'mysql' ? 1200 : 500) },
    ]);
    const runs = [1, 2].map(() =>
      project.migrate(undefined, { db: project.database.connect(), lockTimeout: 200, lockAttempts: 1 }),
    );
    expect((await Promise.all(runs)).flatMap(({ applied }) => applied)).toEqual(['step2']);
  });
});

onDatabases((dialect) => {
  test('with online, a new index is built all the same', async () => {
    const project = await Project.start(dialect, posts());
    project.add(indexed);
    await project.migrate(undefined, { online: true });
    expect((await definitionsOf(project.database))[0]!.indexes).toMatchObject([{ name: 'IX_Post_stars' }]);
    expect(await project.migrate()).toEqual({ applied: [], undone: [] });
  });

  test('a step outside the transaction runs again after a failure, and must be the only step', async () => {
    const project = await Project.start(dialect, posts());
    const outside = {
      sqlite: 'VACUUM',
      postgres: 'CREATE INDEX CONCURRENTLY IF NOT EXISTS titles ON "Post" (title)',
      mysql: 'ANALYZE TABLE Post',
    }[dialect];
    project.migrations.push(planMigration(project.migrations, posts(), { name: 'outside', empty: true })!);
    project.editSteps(() => [{ kind: 'sql', up: [outside, 'DELETE FROM later'], transaction: false }]);
    expect((await failureOf(() => project.migrate())).message).toContain(
      'The next run starts the step again',
    );
    await project.database.run('CREATE TABLE later (a int)');
    expect((await project.migrate()).applied).toEqual(['outside']);
    expect(
      project.events.filter((event) => event.kind === 'statement' && event.text === outside),
    ).toHaveLength(2);

    project.editSteps((steps) => [...steps, { kind: 'sql', up: 'SELECT 1' }]);
    expect(await failureOf(() => project.migrate())).toMatchObject({
      code: 'invalid-migration',
      message: expect.stringContaining('must be its only step'),
    });
  });
});

onDatabases(
  (dialect) => {
    test('a limit that the user chose ends the wait for a writer, on a driver that can try twice', async () => {
      const database = await TestDatabase.create(dialect, join(folderWith(), 'busy.db'));
      const isLibsql =
        (await database.run("SELECT 1 FROM pragma_function_list WHERE name LIKE 'libsql%'")).length > 0;
      const project = await Project.on(database, posts());
      project.add(posts({ stars: 'int?' }));
      const limited = () => project.migrate(undefined, { lockTimeout: 50, lockAttempts: 2 });
      if (!isLibsql) {
        const commit = await openTransaction(database, `INSERT INTO "Post" VALUES (1, 'held')`);
        expect((await failureOf(limited)).message).toContain('2 attempts');
        await commit();
      }
      expect((await limited()).applied).toEqual(['step2']);
    });
  },
  driver?.isEmbedded ? [] : ['sqlite'],
);

onDatabases(
  (dialect) => {
    const hideAllBut = (table: string, condition: string) => [
      `ALTER TABLE "${table}" ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
      `CREATE POLICY some_rows ON "${table}" USING (${condition})`,
    ];

    test("row-level security hides nothing from a check, a copy or the user's steps, and is forced again", async () => {
      const project = await Project.start(
        dialect,
        tagged({ old: 'int?', tag: 'Tag?' }),
        'INSERT INTO "Tag" VALUES (1), (2)',
        'INSERT INTO "Post" VALUES (1, 1, 1), (2, NULL, 2)',
        ...hideAllBut('Post', 'id = 1'),
        ...hideAllBut('Tag', 'false'),
      );
      expect(
        await project.blockedBy(tagged({ tag: 'Tag?', old: 'int' }), { noRows: 'Post.old' }),
      ).toMatchObject([{ keys: [2] }]);

      project.add(tagged({ tags: '[Tag]', twice: 'int' }), { drop: 'Post.old' }, { noRows: 'Post.twice' });
      project.editSteps(([first, ...rest]) => [
        first!,
        { kind: 'sql', up: 'UPDATE "Post" SET twice = id * 2' },
        ...rest,
      ]);
      await project.migrate();
      expect(await project.rows('PostTag', 'postsId', 'tagsId')).toEqual([
        [1, 1],
        [2, 2],
      ]);
      expect(
        await project.values(
          `SELECT bool_and(relforcerowsecurity) FROM pg_class WHERE oid IN ('"Post"'::regclass, '"Tag"'::regclass)`,
        ),
      ).toEqual([true]);
    });

    test('an online index does not block writes, and one that an interruption left invalid is built again', async () => {
      const project = await Project.start(dialect, posts({ stars: 'int?' }));
      const commit = await openTransaction(project.database, `INSERT INTO "Post" VALUES (1, 'held', 1)`);
      project.add(indexed);
      const run = failureOf(() => project.migrate(undefined, { online: true, lockAttempts: 1 }));
      const building = `FROM pg_stat_progress_create_index WHERE relid = '"Post"'::regclass AND phase LIKE 'waiting%'`;
      while ((await project.database.run(`SELECT 1 ${building}`)).length === 0) await sleep(10);
      await project.database.run(`INSERT INTO "Post" VALUES (2, 'through', 2)`);
      await project.database.run(`SELECT pg_cancel_backend(pid) ${building}`);
      expect((await run).message).toContain('an index is not built yet');
      await commit();

      const validity = `SELECT indisvalid FROM pg_index WHERE indexrelid = '"IX_Post_stars"'::regclass`;
      expect(await project.values(validity)).toEqual([false]);
      expect((await project.migrate()).applied).toEqual(['step2']);
      expect(await project.values(validity)).toEqual([true]);
    });

    test('a migration whose online index was never built can go back', async () => {
      const project = await Project.start(dialect, posts());
      const before = await definitionsOf(project.database);
      project.add(indexed);
      const db = intercepted(
        project.database,
        (text) => text.includes('CONCURRENTLY') && Promise.reject(new Error('Stopped.')),
      );
      await failureOf(() => project.migrate(undefined, { db, online: true })).finally(() => db.destroy());
      expect((await project.migrate('step1')).undone).toEqual(['step2']);
      expect(await definitionsOf(project.database)).toEqual(before);
    });
  },
  driver?.isEmbedded ? [] : ['postgres'],
);
