// The model that the migrations in migrations-1 end with. It has one of everything that a snapshot stores.
import { shadow } from 'relata';
import { modelFrom, type Classes } from '../migrations/support';

function shopWith(classes: Classes, label: string) {
  return modelFrom(classes, (entity, { Gift }) => {
    entity('Label').hasData({ id: 1, text: label }).hasCheckConstraint('has_text', "text <> ''");
    entity('Order').hasDiscriminator(shadow('kind')).hasValue(Gift, 'gift');
    entity('Order').hasIndex('code').isUnique().hasFilter('code > 0');
  });
}

const kept = {
  id: 'bigint',
  placedAt: ['datetime', { default: new Date('2026-01-02T03:04:05.678Z') }],
  photo: ['binary?', { default: Uint8Array.of(0, 255) }],
  sizes: ['int?', { array: true, default: [1, 2] }],
  state: ['string(8)?', { values: ['new', 'paid'] }],
  lines: '[Line]',
} satisfies Classes[string];

const shared: Classes = {
  Label: { text: 'string', orders: '[Order]' },
  'Gift extends Order': { note: 'string?' },
  'owned Line': { price: ['decimal', { precision: 10, scale: 2 }] },
};

export const changedShop = shopWith(
  {
    Order: { ...kept, code: 'int?', total: 'bigint', address: 'Address?', labels: '[Label]' },
    'owned Address': { town: 'string' },
    ...shared,
  },
  'second',
);
