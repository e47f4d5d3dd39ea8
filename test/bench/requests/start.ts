import assert from 'node:assert/strict';
import { timed } from '../measure';
import { openServer, type ServerOptions } from './server';

/** The time from before the imports to the first row. */
export async function sample(options: ServerOptions) {
  const [time, post] = await timed(async () => (await openServer(options)).findPost(1));
  assert.equal(post?.title, 'Post 1');
  return { time };
}
