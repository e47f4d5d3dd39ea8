import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010007_fewer-classes.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'fewer-classes',
  follows: ['subclasses'],
  answers: [{ drop: 'Poll' }, { noRows: 'Quiz' }],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'rename', about: 'Post.discriminator', text: 'Rename Post.discriminator to Post.kind.' },
    {
      kind: 'change',
      about: 'Post',
      text: 'Change Post: discriminator value \'Post\' becomes discriminator value 1.',
    },
    {
      kind: 'change',
      about: 'Post.status',
      text: 'Change Post.status: default \'draft\' becomes default \'live\'; one of \'draft\', \'live\' becomes one of \'draft\', \'live\', \'hidden\'.',
    },
    { kind: 'change', about: 'Post.kind', text: 'Change Post.kind: string becomes int.' },
    {
      kind: 'change',
      about: 'Video',
      text: 'Change Video: discriminator value \'Video\' becomes discriminator value 2.',
    },
    { kind: 'drop', about: 'Poll', text: 'Drop Poll, with its rows.' },
    { kind: 'drop', about: 'Quiz', text: 'Drop Quiz, with its rows.' },
  ],
  snapshot,
};
