import { buildModel, Key, Property, type ScalarType } from 'relata';
import { onDatabases, openStore, TestDatabase, type DialectName } from '../support/databases';

const bytes = (...values: number[]) => Buffer.from(values);

const ITEMS: Record<Exclude<ScalarType, 'unknown'>, unknown[]> = {
  string: ['', 'NULL', 'a,b', '{"x"}', "it's \\ é😀", ' ]'],
  int: [0, -2_147_483_648, 7],
  bigint: [9_007_199_254_740_993n, -1n],
  float: [0.1, 1e21, -2.5, 0.30000000000000004],
  decimal: ['12345678901234567890.123456789', '-0.5'],
  boolean: [true, false],
  datetime: [new Date('1850-01-31T12:00:00.123Z'), new Date('2030-06-01T00:00:00Z')],
  date: ['2030-01-31', '0001-01-01'],
  time: ['00:00:00', '23:59:59.999999'],
  uuid: ['0b7e3f0c-52a1-4c58-9d0e-6f4a1b2c3d4e'],
  binary: [bytes(0, 255, 92), bytes()],
  json: [{ a: [1, { b: ']' }] }, 'text', [1, 2], 3],
};

class Bag {
  @Key() id!: number;
  items!: any[] | null;
}

const bag = (items: unknown[] | null) => Object.assign(new Bag(), { items });
const idsOf = (bags: Bag[]) => bags.map(({ id }) => id);

function modelOf(type: ScalarType, configure: (property: any) => unknown = () => {}) {
  return buildModel({
    configure: (builder) => configure(builder.entity(Bag).property('items', type).isArray()),
  });
}

/** A store on a table that relata did not make, with one row. */
async function existing(
  dialect: DialectName,
  model: any,
  columnType: string,
  value: string,
  ...before: string[]
) {
  const database = await TestDatabase.create(dialect);
  for (const statement of before) await database.run(statement);
  await database.run(`CREATE TABLE "Bag" (id int PRIMARY KEY, items ${columnType})`);
  await database.run(`INSERT INTO "Bag" VALUES (1, ${value})`);
  const store = database.storeFor(model);
  return { database, store, session: store.session() };
}

onDatabases((dialect) => {
  test.each(Object.entries(ITEMS))('an array of %s loads, saves and filters', async (type, items) => {
    const values = [items, [], null, [null, items[0]]];
    const { database, store, session } = await openStore(
      dialect,
      modelOf(type as ScalarType),
      ...values.map(bag),
    );
    const load = async () =>
      (await store.session().findMany(Bag, { orderBy: { id: 'asc' } })).map((each) => each.items);
    const idsWhere = async (filter: unknown) =>
      idsOf(await session.findMany(Bag, { where: { items: filter as never }, orderBy: { id: 'asc' } }));

    expect(await load()).toEqual(values);
    expect(await idsWhere({ eq: items })).toEqual([1]);
    expect(await idsWhere({ in: [[], values[3]] })).toEqual([2, 4]);
    expect(await idsWhere({ ne: [] })).toEqual([1, 3, 4]);
    expect(await database.statementsOf(() => session.save())).toEqual([]);

    const [first, second] = await session.findMany(Bag, { orderBy: { id: 'asc' } });
    first!.items!.pop();
    second!.items!.push(items[0]);
    expect(await session.save()).toMatchObject({ updated: 2 });
    expect(await session.save()).toMatchObject({ updated: 0 });
    expect((await load()).slice(0, 2)).toEqual([items.slice(0, -1), [items[0]]]);

    const rows = await database.db.selectFrom('Bag').selectAll().where('id', '=', 2).execute();
    expect((await store.session().track(Bag, rows))[0]!.items).toEqual([items[0]]);
  });

  test('a filter takes a bare array, and a long list of arrays', async () => {
    const { session } = await openStore(dialect, modelOf('int'), bag([1, 2]), bag([700]));
    const lists = Array.from({ length: 800 }, (_, item) => [item]);
    expect(idsOf(await session.findMany(Bag, { where: { items: [1, 2] } }))).toEqual([1]);
    expect(idsOf(await session.findMany(Bag, { where: { items: { in: lists } } }))).toEqual([2]);
  });

  test('an edit inside an item is saved', async () => {
    const { store, session } = await openStore(dialect, modelOf('datetime'), bag([new Date(0)]));
    (await session.find(Bag, 1))!.items![0].setTime(5);
    await session.save();
    expect((await store.session().find(Bag, 1))!.items).toEqual([new Date(5)]);
  });

  test('defaults, seed rows and allowed values work on arrays', async () => {
    const model = buildModel({
      configure: (builder) =>
        builder
          .entity(Bag)
          .hasData({ id: 1, items: ['b', null] })
          .property('items', 'string')
          .isArray()
          .hasValues('a"\\', 'b')
          .hasDefaultValue(['a"\\']),
    });
    const fresh = new Bag();
    const { session } = await openStore(dialect, model, fresh);
    expect(fresh.items).toEqual(['a"\\']);
    const seeded = (await session.find(Bag, 1))!;
    expect(seeded.items).toEqual(['b', null]);
    seeded.items!.push('c');
    await expect(session.save()).rejects.toThrow('must hold only');
  });

  test('an array can be a concurrency token', async () => {
    class Note {
      @Key() id!: number;
      @Property({ type: 'string', array: true }) tags = ['a'];
    }
    const model = buildModel({
      configure: (builder) => builder.entity(Note).property('tags').isConcurrencyToken(),
    });
    const { store, session } = await openStore(dialect, model, new Note());
    const other = store.session();
    (await session.find(Note, 1))!.tags.push('b');
    (await other.find(Note, 1))!.tags.push('c');
    await session.save();
    await expect(other.save()).rejects.toMatchObject({ name: 'ConcurrencyError' });
  });

  test("another tool's JSON loads exactly, and a value that is no array is refused", async () => {
    const { database, store, session } = await existing(
      dialect,
      modelOf('bigint'),
      'json',
      "'[ 9007199254740993, 2 ]'",
    );
    expect((await session.find(Bag, 1))!.items).toEqual([9_007_199_254_740_993n, 2n]);
    expect(await session.save()).toMatchObject({ updated: 0 });
    await database.run(`UPDATE "Bag" SET items = '[[1]]'`);
    await expect(store.session().find(Bag, 1)).rejects.toMatchObject({ code: 'unreadable-value' });
  });
});

