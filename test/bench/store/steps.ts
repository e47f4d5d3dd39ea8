import assert from 'node:assert/strict';
import { heapInUse, timed, type Sample } from '../measure';

export interface StoreOptions {
  readonly blogs: number;
  readonly postsEach: number;
  /** PostgreSQL's. Without one, the database is SQLite in memory. */
  readonly url?: string;
}

export interface LoadedBlog {
  readonly id: number;
  readonly posts: Iterable<{ id: number; title: string }>;
}

/** Each step but the first works on what `load` returned. */
export interface Contender<Blog extends LoadedBlog> {
  save(blogs: { name: string; titles: string[] }[]): Promise<Blog[]>;
  load(): Promise<Blog[]>;
  saveEdits(edited: { id: number; title: string }[]): Promise<unknown>;
  remove(blogs: Blog[]): Promise<unknown>;
  countPosts(where: string): Promise<number>;
  statementCount(): number;
}

export const BENCH_SCHEMA = 'relata_bench';

export async function sampleStore<Blog extends LoadedBlog>(
  contender: Contender<Blog>,
  { blogs, postsEach }: StoreOptions,
) {
  const sample: Sample = {};
  async function step<Result>(name: string, work: () => Promise<Result>) {
    const before = contender.statementCount();
    const [time, result] = await timed(work);
    Object.assign(sample, { [name]: time, [`${name} statements`]: contender.statementCount() - before });
    return result;
  }
  const postsOf = (all: Blog[]) => all.flatMap(({ posts }) => [...posts]);
  const total = blogs * postsEach;

  const input = Array.from({ length: blogs }, (_, b) => ({
    name: `Blog ${b}`,
    titles: Array.from({ length: postsEach }, (_, p) => `Post ${b}.${p}`),
  }));
  const keys = new Set(postsOf(await step('save', () => contender.save(input))).map(({ id }) => id));
  assert.deepEqual([keys.size, await contender.countPosts('1 = 1')], [total, total]);

  const before = heapInUse();
  const loaded = await step('load', () => contender.load());
  sample.heap = heapInUse() - before;
  assert.equal(postsOf(loaded).filter(({ id }) => keys.has(id)).length, total);

  const edited = postsOf(loaded).filter((_, position) => position % 10 === 0);
  await step('change', () => {
    for (const post of edited) post.title = `Edited ${post.id}`;
    return contender.saveEdits(edited);
  });
  assert.equal(await contender.countPosts("title = 'Edited ' || id"), total / 10);

  await step('delete', () => contender.remove(loaded));
  assert.equal(await contender.countPosts('1 = 1'), 0);
  return sample;
}
