import assert from 'node:assert/strict';
import { timed, type Sample } from '../measure';
import { openDatabase, Post, type BenchDatabase } from './database';
import { drizzlePage } from './page-drizzle';
import { kyselyPage } from './page-kysely';
import type { LoadPage, PageRequest } from './page-request';

const [WARM_UPS, RUNS] = [300, 500];

function relataPage({ store }: BenchDatabase): LoadPage {
  return ({ country, orderBy, limit }) =>
    store.session().read(Post, {
      where: { isPublished: true, author: { country } },
      orderBy: { [orderBy]: 'desc' },
      include: { author: true, tags: true },
      count: { comments: true },
      limit,
    });
}

/** The median time of a page, for each order and contender. They share one database, and take turns with each request. */
export async function sample({ url }: { url?: string }) {
  const database = await openDatabase(url, 100_000, true);
  const contenders = {
    kysely: kyselyPage(database),
    relata: relataPage(database),
    drizzle: drizzlePage(database),
  };
  const sample: Sample = {};
  for (const orderBy of ['id', 'createdAt'] as const) {
    const times = Object.keys(contenders).map((): number[] => []);
    for (let run = -WARM_UPS; run < RUNS; run++) {
      const request: PageRequest = { country: `Country ${Math.abs(run) % 10}`, orderBy, limit: 20 };
      const pages = [];
      for (const [position, load] of Object.values(contenders).entries()) {
        const [time, page] = await timed(() => load(request));
        if (run >= 0) times[position]!.push(time);
        pages.push(page);
      }
      if (run >= 10 - WARM_UPS) continue;
      assert.equal(pages[0]!.length, 20);
      for (const page of pages) assert.deepEqual(page, pages[0]);
    }
    Object.keys(contenders).forEach((name, position) => {
      sample[`${orderBy} ${name}`] = times[position]!.sort((a, b) => a - b)[RUNS >> 1]!;
    });
  }
  await database.close();
  return sample;
}
