import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { Kysely, MysqlDialect, PostgresDialect, sql, SqliteDialect } from 'kysely';
import { createPool } from 'mysql2';
import { Pool } from 'pg';
import { buildModel, Index, Navigation, Property, Required } from 'relata';
import { migrate, planMigration, verifySchema, type Answer } from 'relata/migrations';
import { heapInUse, timed } from '../measure';

const SCHEMA = 'relata_bench_migrations';

export type Change = keyof typeof CHANGES;

function modelAfter(change?: string) {
  class Blog {}
  class Post {}
  for (const { prototype } of [Blog, Post]) Property({ type: 'int' })(prototype, 'id');
  Property({ type: 'string' })(Post.prototype, 'title');
  Property({ type: change === 'text to int' ? 'int' : 'string' })(Post.prototype, 'stars');
  Property({ type: change === 'int to bigint' ? 'bigint' : 'int' })(Post.prototype, 'views');
  Navigation(() => Blog)(Post.prototype, 'blog');
  if (change === 'require, with a fill') Required()(Post.prototype, 'title');
  if (change === 'require a relationship') Required()(Post.prototype, 'blog');
  if (change === 'add an index, online') Index(['views'])(Post);
  return buildModel({ entities: [Post] });
}

/** SQLite's own recipe for a change that ALTER TABLE cannot make. */
function rebuild({
  title = 'TEXT',
  stars = 'TEXT',
  blog = 'INTEGER',
  rule = 'NO ACTION',
  values = 'title, stars',
}) {
  return [
    'PRAGMA foreign_keys = OFF',
    'BEGIN',
    `CREATE TABLE new_post (id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, title ${title}, stars ${stars}, views INTEGER, "blogId" ${blog},
      CONSTRAINT "FK_Post_Blog_blogId" FOREIGN KEY ("blogId") REFERENCES "Blog" (id) ON DELETE ${rule})`,
    `INSERT INTO new_post SELECT id, ${values}, views, "blogId" FROM "Post"`,
    'DROP TABLE "Post"',
    'ALTER TABLE new_post RENAME TO "Post"',
    'CREATE INDEX "IX_Post_blogId" ON "Post" ("blogId")',
    'PRAGMA foreign_key_check',
    'COMMIT',
    'PRAGMA foreign_keys = ON',
  ];
}

/** Each change's answers, and the same change by hand. SQLite stores an int and a bigint alike, so has nothing to do there. */
export const CHANGES = {
  'require, with a fill': {
    answers: [{ fill: 'Post.title', value: 'untitled' }],
    sqlite: rebuild({ title: 'TEXT NOT NULL', values: "coalesce(title, 'untitled'), stars" }),
    postgres: [
      `UPDATE "Post" SET title = 'untitled' WHERE title IS NULL`,
      'ALTER TABLE "Post" ALTER title SET NOT NULL',
    ],
    mysql: [
      `UPDATE Post SET title = 'untitled' WHERE title IS NULL`,
      'ALTER TABLE Post MODIFY title longtext NOT NULL',
    ],
  },
  'text to int': {
    answers: [{ noRows: 'Post.stars' }],
    sqlite: rebuild({ stars: 'INTEGER', values: 'title, CAST(stars AS INTEGER)' }),
    postgres: ['ALTER TABLE "Post" ALTER stars TYPE integer USING stars::integer'],
    mysql: ['ALTER TABLE Post MODIFY stars int'],
  },
  'int to bigint': {
    answers: [],
    sqlite: undefined,
    postgres: ['ALTER TABLE "Post" ALTER views TYPE bigint'],
    mysql: ['ALTER TABLE Post MODIFY views bigint'],
  },
  'require a relationship': {
    answers: [{ noRows: 'Post.blog' }],
    sqlite: rebuild({ blog: 'INTEGER NOT NULL', rule: 'CASCADE' }),
    postgres: [
      `ALTER TABLE "Post" DROP CONSTRAINT "FK_Post_Blog_blogId", ALTER "blogId" SET NOT NULL,
        ADD CONSTRAINT "FK_Post_Blog_blogId" FOREIGN KEY ("blogId") REFERENCES "Blog" (id) ON DELETE CASCADE`,
    ],
    mysql: [
      'ALTER TABLE Post DROP FOREIGN KEY FK_Post_Blog_blogId, MODIFY blogId int NOT NULL',
      'ALTER TABLE Post ADD CONSTRAINT FK_Post_Blog_blogId FOREIGN KEY (blogId) REFERENCES Blog (id) ON DELETE CASCADE',
    ],
  },
  'add an index, online': {
    answers: [],
    sqlite: undefined,
    postgres: ['CREATE INDEX CONCURRENTLY "IX_Post_views" ON "Post" (views)'],
    mysql: ['CREATE INDEX IX_Post_views ON Post (views)'],
  },
} satisfies Record<
  string,
  { answers: Answer[]; sqlite: string[] | undefined; postgres: string[]; mysql: string[] }
