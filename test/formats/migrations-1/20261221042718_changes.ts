import type { Migration } from 'relata/migrations';
import { snapshot } from './20261221042718_changes.snapshot';

export const migration: Migration = {
  format: 1,
  name: 'changes',
  follows: ['init'],
  answers: [
    { rename: 'Order.address.city', to: 'Order.address.town' },
    { drop: 'Order.old' },
    { fill: 'Order.total', value: '5' },
    { noRows: 'Order.code' },
  ],
  // Until this has run, you can add steps of your own: { kind: 'sql', up, down } or { kind: 'function', name, up, down }.
  steps: [
    { kind: 'rename', about: 'Order.address.city', text: 'Rename Order.address.city to Order.address.town.' },
    { kind: 'rename', about: 'Order.label', text: 'Rename Order.label to Order.labels.' },
    {
      kind: 'add',
      about: 'Order.total',
      text: 'Add Order.total: bigint, required. Rows with no value get 5.',
    },
    {
      kind: 'change',
      about: 'Order.address.town',
      text: 'Change Order.address.town: column address_city becomes column address_town.',
    },
    { kind: 'change', about: 'Label', text: 'Update 1 seed row of Label: (1).' },
    { kind: 'change', about: 'Order.code', text: 'Change Order.code: string(9) becomes int.' },
    { kind: 'change', about: 'Order.label', text: 'Remove the index IX_Order_labelId.' },
    {
      kind: 'change',
      about: 'Order.labels',
      text: 'Change Order.labels, and keep its links: a one-to-many from Label to Order becomes a many-to-many of Label and Order, through LabelOrder.',
    },
    {
      kind: 'delete-reach',
      about: 'Order.labels',
      text: 'Order.labels: Deleting a row of Label now deletes its LabelOrder rows (Cascade).',
    },
    {
      kind: 'delete-reach',
      about: 'Order.labels',
      text: 'Order.labels: Deleting a row of Order now deletes its LabelOrder rows (Cascade).',
    },
    {
      kind: 'delete-reach',
      about: 'Order.label',
      text: 'Order.label: Deleting a row of Label no longer unlinks its Order rows if they are loaded (was ClientSetNull).',
    },
    { kind: 'drop', about: 'Order.old', text: 'Drop Order.old, with its values.' },
    { kind: 'sql', up: { sqlite: 'UPDATE "Order" SET total = total + 1' } },
  ],
  snapshot,
};
