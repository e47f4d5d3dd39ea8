import { sql } from 'kysely';
import { buildModel, Key, Navigation, Property, Required, type Ref } from 'relata';
import { onDatabases, openStore, type DialectName } from '../support/databases';
import { make, rejectionOf, times } from '../support/objects';

class Town {
  @Key() id!: number;
}

class Shop {
  @Key() id!: number;
  @Required() @Property({ type: 'string', default: 'open', maxLength: 10 }) state!: string;
  @Required() @Navigation(() => Clerk) manager!: Ref<Clerk>;
}

class Clerk {
  @Key() id!: number;
  @Property({ maxLength: 10, unique: true }) name?: string;
  @Required() @Navigation(() => Shop) shop!: Shop;
  @Property() townId?: number;
  @Navigation(() => Town) town?: Town;
}

class Sale {
  @Key() id!: number;
  @Required() @Navigation(() => Clerk) clerk!: Clerk;
}

const model = buildModel({
  entities: [Sale],
  configure(builder) {
    builder.entity(Shop).hasOne('manager').withMany().onDelete('Restrict');
    builder.entity(Clerk).hasOne('shop').withMany();
  },
});

function shopWithManager(id: number, values: Partial<Clerk> = {}) {
  const shop = make(Shop, { id });
  shop.manager = make(Clerk, { id: id + 10, shop, ...values });
  return shop;
}

const CAN_INSERT_CYCLES: DialectName[] = ['sqlite', 'postgres'];

onDatabases((dialect) => {
  test('rows that require each other are inserted if their keys are given, among other new rows', async () => {
    const { session, database } = await openStore(dialect, model);
    const shop = shopWithManager(1, { town: new Town() });
    const assistant = make(Clerk, { shop });
    session.add(make(Sale, { clerk: shop.manager }), make(Sale, { clerk: assistant }), shopWithManager(2));
    expect(session.preview()).toHaveLength(8);
    expect(await session.save()).toEqual({ inserted: 8, updated: 0, deleted: 0 });
    expect([shop.state, session.preview()]).toEqual(['open', []]);
    expect(await database.rows('Clerk', 'id', 'shopId', 'townId')).toEqual([
      [11, 1, 1],
      [12, 2, null],
      [13, 1, null],
    ]);
  });

  test('they may be in one table, and have generated UUIDs', async () => {
    class Twin {
      @Key() @Property({ type: 'uuid' }) id!: string;
      @Required() @Navigation(() => Twin) twin!: Twin;
    }
    const twins = buildModel({ configure: (builder) => builder.entity(Twin).hasOne('twin').withMany() });
    const first = new Twin();
    first.twin = make(Twin, { twin: first });
    const { session } = await openStore(dialect, twins, first);
    expect((await session.find(Twin, first.id, { include: ['twin'] }))!.twin.id).toBe(first.twin.id);
  });

  test('thousands of cycles take a few statements', async () => {
    const { session, database } = await openStore(dialect, model);
    session.add(times(3000, (id) => shopWithManager(id)));
    expect((await database.statementsOf(() => session.save())).length).toBeLessThan(40);
    expect(await database.count('Shop')).toBe(3000);
  });

  test('a duplicate value among them is reported by its property', async () => {
    const { session } = await openStore(dialect, model, shopWithManager(1, { name: 'Ada' }));
    session.add(shopWithManager(2, { name: 'Ada' }));
    expect(await rejectionOf(session.save())).toMatchObject({ reason: 'unique', properties: ['name'] });
  });

  test("their other foreign keys are still checked, and so is the rest of the caller's transaction", async () => {
    const { store, database } = await openStore(dialect, model);
    await database.db.transaction().execute(async (transaction) => {
      const session = store.session({ transaction });
      const shop = shopWithManager(1, { townId: 9 });
      session.add(shop);
      expect(await rejectionOf(session.save())).toMatchObject({ code: 'refused', reason: 'foreign-key' });
      shop.manager.townId = undefined;
      await session.save();
      shop.manager.townId = 9;
      expect(await rejectionOf(session.save())).toMatchObject({ code: 'refused', reason: 'foreign-key' });
    });
    expect(await database.rows('Clerk', 'id', 'townId')).toEqual([[11, null]]);
  });

  test('a key that the database generates leaves them with no order', async () => {
    const { session } = await openStore(dialect, model);
    session.add(shopWithManager(1, { id: undefined }));
    expect(await rejectionOf(session.save())).toMatchObject({
      code: 'cycle',
      message: expect.stringContaining('give each of them its key'),
    });
  });
}, CAN_INSERT_CYCLES);

onDatabases(
  (dialect) => {
    test('rows that require each other are refused before any statement', async () => {
      const { session, database } = await openStore(dialect, model);
      session.add(shopWithManager(1));
      const statements = await database.statementsOf(async () => {
        expect((await rejectionOf(session.save())).code).toBe('cycle');
      });
      expect(statements).toEqual([]);
    });
  },
  ['mysql'],
);

describe('deferring the checks on SQLite', () => {
  test('finds a broken foreign key in a row that a trigger wrote', async () => {
    const { session, database } = await openStore('sqlite', model);
    await database.run('CREATE TABLE log (town REFERENCES Town)');
    await database.run('CREATE TRIGGER logs AFTER INSERT ON Shop BEGIN INSERT INTO log VALUES (9); END');
    session.add(shopWithManager(1));
    expect([(await rejectionOf(session.save())).reason, await database.count('log')]).toEqual([
      'foreign-key',
      0,
    ]);
  });

  test('accepts a table that had broken foreign keys before', async () => {
    const { session, database } = await openStore('sqlite', model);
    await database.run('PRAGMA foreign_keys = OFF');
    await database.run('INSERT INTO Clerk (id, shopId) VALUES (5, 5)');
    await database.run('PRAGMA foreign_keys = ON');
    session.add(shopWithManager(1));
    expect(await session.save()).toMatchObject({ inserted: 2 });
  });

  test("does not hide the caller's own deferred violation from the commit", async () => {
    const { store, database } = await openStore('sqlite', model);
    await database.run('CREATE TABLE log (town REFERENCES Town DEFERRABLE INITIALLY DEFERRED)');
    const work = database.db.transaction().execute(async (transaction) => {
      await sql`INSERT INTO log VALUES (9)`.execute(transaction);
      const session = store.session({ transaction });
      session.add(shopWithManager(1));
      await session.save();
    });
    expect([(await rejectionOf(work)).message, await database.count('Shop')]).toEqual([
      expect.stringContaining('FOREIGN KEY constraint failed'),
      0,
    ]);
  });
});
