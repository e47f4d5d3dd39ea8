import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010001_init.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'init',
  follows: [],
  answers: [],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'add', about: 'Blog', text: 'Add Blog, with id, name and motto.' },
    { kind: 'add', about: 'Post.place', text: 'Add Post.place, with country.' },
    { kind: 'add', about: 'Post', text: 'Add Post, with id, title, summary, city, blogId and topicId.' },
    {
      kind: 'add',
      about: 'Reading',
      text: 'Add Reading, with id, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o and p.',
    },
    { kind: 'add', about: 'Tag', text: 'Add Tag, with id and text.' },
    { kind: 'add', about: 'Topic', text: 'Add Topic, with id, code and label.' },
    { kind: 'add', about: 'Topic', text: 'Add 3 seed rows of Topic.' },
    {
      kind: 'add',
      about: 'Post.tags',
      text: 'Add Post.tags: a many-to-many of Post and Tag, through PostTag.',
    },
    {
      kind: 'add',
      about: 'Post.blog',
      text: 'Add Post.blog: a one-to-many from Blog to Post, key (id), required, Cascade.',
    },
    {
      kind: 'add',
      about: 'Post.topic',
      text: 'Add Post.topic: a one-to-many from Topic to Post, key (id), optional, ClientSetNull.',
    },
  ],
  snapshot,
};
