// The floor: batched statements on relata's schema, with no tracking and no validation.
import { sql, type Kysely } from 'kysely';
import { openStore } from './relata';
import { sampleStore, type StoreOptions } from './steps';

const inBatches = <T>(items: T[]) =>
  Array.from({ length: Math.ceil(items.length / 1000) }, (_, n) => items.slice(n * 1000, (n + 1) * 1000));

async function insert<Row extends object>(db: Kysely<any>, table: string, rows: Row[]) {
  const inserted: (Row & { id: number })[] = [];
  for (const batch of inBatches(rows)) {
    const keys = await db.insertInto(table).values(batch).returning('id').execute();
    inserted.push(...batch.map((row, position) => ({ ...row, id: keys[position]!.id })));
  }
  return inserted;
}

function assemble(blogRows: any[], posts: any[]) {
  const blogs = new Map(blogRows.map((row) => [row.id, { ...row, posts: [] }]));
  for (const post of posts) blogs.get(post.blogId).posts.push(post);
  return [...blogs.values()];
}

export async function sample(options: StoreOptions) {
  const { db, countPosts, statementCount } = await openStore(options.url);
  const atomically = <T>(work: (transaction: Kysely<any>) => Promise<T>) => db.transaction().execute(work);
  return sampleStore(
    {
      countPosts,
      statementCount,
      save: (input) =>
        atomically(async (transaction) => {
          const blogs = await insert(
            transaction,
            'Blog',
            input.map(({ name }) => ({ name })),
          );
          const posts = input.flatMap(({ titles }, position) =>
            titles.map((title) => ({ title, blogId: blogs[position]!.id })),
          );
          return assemble(blogs, await insert(transaction, 'Post', posts));
        }),
      async load() {
        const blogs = await db.selectFrom('Blog').selectAll().execute();
        const ids = blogs.map(({ id }) => id);
        return assemble(blogs, await db.selectFrom('Post').selectAll().where('blogId', 'in', ids).execute());
      },
      saveEdits: (edited) =>
        atomically(async (transaction) => {
          for (const batch of inBatches(edited)) {
            const values = sql.join(batch.map(({ id, title }) => sql`(${sql.lit(id)}, ${title})`));
            await sql`UPDATE "Post" SET title = v.column2 FROM (VALUES ${values}) AS v WHERE id = v.column1`.execute(
              transaction,
            );
          }
        }),
      remove: (blogs) =>
        atomically(async (transaction) => {
          const postIds = blogs.flatMap(({ posts }) => posts.map(({ id }: { id: number }) => id));
          await transaction.deleteFrom('Post').where('id', 'in', postIds).execute();
          await transaction
            .deleteFrom('Blog')
            .where(
              'id',
              'in',
              blogs.map(({ id }) => id),
            )
            .execute();
        }),
    },
    options,
  );
}