>;

function connect(url: string | undefined, folder: string) {
  if (!url)
    return new Kysely<any>({
      dialect: new SqliteDialect({ database: new Database(join(folder, 'bench.db')) }),
    });
  if (url.startsWith('mysql'))
    return new Kysely<any>({
      dialect: new MysqlDialect({ pool: createPool({ uri: url, connectionLimit: 1 }) as never }),
    });
  const pool = new Pool({ connectionString: url, options: `-c search_path=${SCHEMA}`, max: 1 });
  return new Kysely<any>({ dialect: new PostgresDialect({ pool }) });
}

/** Edits a row every 10 ms until the work ends. Gives the longest time that one edit took. */
async function longestStall(db: Kysely<any>, work: Promise<unknown>) {
  let [longest, isOver] = [0, false];
  void work.finally(() => (isOver = true)).catch(() => {});
  while (!isOver) {
    const [time] = await timed(() =>
      db
        .updateTable('Post')
        .set({ views: sql`views + 1` })
        .where('id', '=', 1)
        .execute(),
    );
    longest = Math.max(longest, time);
    await sleep(10);
  }
  return longest;
}

/** Times one change of a table of `size` rows. `heap` is the most that the heap grew by, as seen before each statement. */
export async function sample({
  size,
  change,
  byHand,
  url,
}: {
  size: number;
  change: Change;
  byHand?: boolean;
  url?: string;
}) {
  const folder = mkdtempSync(join(tmpdir(), 'relata-bench-'));
  const dialect = !url ? 'sqlite' : url.startsWith('mysql') ? 'mysql' : 'postgres';
  const [db, writer] = [connect(url, folder), url && connect(url, folder)];
  const run = async (statements: readonly string[], on = db) => {
    for (const text of statements)
      await sql.raw(dialect === 'mysql' ? text.replaceAll('"', '`') : text).execute(on);
  };
  const dropSchema = `DROP SCHEMA IF EXISTS ${SCHEMA}${dialect === 'postgres' ? ' CASCADE' : ''}`;
  try {
    const model = modelAfter(change);
    const init = planMigration([], modelAfter(), { name: 'init' })!;
    const migrations = [
      init,
      planMigration([init], model, { name: 'change', answers: CHANGES[change].answers })!,
    ];
    if (url) await run([dropSchema, `CREATE SCHEMA ${SCHEMA}`]);
    if (writer && dialect === 'mysql') for (const each of [db, writer]) await run([`USE ${SCHEMA}`], each);
    await migrate({ db, dialect, migrations, to: 'init' });
    const title = dialect === 'mysql' ? "concat('The title of post ', n)" : "'The title of post ' || n";
    const numbers = `SELECT (a.id - 1) * 1000 + b.id AS n FROM "Blog" a, "Blog" b WHERE a.id <= ${size / 1000} ORDER BY 1`;
    await run([
      `INSERT INTO "Blog" VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n + 1})`).join(', ')}`,
      `INSERT INTO "Post" SELECT n, CASE WHEN n % 10 > 0 THEN ${title} END, CAST(n % 500 AS ${dialect === 'mysql' ? 'char' : 'text'}), n, n % 1000 + 1 FROM (${numbers}) AS numbers`,
      ...{ sqlite: [], postgres: ['VACUUM ANALYZE "Post"'], mysql: ['ANALYZE TABLE "Post"'] }[dialect],
    ]);

    const before = heapInUse();
    let heap = 0;
    const onProgress = () => void (heap = Math.max(heap, heapInUse() - before));
    const work = timed<unknown>(() =>
      byHand
        ? run(CHANGES[change][dialect]!)
        : migrate({ db, dialect, migrations, online: true, onProgress }),
    );
    const stall = writer ? await longestStall(writer, work) : undefined;
    const [time] = await work;
    assert.deepEqual(await verifySchema({ model, db, dialect }), []);
    assert.equal(
      Number((await sql<{ n: number }>`SELECT count(*) AS n FROM "Post"`.execute(db)).rows[0]!.n),
      size,
    );
    return { time, heap, stall: stall ?? time };
  } finally {
    if (writer) await writer.destroy();
    if (url) await run([dropSchema]);
    await db.destroy();
    rmSync(folder, { recursive: true });
  }
}
