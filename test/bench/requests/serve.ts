import assert from 'node:assert/strict';
import type { Sample } from '../measure';
import { BLOGS, POSTS, setUpStatements } from './data';
import { openServer, type Server, type ServerOptions } from './server';

function requestsTo(server: Server): Record<string, (n: number) => Promise<unknown>> {
  const postId = (n: number) => (n % POSTS) + 1;
  return {
    find: async (n) => assert.ok((await server.findPost(postId(n)))!.title),
    include: async (n) => assert.equal((await server.findBlogWithPosts((n % BLOGS) + 1))!.posts.length, 10),
    edit: (n) => server.editPost(postId(n), `Edited ${n}`),
    add: async (n) => assert.ok((await server.addBlog(`New ${n}`, ['a', 'b', 'c'])) > BLOGS),
  };
}

/** It must span several garbage collections. One that frees the driver's statements can add a third to a shorter run. */
const TIMED_MILLISECONDS = 1500;

/** Runs a request with the numbers from `first` up, for the timed period. */
async function time(request: (n: number) => Promise<unknown>, first: number) {
  const [start, before] = [performance.now(), process.cpuUsage()];
  let count = 0;
  while (performance.now() - start < TIMED_MILLISECONDS) {
    for (const end = count + 100; count < end; count++) await request(first + count);
  }
  const { user, system } = process.cpuUsage(before);
  return { count, microseconds: (user + system) / count };
}

/** Microseconds of processor time for each request, after all four have been warmed up. */
export async function sample(options: ServerOptions) {
  const server = await openServer(options);
  for (const statement of setUpStatements(options.url)) await server.query(statement);

  const requests = Object.entries(requestsTo(server));
  const warmUps = options.url ? 1000 : 4000;
  for (const [, request] of requests) {
    for (let n = 0; n < warmUps; n++) await request(n);
  }
  const sample: Sample = {};
  const runs: Record<string, number> = {};
  for (const [name, request] of requests) {
    const { count, microseconds } = await time(request, warmUps);
    sample[name] = microseconds;
    runs[name] = warmUps + count;
  }

  const countPosts = async (where: string) =>
    Number((await server.query(`SELECT count(*) AS n FROM post WHERE ${where}`))[0].n);
  assert.deepEqual(
    [await countPosts("title LIKE 'Edited %'"), await countPosts(`blog_id > ${BLOGS}`)],
    [Math.min(runs.edit!, POSTS), 3 * runs.add!],
  );
  return sample;
}
