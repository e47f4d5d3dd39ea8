// Never run. Each @ts-expect-error line must fail to compile, and every other line must compile.
import type { Kysely } from 'kysely';
import type { Model } from 'relata';
import { Store, type Session } from 'relata/store';
import { Blog, Post } from '../support/blogging';

export function fitsAnyKysely(model: Model, db: Kysely<{ post: { id: number } }>) {
  const store = new Store({ model, db, dialect: 'postgres' });
  return db.transaction().execute((transaction) => store.session({ transaction }).save());
}

export async function sound(session: Session) {
  const blog: Blog | undefined = await session.find(Blog, 1, {
    include: ['posts', 'posts.tags.posts.author'],
  });
  const posts: Post[] = await session.findMany(Post, {
    where: { blogId: 1, authorId: null, rating: { gte: 2, notIn: [3, null] } },
    orderBy: [{ rating: 'desc' }, { title: 'asc' }],
  });
  await session.load(blog!, 'posts.author');
  await session.load(posts, 'blog', 'tags');
  await session.load(posts, ['blog', 'tags.posts']);
  await session.merge(
    Post,
    { blog: 1, tags: [1, { id: 2 }] },
    { include: ['blog', 'tags'], allow: ['blog.id', 'tags'] },
  );
}

export async function mistaken(session: Session, blog: Blog) {
  // @ts-expect-error A misspelt step.
  await session.find(Blog, 1, { include: ['posts.tag'] });
  // @ts-expect-error A misspelt path beside a sound one.
  await session.find(Blog, 1, { include: ['posts', 'post'] });
  // @ts-expect-error A scalar in a path.
  await session.findMany(Blog, { include: ['posts.title'] });
  // @ts-expect-error A misspelt path to load.
  await session.load(blog, 'post');
  // @ts-expect-error A misspelt path in an array to load.
  await session.load(blog, ['posts', 'post']);
  // @ts-expect-error A misspelt path in the allow of merge.
  await session.merge(Post, { id: 1 }, { allow: ['title', 'titel'] });
  // @ts-expect-error An object as a key.
  await session.find(Blog, { id: 1 });
  // @ts-expect-error A misspelt property.
  await session.findMany(Post, { where: { titel: 'x' } });
  // @ts-expect-error A value of the wrong type.
  await session.findMany(Post, { where: { rating: { gt: 'x' } } });
  // @ts-expect-error A collection in a filter.
  await session.findMany(Blog, { where: { posts: [] } });
  // @ts-expect-error No such direction.
  await session.findMany(Post, { orderBy: { id: 'down' } });
}
