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

/** Microseconds of processor time for each request, after all four have been warmed up. */
export async function sample(options: ServerOptions) {
  const server = await openServer(options);
  for (const statement of setUpStatements(options.url)) await server.query(statement);

  // How often each request runs to warm up, and how often it is then timed.
  const count = options.url ? 1000 : 4000;
  const sample: Sample = {};
  for (const first of [0, count]) {
    for (const [name, request] of Object.entries(requestsTo(server))) {
      const before = process.cpuUsage();
      for (let n = first; n < first + count; n++) await request(n);
      const { user, system } = process.cpuUsage(before);
      sample[name] = (user + system) / count;
    }
  }

  const countPosts = async (where: string) =>
    Number((await server.query(`SELECT count(*) AS n FROM post WHERE ${where}`))[0].n);
  assert.deepEqual(
    [await countPosts("title LIKE 'Edited %'"), await countPosts(`blog_id > ${BLOGS}`)],
    [2 * count, 6 * count],
  );
  return sample;
}
