/* eslint-disable @typescript-eslint/no-require-imports -- A program loads only the driver that it uses. */
import { eq, relations } from 'drizzle-orm';
import { POSTGRES_OPTIONS, type Server, type ServerOptions } from './server';

function schemaOf(table: any, { integer, text }: any) {
  const blogs = table('blog', { id: integer().primaryKey(), name: text().notNull() });
  const posts = table('post', {
    id: integer().primaryKey(),
    title: text().notNull(),
    blogId: integer('blog_id').notNull(),
  });
  return {
    blogs,
    posts,
    blogRelations: relations(blogs, ({ many }) => ({ posts: many(posts) })),
    postRelations: relations(posts, ({ one }) => ({
      blog: one(blogs, { fields: [posts.blogId], references: [blogs.id] }),
    })),
  };
}

/** The requests that are written alike for both databases. */
function requestsOf(db: any, { blogs, posts }: ReturnType<typeof schemaOf>) {
  const findPost = async (id: number) => (await db.select().from(posts).where(eq(posts.id, id)))[0];
  return {
    findPost,
    findBlogWithPosts: async (id: number) =>
      db.query.blogs.findFirst({ where: eq(blogs.id, id), with: { posts: true } }),
    async editPost(id: number, title: string) {
      const post = await findPost(id);
      await db.update(posts).set({ title }).where(eq(posts.id, post.id));
    },
  };
}

function openSqlite(file: string): Server {
  const core = require('drizzle-orm/sqlite-core');
  const schema = schemaOf(core.sqliteTable, core);
  const { blogs, posts } = schema;
  const client = new (require('better-sqlite3'))(file);
  const db = require('drizzle-orm/better-sqlite3').drizzle({ client, schema });
  return {
    ...requestsOf(db, schema),
    query: async (sql) => (sql.startsWith('SELECT') ? client.prepare(sql).all() : client.exec(sql)),
    addBlog: async (name, titles) =>
      db.transaction((transaction: any) => {
        const { id } = transaction.insert(blogs).values({ name }).returning({ id: blogs.id }).get();
        transaction
          .insert(posts)
          .values(titles.map((title) => ({ title, blogId: id })))
          .returning({ id: posts.id })
          .all();
        return id;
      }),
  };
}

function openPostgres(url: string): Server {
  const core = require('drizzle-orm/pg-core');
  const schema = schemaOf(core.pgTable, core);
  const { blogs, posts } = schema;
  const client = new (require('pg').Pool)({ connectionString: url, options: POSTGRES_OPTIONS });
  const db = require('drizzle-orm/node-postgres').drizzle({ client, schema });
  return {
    ...requestsOf(db, schema),
    query: async (sql) => (await client.query(sql)).rows,
    addBlog: (name, titles) =>
      db.transaction(async (transaction: any) => {
        const [{ id }] = await transaction.insert(blogs).values({ name }).returning({ id: blogs.id });
        await transaction
          .insert(posts)
          .values(titles.map((title) => ({ title, blogId: id })))
          .returning({ id: posts.id });
        return id;
      }),
  };
}

export async function open({ url, file }: ServerOptions) {
  return url ? openPostgres(url) : openSqlite(file);
}
