import type { Session } from 'relata/store';
import { Blog, blogging, Post, Tag } from '../support/blogging';
import { openStore } from '../support/databases';
import { make, times } from '../support/objects';

const SIZE = 1500;

/** Replaces a blog's posts by an array that counts how often its items are read. */
function countReads(blog: Blog) {
  const counter = { reads: 0 };
  blog.posts = new Proxy(blog.posts, {
    get(items, name) {
      counter.reads++;
      return Reflect.get(items, name) as unknown;
    },
  });
  return counter;
}

test.each<[string, (session: Session, blog: Blog, id: number) => unknown]>([
  ['attach', (session, blog, id) => session.attach(make(Post, { id: SIZE + id, blog }))],
  ['add', (session, blog) => session.add(make(Post, { blog }))],
  ['remove', (session, blog, id) => session.remove(make(Post, { id: SIZE + id, blog }))],
  ['entry', (session, blog) => session.entry(blog).state],
  ['find', (session, _, id) => session.find(Post, id, { include: ['blog'] })],
  ['load', (session, blog) => session.load(blog)],
  ['reload', (session, blog, id) => session.reload(blog.posts[id - 1]!)],
  ['link', (session, blog, id) => session.link(blog.posts[id - 1]!, 'tags', 1)],
  ['merge of the parent', (session, _, id) => session.merge(Blog, { id: 1, name: `name ${id}` })],
  ['merge of a new child', (session) => session.merge(Post, { blog: { id: 1 } }, { include: ['blog'] })],
])('%s in a loop does not go through a long collection on each call', async (_, step) => {
  const stored = make(Blog, { posts: times(SIZE, () => new Post()) });
  const { session } = await openStore('sqlite', blogging, stored, new Tag());
  const blog = (await session.find(Blog, 1, { include: ['posts'] }))!;
  const counter = countReads(blog);
  const repeat = async (from: number) => {
    for (let id = from; id < from + 150; id++) await step(session, blog, id);
  };
  // The first calls may build an index.
  await repeat(1);
  counter.reads = 0;
  await repeat(151);
  expect(counter.reads).toBeLessThan(150 * 20);
});
