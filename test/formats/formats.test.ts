// What a release stored must open in every later one. Never regenerate the files: add new ones beside them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestDatabase } from '../support/databases';
import { make } from '../support/objects';
import { Customer, GiftOrder, Order, RushOrder, shop } from './shop';

const read = (name: string) => readFileSync(join(__dirname, name), 'utf8');

async function restoreDump() {
  const database = await TestDatabase.create('sqlite');
  for (const statement of read('shop-1.sql').trim().split(/;$/m).filter(Boolean))
    await database.run(statement);
  return database;
}

test("the model's JSON has all that format 1 had", () => {
  expect(shop.toJSON()).toMatchObject(JSON.parse(read('shop-1.json')));
});

test('a database of format 1 loads whole', async () => {
  const session = (await restoreDump()).storeFor(shop).session();
  const [customer] = await session.findMany(Customer, { include: ['orders.labels'] });
  expect(customer).toMatchObject({
    id: 'f47ac10b-58cc-4372-a567-0e02b2c3d479',
    born: '1990-02-28',
    photo: Buffer.from([0, 255]),
    settings: { theme: ['dark'] },
  });
  expect(customer!.orders.map((order) => order.constructor)).toEqual([GiftOrder, RushOrder]);
  expect(customer!.orders).toMatchObject([
    {
      id: 9007199254740993n,
      placedAt: new Date('2026-01-02T03:04:05.678Z'),
      isPaid: true,
      weight: 0.1,
      note: 'Enjoy',
      shipping: { city: 'Oslo' },
      billing: { city: 'Bern' },
      lines: [{ price: '9.50' }, { price: '12345678.90' }],
      labels: [{ text: "it's \\ 新" }],
    },
    { isPaid: false, note: 2, billing: null, lines: [] },
  ]);
});

test('saving what was loaded from it stores the same names and values', async () => {
  const [old, fresh] = [await restoreDump(), await TestDatabase.create('sqlite')];
  const [customer] = await old
    .storeFor(shop)
    .session()
    .findMany(Customer, { include: ['orders.labels'] });
  const store = fresh.storeFor(shop);
  await store.createSchema();
  await fresh.run('DELETE FROM "Label"');
  const session = store.session();
  session.add(customer!);
  await session.save();
  for (const { table } of shop.entityTypes) {
    expect(await fresh.run(`SELECT * FROM "${table}"`)).toEqual(await old.run(`SELECT * FROM "${table}"`));
  }
});

test('it takes new rows', async () => {
  const session = (await restoreDump()).storeFor(shop).session();
  const order = make(Order, { shipping: { city: 'Rome' } });
  (await session.findMany(Customer))[0]!.orders.push(order);
  await session.save();
  expect(order).toMatchObject({ id: 9007199254740995n, isPaid: false });
});
