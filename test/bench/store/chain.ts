import assert from 'node:assert/strict';
import { buildModel, Key, Navigation, OnDelete, Property } from 'relata';
import { Store } from 'relata/store';
import { heapInUse, timed } from '../measure';
import { connect } from './connect';

class Post {
  @Key() id!: number;
  @Property() title!: string;
  @OnDelete('ClientCascade') @Navigation(() => Post) previous?: Post;
}

/** The four steps on rows that each refer to the one before. Deleting the first cascades through them all. */
export async function sample({ size }: { size: number }) {
  const { db, countPosts } = await connect(undefined);
  const store = new Store({ model: buildModel({ entities: [Post] }), db, dialect: 'sqlite' });
  await store.createSchema();

  const [save] = await timed(() => {
    let previous: Post | undefined;
    for (let n = 0; n < size; n++) previous = Object.assign(new Post(), { title: `Post ${n}`, previous });
    const saving = store.session();
    saving.add(previous!);
    return saving.save();
  });
  assert.equal(await countPosts('"previousId" IS NOT NULL'), size - 1);

  const session = store.session();
  const before = heapInUse();
  const [load, posts] = await timed(() => session.findMany(Post));
  const heap = heapInUse() - before;

  for (let n = 0; n < size; n += 10) posts[n]!.title = 'Edited';
  const [change] = await timed(() => session.save());
  assert.equal(await countPosts("title = 'Edited'"), size / 10);

  session.remove(posts.find(({ previous }) => !previous)!);
  const [remove] = await timed(() => session.save());
  assert.equal(await countPosts('1 = 1'), 0);
  return { save, load, change, delete: remove, heap };
}
