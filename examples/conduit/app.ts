import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { cors } from 'hono/cors';
import type { Store } from 'relata/store';
import { identifyViewer } from './auth';
import type { Env } from './context';
import { handleError, notFound } from './errors';
import { articles } from './routes/articles';
import { comments } from './routes/comments';
import { profiles } from './routes/profiles';
import { tags } from './routes/tags';
import { users } from './routes/users';

export function createApp(store: Store, jwtSecret: string) {
  const app = new Hono<Env>().basePath('/api');
  app.use(cors(), bodyLimit({ maxSize: 1_000_000 }));
  app.use((c, next) => {
    c.set('store', store);
    c.set('session', store.session());
    c.set('jwtSecret', jwtSecret);
    return next();
  });
  app.use(identifyViewer);
  for (const routes of [users, profiles, articles, comments, tags]) app.route('/', routes);
  app.notFound((c) => handleError(notFound('route'), c));
  app.onError(handleError);
  return app;
}
