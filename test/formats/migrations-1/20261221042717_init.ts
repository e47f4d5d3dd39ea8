import type { Migration } from 'relata/migrations';
import { snapshot } from './20261221042717_init.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'init',
  follows: [],
  answers: [],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'add', about: 'Order.address', text: 'Add Order.address, with city.' },
    { kind: 'add', about: 'Gift', text: 'Add Gift, a subclass of Order, with note.' },
    { kind: 'add', about: 'Label', text: 'Add Label, with id and text.' },
    { kind: 'add', about: 'Label', text: 'Add 1 seed row of Label.' },
    { kind: 'add', about: 'Order.lines', text: 'Add Order.lines, with orderId, id and price.' },
    {
      kind: 'add',
      about: 'Order',
      text: 'Add Order, with id, placedAt, photo, sizes, state, code, old, kind and labelId.',
    },
    {
      kind: 'add',
      about: 'Order.label',
      text: 'Add Order.label: a one-to-many from Label to Order, key (id), optional, ClientSetNull.',
    },
  ],
  snapshot,
};
