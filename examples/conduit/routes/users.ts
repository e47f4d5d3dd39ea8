import { Hono } from 'hono';
import { z } from 'zod';
import { signedIn, tokenFor } from '../auth';
import type { Env } from '../context';
import { ApiError, validate } from '../errors';
import { User } from '../model';
import { hashPassword, matchesHash } from '../passwords';

// Maximum lengths and uniqueness are in the model, so save() checks them.
const Account = z.object({
  username: z.string().trim().min(1),
  email: z.email().toLowerCase(),
  password: z.string().min(1),
});
const Changes = Account.extend({ bio: z.string().nullable(), image: z.string().nullable() }).partial();
const Login = z.object({ email: z.string().min(1).toLowerCase(), password: z.string().min(1) });

export const users = new Hono<Env>();

users.post('/users', validate('json', z.object({ user: Account })), async (c) => {
  const { session, jwtSecret } = c.var;
  const { password, ...account } = c.req.valid('json').user;
  const user = await session.merge(User, { ...account, passwordHash: await hashPassword(password) });
  await session.save();
  return c.json(await showUser(user, jwtSecret), 201);
});

users.post('/users/login', validate('json', z.object({ user: Login })), async (c) => {
  const { email, password } = c.req.valid('json').user;
  const user = await c.var.session.findOne(User, { where: { email } });
  if (!user || !(await matchesHash(password, user.passwordHash))) {
    throw new ApiError(401, { 'email or password': ['is invalid'] });
  }
  return c.json(await showUser(user, c.var.jwtSecret));
});

users.get('/user', signedIn, async (c) => c.json(await showUser(c.var.user, c.var.jwtSecret)));

users.put('/user', signedIn, validate('json', z.object({ user: Changes })), async (c) => {
  const { session, user, jwtSecret } = c.var;
  const { password, ...changes } = c.req.valid('json').user;
  Object.assign(user, changes);
  if (password) user.passwordHash = await hashPassword(password);
  await session.save();
  return c.json(await showUser(user, jwtSecret));
});

async function showUser(user: User, jwtSecret: string) {
  const { email, username, bio, image } = user;
  return { user: { email, username, bio, image, token: await tokenFor(user, jwtSecret) } };
}
