import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import { Pool } from 'pg';
import { buildModel, Navigation, Property, Required } from 'relata';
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
  },
  'text to int': {
    answers: [{ noRows: 'Post.stars' }],
    sqlite: rebuild({ stars: 'INTEGER', values: 'title, CAST(stars AS INTEGER)' }),
    postgres: ['ALTER TABLE "Post" ALTER stars TYPE integer USING stars::integer'],
  },
  'int to bigint': {
    answers: [],
    sqlite: undefined,
    postgres: ['ALTER TABLE "Post" ALTER views TYPE bigint'],
  },
  'require a relationship': {
    answers: [{ noRows: 'Post.blog' }],
    sqlite: rebuild({ blog: 'INTEGER NOT NULL', rule: 'CASCADE' }),
    postgres: [
      `ALTER TABLE "Post" DROP CONSTRAINT "FK_Post_Blog_blogId", ALTER "blogId" SET NOT NULL,
        ADD CONSTRAINT "FK_Post_Blog_blogId" FOREIGN KEY ("blogId") REFERENCES "Blog" (id) ON DELETE CASCADE`,
    ],
  },
} satisfies Record<string, { answers: Answer[]; sqlite: string[] | undefined; postgres: string[] }>;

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
  const dialect = url ? 'postgres' : 'sqlite';
  const db = new Kysely<any>({
    dialect: url
      ? new PostgresDialect({
          pool: new Pool({ connectionString: url, options: `-c search_path=${SCHEMA}`, max: 1 }),
        })
      : new SqliteDialect({ database: new Database(join(folder, 'bench.db')) }),
  });
  const run = async (statements: readonly string[]) => {
    for (const statement of statements) await sql.raw(statement).execute(db);
  };
  try {
    const model = modelAfter(change);
    const init = planMigration([], modelAfter(), { name: 'init' })!;
    const migrations = [
      init,
      planMigration([init], model, { name: 'change', answers: CHANGES[change].answers })!,
    ];
    if (url) await run([`DROP SCHEMA IF EXISTS ${SCHEMA} CASCADE`, `CREATE SCHEMA ${SCHEMA}`]);
    await migrate({ db, dialect, migrations, to: 'init' });
    const numbers = (count: number) =>
      `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${count})`;
    await run([
      `${numbers(1000)} INSERT INTO "Blog" SELECT n FROM numbers`,
      `${numbers(size)} INSERT INTO "Post" SELECT n, CASE WHEN n % 10 > 0 THEN 'The title of post ' || n END, CAST(n % 500 AS text), n, n % 1000 + 1 FROM numbers`,
      ...(url ? ['VACUUM ANALYZE "Post"'] : []),
    ]);

    const before = heapInUse();
    let heap = 0;
    const onProgress = () => void (heap = Math.max(heap, heapInUse() - before));
    const [time] = await timed<unknown>(() =>
      byHand ? run(CHANGES[change][dialect]!) : migrate({ db, dialect, migrations, onProgress }),
    );
    assert.deepEqual(await verifySchema({ model, db, dialect }), []);
    assert.equal(
      Number((await sql<{ n: number }>`SELECT count(*) AS n FROM "Post"`.execute(db)).rows[0]!.n),
      size,
    );
    return { time, heap };
  } finally {
    if (url) await run([`DROP SCHEMA IF EXISTS ${SCHEMA} CASCADE`]);
    await db.destroy();
    rmSync(folder, { recursive: true });
  }
}
