import { createMiddleware } from 'hono/factory';
import { sign, verify } from 'hono/jwt';
import type { Env } from './context';
import { ApiError } from './errors';
import { User } from './model';

const SECONDS_VALID = 30 * 24 * 60 * 60;

export function tokenFor(user: User, secret: string) {
  return sign({ sub: String(user.id), exp: Math.floor(Date.now() / 1000) + SECONDS_VALID }, secret, 'HS256');
}

/** Reads `Authorization: Token <jwt>`. A request with no valid token is anonymous. */
export const identifyViewer = createMiddleware<Env>(async (c, next) => {
  const token = c.req.header('Authorization')?.match(/^(?:Token|Bearer) (.+)$/)?.[1];
  const claims = token ? await verify(token, c.var.jwtSecret, 'HS256').catch(() => undefined) : undefined;
  if (claims) c.set('viewer', await c.var.session.find(User, String(claims.sub)));
  await next();
});

/** Refuses anonymous requests, and gives the route `c.var.user`. */
export const signedIn = createMiddleware<Env & { Variables: { user: User } }>(async (c, next) => {
  if (!c.var.viewer) throw new ApiError(401, { token: ['is missing or invalid'] });
  c.set('user', c.var.viewer);
  await next();
});

export function checkIsAuthor(user: User, { authorId }: { authorId: number }, what: string) {
  if (authorId !== user.id) throw new ApiError(403, { [what]: ['belongs to another user'] });
}
