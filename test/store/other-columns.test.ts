import { buildModel, Key, type ScalarType } from 'relata';
import { onDatabases, openStore, TestDatabase, type DialectName } from '../support/databases';

class Cell {
  @Key() id!: number;
  value!: any;
}

const cell = (value: unknown) => Object.assign(new Cell(), { value });

function modelOf(type: ScalarType, columnType?: string) {
  return buildModel({
    configure(builder) {
      const property = builder.entity(Cell).property('value', type);
      if (columnType !== undefined) property.hasColumnType(columnType);
    },
  });
}

const TYPES_OF_THE_USER = [
  "CREATE TYPE mood AS ENUM ('sad', 'glad')",
  'CREATE DOMAIN feeling AS mood',
  'CREATE DOMAIN code AS varchar(3)',
  'CREATE DOMAIN short_code AS code',
  'CREATE TYPE pair AS (a int, b text)',
];

async function open(
  dialect: DialectName,
  type: ScalarType,
  columnType: string | undefined,
  ...values: unknown[]
) {
  const database = await TestDatabase.create(dialect);
  for (const statement of dialect === 'postgres' ? TYPES_OF_THE_USER : []) await database.run(statement);
  const store = database.storeFor(modelOf(type, columnType));
  await store.createSchema();
  const cells = values.map(cell);
  const seeding = store.session();
  seeding.add(...cells);
  await seeding.save();
  const find = (filter?: unknown) =>
    store
      .session()
      .findMany(Cell, { where: filter === undefined ? {} : { value: filter }, orderBy: { id: 'asc' } });
  return {
    database,
    store,
    cells,
    load: async () => (await find()).map(({ value }) => value),
    idsWhere: async (filter: unknown) => (await find(filter)).map(({ id }) => id),
  };
}

const point = (x: number) => {
  const bytes = Buffer.from(`000000000101000000${'0'.repeat(32)}`, 'hex');
  bytes.writeDoubleLE(x, 9);
  return bytes;
};

const COLUMNS: Record<
  DialectName,
  [columnType: string | undefined, type: ScalarType, first: unknown, second: unknown][]
> = {
  sqlite: [
    ['', 'string', '007', '7'],
    ['INTERVAL', 'string', '1 day', '2 days'],
    ['GEOMETRY', 'binary', point(1), point(2)],
    ['TIME', 'time', '09:30:00.500', '24:00:00'],
  ],
  postgres: [
    ['interval', 'string', '1 day', '02:00:00'],
    ['inet', 'string', '10.0.0.1', '::1'],
    ['tsvector', 'string', "'cat':1", "'dog':2 'fat':1"],
    ['bit(3)', 'string', '101', '011'],
    ['int4range', 'string', '[1,5)', 'empty'],
    ['timetz', 'string', '12:00:00+02', '13:00:00-05:30'],
    ['point', 'string', '(1,2)', '(3,4)'],
    ['box', 'string', '(1,1),(0,0)', '(2,2),(1,1)'],
    ['xml', 'string', '<a/>', '<b>c</b>'],
    ['json', 'string', '{"a":  1}', '"b"'],
    ['int[][]', 'string', '{{1,2},{3,4}}', '{}'],
    ['char(2)[]', 'string', '{ab}', '{cd,ef}'],
    ['mood', 'string', 'sad', 'glad'],
    ['feeling', 'string', 'sad', 'glad'],
    ['short_code', 'string', 'abc', 'd'],
    ['pair', 'string', '(1,a)', '(,)'],
    [undefined, 'time', '09:30:00.5', '24:00:00'],
    ['text', 'time', '09:30:00.500', '10:00:00'],
  ],
  mysql: [
    ["set('a','b','c')", 'string', 'a,c', ''],
    ["enum('2','1')", 'string', '1', '2'],
    ['year', 'string', '2006', '1999'],
    ['year', 'int', 2006, 1999],
    ['bit(10)', 'string', '5', '1023'],
    ['time', 'string', '-838:00:00', '100:00:00'],
    ['json', 'string', '{"a": 1}', '"b"'],
    ['geometry', 'binary', point(1), point(2)],
    ['point', 'binary', point(1.5), point(-2)],
    [undefined, 'time', '09:30:00.5', '24:00:00'],
    ['varchar(20)', 'time', '09:30:00.5', '10:00:00'],
  ],
};

