import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010009_left-branch.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'left-branch',
  follows: ['own-steps'],
  answers: [],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'add', about: 'Site.isPublic', text: 'Add Site.isPublic: boolean, required, default true.' },
  ],
  snapshot,
};
