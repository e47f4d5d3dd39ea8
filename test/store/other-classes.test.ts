import { buildModel, Key, Navigation, Property, Required } from 'relata';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { modelOf } from '../support/models';
import { make } from '../support/objects';

class Bank {
  @Key() id!: number;
}

class Payment {
  @Key() id!: number;
}

class Card extends Payment {
  @Property({ default: 'visa', maxLength: 9, unique: true }) brand!: string;
  @Required() @Property({ type: 'int', default: 1 }) bankId!: number;
  @Navigation(() => Bank) bank?: Bank;
}

class Cash extends Payment {}

const model = modelOf(Payment, Card, Cash);

async function paymentsIn(database: TestDatabase) {
  return (await database.run('SELECT discriminator, brand, "bankId" FROM "Payment" ORDER BY id')).map(
    Object.values,
  );
}

onDatabases((dialect) => {
  describe("the default of a subclass's column", () => {
    test('fills only the rows of that class', async () => {
      const rows = [
        make(Bank, { id: 1 }),
        make(Card, { id: 1 }),
        make(Cash, { id: 2 }),
        make(Payment, { id: 3 }),
      ];
      const { database, store } = await openStore(dialect, model, ...rows, new Cash(), new Cash());
      expect(await paymentsIn(database)).toEqual([
        ['Card', 'visa', 1],
        ['Cash', null, null],
        ['Payment', null, null],
        ['Cash', null, null],
        ['Cash', null, null],
      ]);

      const session = store.session();
      session.remove((await session.find(Bank, 1))!);
      await session.save();
      expect(await session.count(Payment)).toBe(4);
    });

    test('does not fill the seed rows of other classes', async () => {
      const seeded = buildModel({
        entities: [Payment, Card, Cash],
        configure: (builder) => builder.entity(Cash).hasData({ id: 1 }, { id: 2 }),
      });
      const { database } = await openStore(dialect, seeded);
      expect(await paymentsIn(database)).toEqual([
        ['Cash', null, null],
        ['Cash', null, null],
      ]);
    });

    test('fills every row of an existing table whose column allows no null', async () => {
      const database = await TestDatabase.create(dialect);
      await database.run(
        `CREATE TABLE "Payment" (id int PRIMARY KEY, discriminator varchar(9), brand varchar(9) NOT NULL DEFAULT 'none', "bankId" int DEFAULT 1)`,
      );
      const session = database.storeFor(model).session();
      session.add(make(Cash, { id: 1 }));
      await session.save();
      expect(await paymentsIn(database)).toEqual([['Cash', 'none', null]]);
    });
  });
});
