import { Hono } from 'hono';
import type { Session } from 'relata/store';
import { signedIn } from '../auth';
import type { Env } from '../context';
import { notFound } from '../errors';
import { User } from '../model';
import { showProfile } from '../views';

export const profiles = new Hono<Env>().basePath('/profiles/:username');

profiles.get('/', async (c) => c.json(await showProfile(c.var, c.req.param('username'))));

profiles.post('/follow', signedIn, async (c) => {
  const { session, user } = c.var;
  const followed = await findUser(session, c.req.param('username'));
  session.link(user, 'following', followed);
  await session.save();
  return c.json(await showProfile(c.var, followed.username));
});

profiles.delete('/follow', signedIn, async (c) => {
  const { session, user } = c.var;
  const followed = await findUser(session, c.req.param('username'));
  session.unlink(user, 'following', followed);
  await session.save();
  return c.json(await showProfile(c.var, followed.username));
});

async function findUser(session: Session, username: string) {
  const user = await session.findOne(User, { where: { username } });
  if (!user) throw notFound('profile');
  return user;
}
