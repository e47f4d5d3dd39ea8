import { randomBytes } from 'node:crypto';
import { Hono } from 'hono';
import type { Session } from 'relata/store';
import { z } from 'zod';
import { checkIsAuthor, signedIn } from '../auth';
import type { Env } from '../context';
import { notFound, validate } from '../errors';
import { Article } from '../model';
import { showArticle, showArticlePage } from '../views';
import { createMissingTags } from './tags';

const text = z.string().trim().min(1);
const Draft = z.object({
  title: text,
  description: text,
  body: text,
  tagList: z.array(text).max(20).optional(),
});
const Page = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .default(20)
    .transform((limit) => Math.min(limit, 100)),
  offset: z.coerce.number().int().min(0).default(0),
});
const Search = Page.extend({
  tag: z.string().optional(),
  author: z.string().optional(),
  favorited: z.string().optional(),
});

export const articles = new Hono<Env>().basePath('/articles');

articles.get('/', validate('query', Search), async (c) => {
  const { tag, author, favorited, ...page } = c.req.valid('query');
  const where = {
    ...(tag && { tags: { some: { name: tag } } }),
    ...(author && { author: { username: author } }),
    ...(favorited && { favoritedBy: { some: { username: favorited } } }),
  };
  return c.json(await showArticlePage(c.var, where, page));
});

articles.get('/feed', signedIn, validate('query', Page), async (c) => {
  const where = { author: { followers: { some: { id: c.var.user.id } } } };
  return c.json(await showArticlePage(c.var, where, c.req.valid('query')));
});

articles.get('/:slug', async (c) => c.json(await showArticle(c.var, c.req.param('slug'))));

articles.post('/', signedIn, validate('json', z.object({ article: Draft })), async (c) => {
  const { store, session, user } = c.var;
  const { tagList = [], ...draft } = c.req.valid('json').article;
  const tags = await createMissingTags(store, tagList);
  const data = { ...draft, slug: slugFor(draft.title), authorId: user.id, tags };
  const article = await session.merge(Article, data, { include: ['tags'] });
  await session.save();
  return c.json(await showArticle(c.var, article.slug), 201);
});

articles.put('/:slug', signedIn, validate('json', z.object({ article: Draft.partial() })), async (c) => {
  const { store, session, user } = c.var;
  const article = await findArticle(session, c.req.param('slug'));
  checkIsAuthor(user, article, 'article');
  const { tagList, ...changes } = c.req.valid('json').article;
  if (changes.title && changes.title !== article.title) article.slug = slugFor(changes.title);
  // merge() leaves alone whatever is absent or undefined, so a request with no tagList keeps the tags.
  const tags = tagList && (await createMissingTags(store, tagList));
  await session.merge(Article, { ...changes, id: article.id, tags }, { include: ['tags'] });
  await session.save();
  return c.json(await showArticle(c.var, article.slug));
});

articles.delete('/:slug', signedIn, async (c) => {
  const { session, user } = c.var;
  const article = await findArticle(session, c.req.param('slug'));
  checkIsAuthor(user, article, 'article');
  // Its comments, favorites and tag links go with it, because their relationships cascade.
  session.remove(article);
  await session.save();
  return c.body(null);
});

articles.post('/:slug/favorite', signedIn, async (c) => {
  const { session, user } = c.var;
  const article = await findArticle(session, c.req.param('slug'));
  session.link(article, 'favoritedBy', user);
  await session.save();
  return c.json(await showArticle(c.var, article.slug));
});

articles.delete('/:slug/favorite', signedIn, async (c) => {
  const { session, user } = c.var;
  const article = await findArticle(session, c.req.param('slug'));
  session.unlink(article, 'favoritedBy', user);
  await session.save();
  return c.json(await showArticle(c.var, article.slug));
});

export async function findArticle(session: Session, slug: string) {
  const article = await session.findOne(Article, { where: { slug } });
  if (!article) throw notFound('article');
  return article;
}

/** The random ending lets two articles have the same title. */
function slugFor(title: string) {
  const words =
    title
      .toLowerCase()
      .slice(0, 80)
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...words, randomBytes(4).toString('hex')].join('-');
}
