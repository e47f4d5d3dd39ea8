import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010006_subclasses.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'subclasses',
  follows: ['links'],
  answers: [],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'add', about: 'Poll', text: 'Add Poll, a subclass of Post, with question.' },
    { kind: 'add', about: 'Post.discriminator', text: 'Add Post.discriminator: string, required.' },
    { kind: 'add', about: 'Quiz', text: 'Add Quiz, a subclass of Post.' },
    { kind: 'add', about: 'Topic', text: 'Add 1 seed row of Topic: (40).' },
    { kind: 'add', about: 'Video', text: 'Add Video, a subclass of Post, with seconds.' },
    {
      kind: 'change',
      about: 'Post.place',
      text: 'Change Post.place: the owner\'s table becomes table places.',
    },
    {
      kind: 'change',
      about: 'Post.place.postId',
      text: 'Change Post.place.postId: column id becomes column postId.',
    },
    {
      kind: 'change',
      about: 'Post.place.country',
      text: 'Change Post.place.country: column place_country becomes column country.',
    },
    {
      kind: 'change',
      about: 'Post.place.city',
      text: 'Change Post.place.city: column place_city becomes column city.',
    },
    {
      kind: 'change',
      about: 'Post',
      text: 'Change Post: no discriminator value becomes discriminator value \'Post\'.',
    },
    { kind: 'change', about: 'Topic', text: 'Update 1 seed row of Topic: (1).' },
    { kind: 'drop', about: 'Topic', text: 'Delete 1 seed row of Topic: (3).' },
  ],
  snapshot,
};