onDatabases(
  (dialect) => {
    const textOf = async (database: TestDatabase, expression = 'items') =>
      (await database.run(`SELECT ${expression}::text AS text FROM "Bag"`))[0].text;

    test.each<[ScalarType, string, string, unknown, string]>([
      ['datetime', 'timestamp[]', '{"2030-01-31 12:00:00.123456"}', new Date(0), '"1970-01-01 00:00:00"'],
      ['float', 'numeric[]', '{0.12345678901234567890123}', 2, '2'],
      ['json', 'json[]', '{9007199254740993}', 2, '2'],
      ['string', 'mood[]', '{sad}', 'glad', 'glad'],
      ['string', 'inet[]', '{10.0.0.1}', '10.0.0.2/32', '10.0.0.2'],
      ['string', 'char(3)[]', '{abc}', 'de', '"de "'],
      ['string', 'bit(3)[]', '{101}', '011', '011'],
      ['int', 'smallint[]', '{1}', 2, '2'],
    ])(
      'adding a %s to a %s keeps the other items exactly',
      async (type, columnType, stored, added, addedText) => {
        const createEnum = "CREATE TYPE mood AS ENUM ('sad', 'glad')";
        const { database, store, session } = await existing(
          dialect,
          modelOf(type),
          columnType,
          `'${stored}'`,
          createEnum,
        );
        const loaded = (await session.find(Bag, 1))!;
        expect(await session.save()).toMatchObject({ updated: 0 });
        loaded.items!.push(added);
        await session.save();
        expect(await textOf(database)).toBe(`${stored.slice(0, -1)},${addedText}}`);
        expect((await store.session().find(Bag, 1))!.items).toEqual(loaded.items);
        expect(await session.save()).toMatchObject({ updated: 0 });
      },
    );

    test('a filter matches the instants that an array loads as', async () => {
      const { session } = await existing(
        dialect,
        modelOf('datetime'),
        'timestamptz[]',
        `'{"2030-01-31 12:00:00.123456+02"}'`,
      );
      const where = { items: { eq: [new Date('2030-01-31T10:00:00.123Z')] } };
      expect(idsOf(await session.findMany(Bag, { where }))).toEqual([1]);
    });

    test('an item that the column would round is refused', async () => {
      const { database, session } = await existing(dialect, modelOf('decimal'), 'numeric(4,1)[]', "'{1.5}'");
      (await session.find(Bag, 1))!.items!.push('2.25');
      await expect(session.save()).rejects.toThrow('would not keep the value of Bag.items exactly');
      expect(await textOf(database)).toBe('{1.5}');
    });

    test.each(['{{1,2},{3,4}}', '[0:1]={1,2}'])(
      'the array %s is refused, since an edit would reshape it',
      async (value) => {
        const { session } = await existing(dialect, modelOf('int'), 'int[]', `'${value}'`);
        await expect(session.find(Bag, 1)).rejects.toMatchObject({ code: 'unreadable-value' });
      },
    );
  },
  ['postgres'],
);
