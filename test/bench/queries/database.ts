import Database from 'better-sqlite3';
import { Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import { Pool } from 'pg';
import { buildModel, Key, Navigation, Required, type Ref } from 'relata';
import { Store } from 'relata/store';

export class Author {
  @Key() id!: number;
  @Required() name!: string;
  @Required() country!: string;
}

export class Tag {
  @Key() id!: number;
  @Required() name!: string;
}

export class Post {
  @Key() id!: number;
  @Required() title!: string;
  @Required() isPublished!: boolean;
  @Required() createdAt!: Date;
  @Required() authorId!: number;
  @Navigation(() => Author) author!: Author;
  @Navigation(() => [Tag]) tags: Tag[] = [];
  @Navigation(() => [Comment]) comments: Comment[] = [];
}

export class Comment {
  @Key() id!: number;
  @Required() postId!: number;
  @Navigation(() => Post) post!: Ref<Post>;
}

const model = buildModel({
  configure(builder) {
    builder.entity(Post).hasIndex('createdAt');
    builder.entity(Post).hasMany('tags').withMany();
  },
});

const SCHEMA = 'relata_bench_queries';

export type BenchDatabase = Awaited<ReturnType<typeof openDatabase>>;

/**
 * Tables that relata made, with 1,000 authors in 10 countries, 50 tags, and posts that are 15 minutes apart. Nine posts
 * in ten are published. With `hasRelated`, each post has two tags and two comments.
 */
export async function openDatabase(url: string | undefined, posts: number, hasRelated: boolean) {
  const pool = url ? new Pool({ connectionString: url, options: `-c search_path=${SCHEMA}` }) : undefined;
  const sqlite = url ? undefined : new Database(':memory:');
  const db = new Kysely<any>({
    dialect: pool ? new PostgresDialect({ pool }) : new SqliteDialect({ database: sqlite! }),
  });
  const run = (text: string) => sql.raw(text).execute(db);
  const dropSchema = () => pool && run(`DROP SCHEMA IF EXISTS ${SCHEMA} CASCADE`);
  await dropSchema();
  if (pool) await run(`CREATE SCHEMA ${SCHEMA}`);
  const store = new Store({ model, db, dialect: pool ? 'postgres' : 'sqlite' });
  await store.createSchema();

  const fill = (table: string, count: number, values: Record<string, string>) => {
    const columns = Object.keys(values).map((name) => `"${name}"`);
    const numbers = `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${count})`;
    return run(`${numbers} INSERT INTO "${table}" (${columns}) SELECT ${Object.values(values)} FROM s`);
  };
  const seconds = '1000000000 + n * 900';
  await fill('Author', 1000, { id: 'n', name: `'Author ' || n`, country: `'Country ' || (n % 10)` });
  await fill('Tag', 50, { id: 'n', name: `'Tag ' || n` });
  await fill('Post', posts, {
    id: 'n',
    title: `'Post ' || n`,
    isPublished: 'n % 97 > 9',
    createdAt: pool ? `to_timestamp(${seconds})` : `strftime('%Y-%m-%dT%H:%M:%fZ', ${seconds}, 'unixepoch')`,
    authorId: '1 + n * 7 % 997',
  });
  if (hasRelated) {
    await fill('PostTag', posts, { postId: 'n', tagsId: '1 + n % 23' });
    await fill('PostTag', posts, { postId: 'n', tagsId: '24 + n % 27' });
    await fill('Comment', 2 * posts, { id: 'n', postId: `1 + n * 13 % ${posts}` });
  }
  await run(pool ? 'ANALYZE "Author", "Tag", "Post", "PostTag", "Comment"' : 'ANALYZE');
  const close = async () => (await dropSchema(), db.destroy());
  return { db, store, pool, sqlite, close };
}