onDatabases((dialect) => {
  test.each(COLUMNS[dialect])(
    'a column of type %p loads, saves and filters as a %s',
    async (columnType, type, first, second) => {
      const { database, store, load, idsWhere } = await open(dialect, type, columnType, first, second, null);
      expect(await load()).toEqual([first, second, null]);
      expect(await idsWhere({ eq: first })).toEqual([1]);
      expect(await idsWhere({ in: [first, second] })).toEqual([1, 2]);
      expect(await idsWhere({ ne: second })).toEqual([1, 3]);
      if (type === 'string') expect(await idsWhere({ contains: first })).toEqual([1]);

      const session = store.session();
      const rows = await database.db.selectFrom('Cell').selectAll().orderBy('id').execute();
      const cells = await session.track(Cell, rows);
      expect(cells.map(({ value }) => value)).toEqual([first, second, null]);
      expect(await session.save()).toMatchObject({ updated: 0 });
      [second, first, first].forEach((value, position) => (cells[position]!.value = value));
      expect(await session.save()).toMatchObject({ updated: 3 });
      expect(await session.save()).toMatchObject({ updated: 0 });
      expect(await load()).toEqual([second, first, first]);
    },
  );

  test('times are compared as times, however many zeros end them', async () => {
    const { cells, load, idsWhere } = await open(
      dialect,
      'time',
      undefined,
      '09:30:00.000',
      '09:30:00.50',
      '09:30:00.500001',
      '10:00:00',
    );
    expect(await load()).toEqual(cells.map(({ value }) => value));
    expect(await idsWhere('09:30:00')).toEqual([1]);
    expect(await idsWhere('09:30')).toEqual([1]);
    expect(await idsWhere('09:30:00.5000')).toEqual([2]);
    expect(await idsWhere({ in: ['09:30:00.5000001', '10:00:00.0'] })).toEqual([4]);
    expect(await idsWhere({ gt: '09:30:00.5' })).toEqual([3, 4]);
    expect(await idsWhere({ lte: '09:30:00' })).toEqual([1]);
  });

  test('a time can be a key', async () => {
    class Slot {
      start = '09:30:00.50';
      seats = 1;
    }
    const model = buildModel({
      configure: (builder) => [
        builder.entity(Slot).hasKey('start').property('start', 'time'),
        builder.entity(Slot).property('seats', 'int'),
      ],
    });
    const { database, session } = await openStore(dialect, model, new Slot());
    (await session.find(Slot, '09:30:00.5'))!.seats = 2;
    await session.save();
    expect(await database.rows('Slot', 'seats')).toEqual([[2]]);
  });
});

onDatabases(
  (dialect) => {
    test.each([
      [undefined, '09:30:00.1234567'],
      ['time(0)', '09:30:00.5'],
    ])('a time that a column of type %p would round is refused', async (columnType, time) => {
      await expect(open(dialect, 'time', columnType, time)).rejects.toThrow(
        'would not keep the value of Cell.value exactly',
      );
    });

    test('text that is not a label of an enum matches nothing', async () => {
      const { idsWhere } = await open(
        dialect,
        'string',
        dialect === 'mysql' ? "enum('sad','glad')" : 'mood',
        'sad',
      );
      expect(await idsWhere('mad')).toEqual([]);
      expect(await idsWhere({ notIn: ['mad', 'glad'] })).toEqual([1]);
    });

    test("after a save, the object has the database's spelling", async () => {
      const [columnType, written, stored] =
        dialect === 'mysql' ? ["set('a','b')", 'b,a', 'a,b'] : ['interval', '90 minutes', '01:30:00'];
      const { cells, load } = await open(dialect, 'string', columnType, written);
      expect([cells[0]!.value, ...(await load())]).toEqual([stored, stored]);
    });
  },
  ['postgres', 'mysql'],
);

onDatabases(
  (dialect) => {
    test('whatever a column with no declared type holds loads and filters as text', async () => {
      const { database, store, load, idsWhere } = await open(dialect, 'string', '');
      await database.run(
        `INSERT INTO "Cell" (value) VALUES (7), ('7'), (1.5), (2.0), (X'C3A9'), (9007199254740993), ('07')`,
      );
      const texts = ['7', '7', '1.5', '2', 'é', '9007199254740993', '07'];
      expect(await load()).toEqual(texts);
      expect(await Promise.all(texts.slice(1).map(idsWhere))).toEqual([[1, 2], [3], [4], [5], [6], [7]]);
      const session = store.session();
      await session.findMany(Cell);
      expect(await session.save()).toMatchObject({ updated: 0 });
    });
  },
  ['sqlite'],
);
