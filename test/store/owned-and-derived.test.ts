import { buildModel, Entity, Key, Navigation, Owned, Property, Required, type Ref } from 'relata';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { errorOf, make, rejectionOf } from '../support/objects';

class Country {
  @Key() id!: number;
}

@Owned()
class Address {
  @Required() city!: string;
  @Navigation(() => Country) country?: Country;
}

@Owned()
class Option {
  @Required() name!: string;
}

@Owned()
class Line {
  @Required() product!: string;
  @Navigation(() => [Option]) options: Option[] = [];
}

class Receipt {
  @Property() text!: string;
  @Navigation(() => Order) order?: Ref<Order>;
}

class Order {
  @Key() id!: number;
  @Required() @Navigation(() => Address) shipping: Address = make(Address, { city: 'Oslo' });
  @Navigation(() => Address) billing?: Address | null;
  @Navigation(() => [Line]) lines: Line[] = [];
  receipt?: Receipt | null;
}

const orders = buildModel({
  configure: (builder) =>
    builder.entity(Order).ownsOne(Receipt, 'receipt', (receipt) => receipt.toTable('Receipt')),
});

const line = (product: string, ...options: string[]) =>
  make(Line, { product, options: options.map((name) => make(Option, { name })) });

@Entity({ abstract: true })
abstract class Pet {
  @Key() id!: number;
  @Navigation(() => Home) home?: Ref<Home>;
}

class Cat extends Pet {
  @Required() lives!: number;
}

class Kitten extends Cat {}

class Dog extends Pet {
  @Navigation(() => Cat) chases?: Cat;
}

class Home {
  @Key() id!: number;
  @Navigation(() => [Pet]) pets: Pet[] = [];
}

onDatabases((dialect) => {
  describe('owned objects', () => {
    async function openOrders() {
      const first = make(Order, {
        lines: [line('tea', 'milk'), line('jam')],
        receipt: make(Receipt, { text: 'paid' }),
      });
      first.shipping.country = new Country();
      const opened = await openStore(dialect, orders, first, make(Order, { lines: [line('rye')] }));
      const [a, b] = (await opened.session.findMany(Order)) as [Order, Order];
      return { ...opened, a, b, lines: () => opened.database.rows('Line', 'orderId', 'id', 'product') };
    }

    test('are always loaded with their owner, and an optional one with no values is null', async () => {
      const { a, b, session } = await openOrders();
      expect(a).toMatchObject({
        shipping: { city: 'Oslo' },
        billing: null,
        lines: [line('tea', 'milk'), line('jam')],
      });
      expect([a.receipt!.order === a, b.receipt, session.preview()]).toEqual([true, null, []]);
    });

    test('are numbered within their owner, after the highest number there is', async () => {
      const { a, b, session, lines } = await openOrders();
      a.lines.splice(0, 1, line('oat'));
      b.lines.push({ product: 'fig', options: [] });
      await session.save();
      expect(await lines()).toEqual([
        [1, 2, 'jam'],
        [1, 3, 'oat'],
        [2, 1, 'rye'],
        [2, 2, 'fig'],
      ]);
    });

    test("are edited, replaced and removed as part of their owner's row", async () => {
      const { a, b, session, database } = await openOrders();
      a.billing = a.shipping = make(Address, { city: 'Rome' });
      b.shipping.city = 'Bern';
      expect([session.entry(b).state, session.entry(b.shipping).state]).toEqual(['modified', 'modified']);
      await session.save();
      const rows = () => database.rows('Order', 'id', 'shipping_city', 'shipping_countryId', 'billing_city');
      expect(await rows()).toEqual([
        [1, 'Rome', null, 'Rome'],
        [2, 'Bern', null, null],
      ]);
      a.billing = null;
      await session.save();
      expect((await rows())[0]).toEqual([1, 'Rome', null, null]);
    });

    test('in a table of their own are replaced under the same key', async () => {
      const { a, session, database } = await openOrders();
      a.receipt = make(Receipt, { text: 'refunded' });
      await session.save();
      expect(await database.rows('Receipt', 'orderId', 'text')).toEqual([[1, 'refunded']]);
    });

    test('move to another owner as new rows, with all that they own', async () => {
      const { a, b, session, lines, database } = await openOrders();
      b.lines.push(a.lines.shift()!);
      [a.receipt, b.receipt] = [null, a.receipt];
      await session.save();
      expect(await lines()).toEqual([
        [1, 2, 'jam'],
        [2, 1, 'rye'],
        [2, 2, 'tea'],
      ]);
      expect(await database.rows('Option', 'lineOrderId', 'lineId', 'name')).toEqual([[2, 2, 'milk']]);
      expect(await database.rows('Receipt', 'orderId')).toEqual([[2]]);
    });

    test('with rows of their own cannot be shared, or added alone', async () => {
      const { a, b, session } = await openOrders();
      b.lines.push(a.lines[0]!);
      expect((await rejectionOf(session.save())).code).toBe('shared-owned-object');
      expect(errorOf(() => session.add(line('tea'))).message).toContain('Put it into Order.lines');
      await expect(session.findMany(Line)).rejects.toThrow('Query Order');
    });

    test('are filtered on, ordered by, included through and validated', async () => {
      const { a, b, session } = await openOrders();
      const found = await session.findMany(Order, {
        where: { shipping: { city: 'Oslo' } },
        orderBy: { shipping: { city: 'asc' }, id: 'desc' },
        include: ['shipping.country'],
      });
      expect([found[0] === b, a.shipping.country]).toEqual([true, { id: 1 }]);
      a.billing = new Address();
      b.shipping = null as never;
      expect((await rejectionOf(session.save())).issues).toMatchObject([
        { path: 'shipping' },
        { path: 'billing.city' },
      ]);
    });

    test('are deleted with their owner', async () => {
      const { a, session, lines } = await openOrders();
      session.remove(a);
      await session.save();
      expect(await lines()).toEqual([[2, 1, 'rye']]);
    });
  });

  describe('a hierarchy', () => {
    const model = modelOf(Home, Kitten, Dog);
    function openPets() {
      const cat = make(Cat, { id: 1, lives: 9 });
      const pets = [cat, make(Kitten, { id: 2, lives: 7 }), make(Dog, { id: 3, chases: cat })];
      return openStore(dialect, model, make(Home, { pets }));
    }

    test('loads each row as its own class, and a subclass only its own rows', async () => {
      const { session } = await openPets();
      const { pets } = (await session.find(Home, 1, { include: ['pets'] }))!;
      expect(pets.map((pet) => pet.constructor)).toEqual([Cat, Kitten, Dog]);
      expect((pets[2] as Dog).chases).toBe(pets[0]);
      expect([(await session.findMany(Cat)).length, await session.find(Dog, 1)]).toEqual([2, undefined]);
    });

    test('names a row of a class that the model lacks', async () => {
      const { session, database } = await openPets();
      await database.run(`INSERT INTO "Pet" ("id", "discriminator") VALUES (4, 'Fish')`);
      await expect(session.findMany(Pet)).rejects.toThrow("Pet.discriminator holds 'Fish'");
    });

    test("refuses a change of a row's class", async () => {
      const { session } = await openPets();
      session.entry((await session.find(Pet, 1))!).set('discriminator', 'Dog');
      await expect(session.save()).rejects.toHaveProperty('code', 'wrong-discriminator');
    });
  });
});
