import { Hono } from 'hono';
import { z } from 'zod';
import { checkIsAuthor, signedIn } from '../auth';
import type { Env } from '../context';
import { notFound, validate } from '../errors';
import { Comment } from '../model';
import { readComments } from '../views';
import { findArticle } from './articles';

const Draft = z.object({ body: z.string().trim().min(1) });

export const comments = new Hono<Env>().basePath('/articles/:slug/comments');

comments.get('/', async (c) => {
  const article = await findArticle(c.var.session, c.req.param('slug'));
  return c.json({ comments: await readComments(c.var, { article }) });
});

comments.post('/', signedIn, validate('json', z.object({ comment: Draft })), async (c) => {
  const { session, user } = c.var;
  const comment = new Comment();
  comment.body = c.req.valid('json').comment.body;
  comment.article = await findArticle(session, c.req.param('slug'));
  comment.author = user;
  session.add(comment);
  await session.save();
  const [saved] = await readComments(c.var, { id: comment.id });
  return c.json({ comment: saved });
});

comments.delete('/:id{[0-9]+}', signedIn, async (c) => {
  const { session, user } = c.var;
  const { slug, id } = c.req.param();
  const comment = await session.findOne(Comment, { where: { id: Number(id), article: { slug } } });
  if (!comment) throw notFound('comment');
  checkIsAuthor(user, comment, 'comment');
  session.remove(comment);
  await session.save();
  return c.body(null);
});
