import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010002_additions.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'additions',
  follows: ['init'],
  answers: [
    { fill: 'Post.views', value: 7 },
    { fill: 'Post.slug', sql: 'lower(title)' },
    { fill: 'Post.rank', sql: { sqlite: 'id + 10', postgres: 'id + 10', mysql: 'id + 10' } },
  ],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'add', about: 'Comment', text: 'Add Comment, with id, body and postId.' },
    {
      kind: 'add',
      about: 'Post.status',
      text: 'Add Post.status: string(10), required, default \'draft\', one of \'draft\', \'live\'.',
    },
    { kind: 'add', about: 'Post.views', text: 'Add Post.views: int, required. Rows with no value get 7.' },
    {
      kind: 'add',
      about: 'Post.slug',
      text: 'Add Post.slug: string(60), required. Rows with no value get lower(title).',
    },
    {
      kind: 'add',
      about: 'Post.rank',
      text: 'Add Post.rank: int, required. Rows with no value get the result of SQL.',
    },
    { kind: 'add', about: 'Post.version', text: 'Add Post.version: int, required, row version.' },
    { kind: 'add', about: 'Post.twice', text: 'Add Post.twice: int, optional, computed as views * 2.' },
    { kind: 'add', about: 'Post.slug', text: 'Add the unique index IX_Post_slug on Post.slug.' },
    { kind: 'add', about: 'Post.status', text: 'Add the index IX_Post_status on Post.status.' },
    {
      kind: 'add',
      about: 'Comment.post',
      text: 'Add Comment.post: a one-to-many from Post to Comment, key (id), required, Cascade.',
    },
    {
      kind: 'delete-reach',
      about: 'Comment.post',
      text: 'Comment.post: Deleting a row of Post now deletes its Comment rows (Cascade). The same follows from deleting a row of Blog.',
    },
  ],
  snapshot,
};
