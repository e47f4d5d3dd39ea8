import { Hono } from 'hono';
import type { Store } from 'relata/store';
import type { Env } from '../context';
import { isUniqueViolation } from '../errors';
import { Tag } from '../model';

export const tags = new Hono<Env>();

tags.get('/tags', async (c) => {
  const inUse = await c.var.session.read(Tag, {
    where: { articles: { some: {} } },
    orderBy: { articles: { count: 'desc' } },
    limit: 100,
  });
  return c.json({ tags: inUse.map(({ name }) => name) });
});

/**
 * Two requests may bring the same new tag at the same moment. Each tag is saved in a session of its own, so the
 * request that comes second can ignore the unique violation, and go on to save its article.
 */
export async function createMissingTags(store: Store, names: string[]) {
  for (const name of names) {
    const session = store.session();
    await session.merge(Tag, { name });
    await session.save().catch((error: unknown) => {
      if (!isUniqueViolation(error)) throw error;
    });
  }
  return names.map((name) => ({ name }));
}
