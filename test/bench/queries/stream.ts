import assert from 'node:assert/strict';
import { heapInUse, timed, type Sample } from '../measure';
import { openDatabase, Post } from './database';

const ROWS = 1_000_000;

/** Streams a million posts with their authors. It notes how far the heap has grown after each tenth of them. */
export async function sample({ url }: { url?: string }) {
  const { store, close } = await openDatabase(url, ROWS, false);
  const sample: Sample = {};
  const before = heapInUse();
  let count = 0;
  [sample.time] = await timed(async () => {
    for await (const post of store.session().stream(Post, { include: { author: true } })) {
      if (post.id !== ++count || post.author.id !== post.authorId) assert.fail(`Row ${count} is wrong.`);
      if (count % (ROWS / 10) === 0) sample[`heap at ${count}`] = heapInUse() - before;
    }
  });
  assert.equal(count, ROWS);
  await close();
  return sample;
}
