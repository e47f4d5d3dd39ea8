// The floor: the same statements, with no entities, no tracking and no validation.
import { connect } from './connect';
import type { Server, ServerOptions } from './server';

export async function open(options: ServerOptions): Promise<Server> {
  const { db, query } = connect(options);
  const findPost = (id: number) =>
    db.selectFrom('post').select(['id', 'title', 'blog_id']).where('id', '=', id).executeTakeFirstOrThrow();
  return {
    query,
    findPost,
    async findBlogWithPosts(id) {
      const blog = await db.selectFrom('blog').selectAll().where('id', '=', id).executeTakeFirst();
      return { ...blog, posts: await db.selectFrom('post').selectAll().where('blog_id', '=', id).execute() };
    },
    async editPost(id, title) {
      const post = await findPost(id);
      await db.updateTable('post').set({ title }).where('id', '=', post.id).execute();
    },
    addBlog: (name, titles) =>
      db.transaction().execute(async (transaction) => {
        const { id } = await transaction
          .insertInto('blog')
          .values({ name })
          .returning('id')
          .executeTakeFirstOrThrow();
        await transaction
          .insertInto('post')
          .values(titles.map((title) => ({ title, blog_id: id })))
          .returning('id')
          .execute();
        return id;
      }),
  };
}
