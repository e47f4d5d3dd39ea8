import { Key } from 'relata';
import { openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { openBlog, Post } from './blogging';

test('load takes an array of paths, as include does', async () => {
  const { session } = await openBlog('sqlite');
  const post = (await session.find(Post, 1))!;
  await session.load(post, ['author', 'tags', 'comments']);
  expect([post.author?.name, post.tags.length, post.comments.length]).toEqual(['Ada', 3, 3]);
});

test('track names the class of a row that belongs to another subclass', async () => {
  class Paper {
    @Key() id!: number;
  }
  class Memo extends Paper {}
  class Invoice extends Paper {}
  const { session } = await openStore('sqlite', modelOf(Paper, Memo, Invoice));
  await expect(session.track(Memo, [{ id: 1, discriminator: 'Invoice' }])).rejects.toThrow(
    'stands for Invoice, and not for Memo',
  );
});
