import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010010_right-branch.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'right-branch',
  follows: ['own-steps'],
  answers: [{ rename: 'Comment.body', to: 'Comment.text' }],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'rename', about: 'Comment.body', text: 'Rename Comment.body to Comment.text.' },
  ],
  snapshot,
};
