// What the API shows of profiles, articles and comments. `read` loads exactly these members as plain objects, with a
// fixed number of queries however long the list is.
import type { ReadResult, SelectionOptions, Session, Where } from 'relata/store';
import { notFound } from './errors';
import { Article, Comment, User } from './model';

interface Reader {
  session: Session;
  viewer: User | undefined;
}

export async function showProfile({ session, viewer }: Reader, username: string) {
  const [user] = await session.read(User, { where: { username }, ...profileOptions(viewer) });
  if (!user) throw notFound('profile');
  return { profile: toProfile(user) };
}

export async function showArticle(reader: Reader, slug: string) {
  const [article] = await readArticles(reader, { where: { slug } });
  if (!article) throw notFound('article');
  return { article };
}

export async function showArticlePage(
  reader: Reader,
  where: Where<Article>,
  page: { limit: number; offset: number },
) {
  return {
    articles: await readArticles(reader, {
      where,
      orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
      ...page,
    }),
    articlesCount: await reader.session.count(Article, { where }),
  };
}

async function readArticles({ session, viewer }: Reader, selection: SelectionOptions<Article>) {
  const articles = await session.read(Article, {
    ...selection,
    select: ['slug', 'title', 'description', 'body', 'createdAt', 'updatedAt'],
    include: {
      author: profileOptions(viewer),
      tags: { orderBy: { name: 'asc' } },
      favoritedBy: { where: only(viewer), select: ['id'] },
    },
    count: { favoritedBy: true },
  });
  return articles.map(({ author, tags, favoritedBy, $count, ...article }) => ({
    ...article,
    tagList: tags.map(({ name }) => name),
    favorited: favoritedBy.length > 0,
    favoritesCount: $count.favoritedBy,
    author: toProfile(author),
  }));
}

export async function readComments({ session, viewer }: Reader, where: Where<Comment>) {
  const comments = await session.read(Comment, {
    where,
    select: ['id', 'body', 'createdAt', 'updatedAt'],
    include: { author: profileOptions(viewer) },
  });
  return comments.map(({ author, ...comment }) => ({ ...comment, author: toProfile(author) }));
}

/** Matches the viewer, or nobody if the request is anonymous. */
function only(viewer: User | undefined): Where<User> {
  return { id: { in: viewer ? [viewer.id] : [] } };
}

function profileOptions(viewer: User | undefined) {
  return { select: ['username', 'bio', 'image'], count: { followers: { where: only(viewer) } } } as const;
}

function toProfile({ $count, ...profile }: ReadResult<User, ReturnType<typeof profileOptions>>) {
  return { ...profile, following: $count.followers > 0 };
}
