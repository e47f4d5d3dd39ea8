import type { BenchDatabase } from './database';
import type { LoadPage } from './page-request';

/** By hand: one statement for the posts, their authors and their counts, and one for their tags. */
export function kyselyPage({ db, pool }: BenchDatabase): LoadPage {
  return async ({ country, orderBy, limit }) => {
    const rows = await db
      .selectFrom('Post as p')
      .innerJoin('Author as a', 'a.id', 'p.authorId')
      .select(['p.id', 'p.title', 'p.isPublished', 'p.createdAt', 'p.authorId', 'a.name', 'a.country'])
      .select((query) =>
        query
          .selectFrom('Comment as c')
          .select(query.fn.countAll().as('n'))
          .whereRef('c.postId', '=', 'p.id')
          .as('comments'),
      )
      .where('p.isPublished', '=', pool ? true : 1)
      .where('a.country', '=', country)
      .orderBy(`p.${orderBy}`, 'desc')
      .limit(limit)
      .execute();
    const ids = rows.map(({ id }) => id);
    const tags = await db
      .selectFrom('PostTag as j')
      .innerJoin('Tag as t', 't.id', 'j.tagsId')
      .select(['j.postId', 't.id', 't.name'])
      .where('j.postId', 'in', ids)
      .orderBy('t.id')
      .execute();
    const tagsByPost = new Map(ids.map((id) => [id, [] as object[]]));
    for (const { postId, id, name } of tags) tagsByPost.get(postId)!.push({ id, name });
    return rows.map(({ id, title, isPublished, createdAt, authorId, name, country, comments }) => ({
      id,
      title,
      isPublished: Boolean(isPublished),
      createdAt: new Date(createdAt),
      authorId,
      author: { id: authorId, name, country },
      tags: tagsByPost.get(id),
      $count: { comments: Number(comments) },
    }));
  };
}
