import { and, desc, eq, exists, relations, sql } from 'drizzle-orm';
import { drizzle as onSqlite } from 'drizzle-orm/better-sqlite3';
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres';
import * as pg from 'drizzle-orm/pg-core';
import * as lite from 'drizzle-orm/sqlite-core';
import type { BenchDatabase } from './database';
import type { LoadPage } from './page-request';

/** Drizzle has separate builders for each database, and they share no type. */
const BUILDERS: Record<string, any> = {
  postgres: {
    table: pg.pgTable,
    integer: pg.integer,
    text: pg.text,
    boolean: pg.boolean,
    instant: () => pg.timestamp({ withTimezone: true }),
  },
  sqlite: {
    table: lite.sqliteTable,
    integer: lite.integer,
    text: lite.text,
    boolean: () => lite.integer({ mode: 'boolean' }),
    instant: lite.customType<{ data: Date; driverData: string }>({
      dataType: () => 'text',
      fromDriver: (text) => new Date(text),
    }),
  },
};

function schemaOf({ table, integer, text, boolean, instant }: any) {
  const authors = table('Author', { id: integer().primaryKey(), name: text(), country: text() });
  const tags = table('Tag', { id: integer().primaryKey(), name: text() });
  const posts = table('Post', {
    id: integer().primaryKey(),
    title: text(),
    isPublished: boolean(),
    createdAt: instant(),
    authorId: integer(),
  });
  const postTags = table('PostTag', { postId: integer(), tagsId: integer() });
  const ofPosts = relations(posts, ({ one, many }) => ({
    author: one(authors, { fields: [posts.authorId], references: [authors.id] }),
    postTags: many(postTags),
  }));
  const ofPostTags = relations(postTags, ({ one }) => ({
    post: one(posts, { fields: [postTags.postId], references: [posts.id] }),
    tag: one(tags, { fields: [postTags.tagsId], references: [tags.id] }),
  }));
  return { authors, tags, posts, postTags, ofPosts, ofPostTags };
}

/** Drizzle's relational query, which is one statement. */
export function drizzlePage({ pool, sqlite }: BenchDatabase): LoadPage {
  const schema = schemaOf(BUILDERS[pool ? 'postgres' : 'sqlite']);
  const { authors, posts, postTags } = schema;
  const db: any = pool ? onPostgres(pool, { schema }) : onSqlite(sqlite!, { schema });
  return async ({ country, orderBy, limit }) => {
    const rows: any[] = await db.query.posts.findMany({
      where: (post: any) => {
        const isAuthor = and(eq(authors.id, post.authorId), eq(authors.country, country));
        return and(
          eq(post.isPublished, true),
          exists(db.select({ id: authors.id }).from(authors).where(isAuthor)),
        );
      },
      with: { author: true, postTags: { columns: {}, with: { tag: true }, orderBy: postTags.tagsId } },
      extras: {
        comments: sql`(SELECT count(*) FROM "Comment" c WHERE c."postId" = "posts"."id")`.as('comments'),
      },
      orderBy: desc(posts[orderBy]),
      limit,
    });
    return rows.map(({ postTags, comments, ...post }) => ({
      ...post,
      tags: postTags.map(({ tag }: any) => tag),
      $count: { comments: Number(comments) },
    }));
  };
}
