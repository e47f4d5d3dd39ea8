import type { Migration } from 'relata/migrations';
import { snapshot } from './20261225010004_conversions.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'conversions',
  follows: ['renames'],
  answers: [
    { noRows: 'Reading.a' },
    { noRows: 'Reading.b' },
    { noRows: 'Reading.c' },
    { noRows: 'Reading.e' },
    { noRows: 'Reading.j' },
    { noRows: 'Reading.k' },
    { noRows: 'Reading.l' },
    { noRows: 'Reading.n' },
    { noRows: 'Reading.o' },
    { fill: 'Reading.l', value: 'none' },
  ],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'change', about: 'Post.siteId', text: 'Change Post.siteId: int becomes bigint.' },
    { kind: 'change', about: 'Reading.a', text: 'Change Reading.a: string becomes int.' },
    { kind: 'change', about: 'Reading.b', text: 'Change Reading.b: string becomes decimal(7, 2).' },
    { kind: 'change', about: 'Reading.c', text: 'Change Reading.c: string becomes datetime.' },
    { kind: 'change', about: 'Reading.d', text: 'Change Reading.d: int becomes string.' },
    { kind: 'change', about: 'Reading.e', text: 'Change Reading.e: float becomes int.' },
    { kind: 'change', about: 'Reading.f', text: 'Change Reading.f: boolean becomes int.' },
    { kind: 'change', about: 'Reading.g', text: 'Change Reading.g: datetime becomes string.' },
    { kind: 'change', about: 'Reading.h', text: 'Change Reading.h: date becomes datetime.' },
    { kind: 'change', about: 'Reading.i', text: 'Change Reading.i: decimal(7, 2) becomes decimal(9, 4).' },
    { kind: 'change', about: 'Reading.j', text: 'Change Reading.j: binary becomes string.' },
    { kind: 'change', about: 'Reading.k', text: 'Change Reading.k: string becomes json.' },
    {
      kind: 'change',
      about: 'Reading.l',
      text: 'Change Reading.l: string(30) becomes string(10); optional becomes required. Rows with no value get \'none\'.',
    },
    { kind: 'change', about: 'Reading.m', text: 'Change Reading.m: int becomes bigint.' },
    { kind: 'change', about: 'Reading.n', text: 'Change Reading.n: string becomes uuid.' },
    { kind: 'change', about: 'Reading.o', text: 'Change Reading.o: int[] becomes json.' },
    { kind: 'change', about: 'Reading.p', text: 'Change Reading.p: time becomes string.' },
    { kind: 'change', about: 'Site.id', text: 'Change Site.id: int becomes bigint.' },
  ],
  snapshot,
};
