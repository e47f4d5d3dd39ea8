import { sql } from 'kysely';
import { buildModel, Key, Navigation, Property, type ScalarType } from 'relata';
import { mysqlServer, onDatabases, openStore, TestDatabase, type DialectName } from '../support/databases';
import { classNamed, modelOf } from '../support/models';
import { idsOf, make, rejectionOf } from '../support/objects';

const REFUSED = Symbol('refused');

/** A column's type, the property's type, a value, and what the object and the row then hold if that is not the value. */
type Case = [column: string, type: ScalarType, value: unknown, outcome?: unknown];

const instant = new Date('2030-01-02T03:04:05.250Z');
const wholeSecond = new Date('2030-01-02T03:04:05Z');

const CASES: Record<DialectName, Case[]> = {
  sqlite: [
    ['integer', 'string', '007', REFUSED],
    ['integer', 'string', '7'],
    ['numeric', 'decimal', '12345678901234567890.12', REFUSED],
    ['numeric', 'decimal', '1.25'],
    ['real', 'bigint', 2n ** 53n + 1n, REFUSED],
    ['text', 'float', 0.1 + 0.2],
    ['blob', 'int', 7],
  ],
  postgres: [
    ['numeric(5, 2)', 'decimal', '1.234', REFUSED],
    ['numeric(5, 2)', 'float', 0.1 + 0.2, 0.3],
    ['real', 'float', 1 / 3, 0.33333334],
    ['real', 'int', 16_777_217, REFUSED],
    ['double precision', 'decimal', '1.00000000000000000001', REFUSED],
    ['varchar(3)', 'string', 'abc  ', REFUSED],
    ['varchar(3)', 'string', 'abcd', REFUSED],
    ['char(5)', 'string', 'ab', 'ab   '],
    ['integer', 'string', '007', REFUSED],
    ['macaddr', 'string', '08-00-2B-01-02-03', '08:00:2b:01:02:03'],
    ['timestamptz(0)', 'datetime', instant, wholeSecond],
    ['timestamp', 'datetime', instant],
    ['date', 'datetime', instant, REFUSED],
    ['smallint', 'boolean', true],
    ['text', 'json', { a: [1] }],
    ['json', 'json', 'text'],
    ['bytea', 'binary', Buffer.from([0, 92, 255])],
  ],
  mysql: [
    ['decimal(5, 2)', 'decimal', '1.234', REFUSED],
    ['decimal(5, 2)', 'decimal', '12345', REFUSED],
    ['decimal(5, 2)', 'float', 0.1 + 0.2, 0.3],
    ['decimal(5, 2)', 'float', 12345, REFUSED],
    ['int', 'float', 1.5, REFUSED],
    ['tinyint', 'int', 128, REFUSED],
    ['int unsigned', 'int', -1, REFUSED],
    ['varchar(3)', 'string', 'abcd', REFUSED],
    ['varchar(3)', 'string', '😀😀😀'],
    ['char(5)', 'string', 'ab ', REFUSED],
    ['tinytext', 'string', 'é'.repeat(200), REFUSED],
    ['varchar(9) character set latin1', 'string', '日本', REFUSED],
    ['varchar(9) character set utf8mb3', 'string', '😀', REFUSED],
    ["enum('a', 'b')", 'string', 'c', REFUSED],
    ["enum('2', '1')", 'int', 1],
    ["enum('n', 'y')", 'boolean', true],
    ["set('a', 'b')", 'string', 'b,a', 'a,b'],
    ['bit(1)', 'boolean', true],
    ['binary(4)', 'binary', Buffer.from([1]), REFUSED],
    ['datetime', 'datetime', instant, wholeSecond],
    ['timestamp(3) null', 'datetime', instant],
    ['timestamp null', 'datetime', new Date('1960-01-01'), REFUSED],
    ['date', 'datetime', instant, REFUSED],
    ['time', 'string', '9:00', '09:00:00'],
  ],
};

/** MySQL is tried in a mode in which it refuses nothing, and in which its driver's escaping does not work. */
const SETTINGS: Record<DialectName, (string | undefined)[]> = {
  sqlite: [undefined],
  postgres: ["SET LOCAL TIME ZONE 'Asia/Tokyo'"],
  mysql: ["SET time_zone = '+09:00'", "SET sql_mode = 'NO_BACKSLASH_ESCAPES'"],
};

async function inTransaction(
  database: TestDatabase,
  setting: string | undefined,
  work: (transaction: any) => Promise<void>,
) {
  await database.db.transaction().execute(async (transaction) => {
    if (setting) await sql.raw(setting).execute(transaction);
    await work(transaction);
  });
}

async function tableWith(dialect: DialectName, column: string, type: ScalarType) {
  const database = await TestDatabase.create(dialect);
  await database.run(`CREATE TABLE "Sample" (id int PRIMARY KEY, "value" ${column})`);
  const Sample = classNamed('Sample');
  Property({ type: 'int' })(Sample.prototype, 'id');
  Property({ type })(Sample.prototype, 'value');
  return { database, Sample, store: database.storeFor(modelOf(Sample)) };
}

onDatabases((dialect) => {
  describe.each(SETTINGS[dialect])('after %s', (setting) => {
    test.each(CASES[dialect].map((each) => [each[0], each[1], each] as const))(
      'a column of type %s, mapped as %s, holds what the object holds, or the save is refused (%#)',
      async (_, __, [column, type, value, outcome = value]) => {
        const { database, Sample, store } = await tableWith(dialect, column, type);
        await database.run('INSERT INTO "Sample" (id) VALUES (1), (2)');
        await inTransaction(database, setting, async (transaction) => {
          const [inserting, updating] = [store.session({ transaction }), store.session({ transaction })];
          const samples = [await updating.find(Sample, 1), make(Sample, { id: 3, value })];
          samples[0].value = value;
          inserting.add(samples[1], make(Sample, { id: 4 }));
          for (const session of [inserting, updating]) {
            if (outcome === REFUSED) await expect(session.save()).rejects.toHaveProperty('code', 'refused');
            else expect([(await session.save()).deleted, session.preview()]).toEqual([0, []]);
          }
          const stored = (await store.session({ transaction }).findMany(Sample)).map(
            (sample) => sample.value,
          );
          expect(stored).toEqual(outcome === REFUSED ? [null, null] : [outcome, null, outcome, null]);
          if (outcome === REFUSED) return;
          expect(samples.map((sample) => sample.value)).toEqual([outcome, outcome]);

          // Rows with different new values share a statement of another form.
          const [first, second] = await updating.findMany(Sample);
          [first.value, second.value] = [null, value];
          await updating.save();
          expect((await store.session({ transaction }).find(Sample, 2)).value).toEqual(outcome);
        });
      },
    );

    test('quotes and backslashes are stored and matched as they are', async () => {
      const { database, Sample, store } = await tableWith(dialect, 'varchar(30)', 'string');
      const value = `it's "a" \\ \\' \n é`;
      await inTransaction(database, setting, async (transaction) => {
        const session = store.session({ transaction });
        session.add(make(Sample, { id: 1, value }));
        await session.save();
        expect(await store.session({ transaction }).findMany(Sample, { where: { value } })).toMatchObject([
          { value },
        ]);
      });
    });
  });

  test('a value that its column would change is refused with the names of the column and the property', async () => {
    const { Sample, store } = await tableWith(dialect, 'integer', 'string');
    const session = store.session();
    session.add(make(Sample, { id: 1, value: '007' }));
    expect(await rejectionOf(session.save())).toMatchObject({
      properties: ['value'],
      message: expect.stringMatching(
        /the column Sample.value, of type int.*, would not keep the value of Sample.value/i,
      ),
    });
  });

  test('a number past the range of an integer column matches no row', async () => {
    const { database, Sample, store } = await tableWith(dialect, 'smallint', 'int');
    await database.run('INSERT INTO "Sample" VALUES (1, 1)');
    const session = store.session();
    expect(await session.find(Sample, 3_000_000_000)).toBeUndefined();
    expect(
      idsOf(await session.findMany(Sample, { where: { value: { in: [1, 70_000], lt: 70_000 } } })),
    ).toEqual([1]);
  });

  describe('JSON', () => {
    const column = { sqlite: 'text', postgres: 'jsonb', mysql: 'json' }[dialect];

    async function loadJson(json: string) {
      const { database, Sample, store } = await tableWith(dialect, column, 'json');
      await sql
        .raw(`INSERT INTO ${dialect === 'mysql' ? 'Sample' : '"Sample"'} VALUES (1, '${json}')`)
        .execute(database.db);
      const session = store.session();
      const textQuery = `SELECT CAST("value" AS ${dialect === 'mysql' ? 'char' : 'text'}) AS v FROM "Sample"`;
      const storedText = async () => (await database.run(textQuery))[0].v.replaceAll(' ', '');
      return { session, sample: await session.find(Sample, 1), storedText };
    }

    test('numbers that JavaScript rounds keep their digits through any number of edits', async () => {
      const { session, sample, storedText } = await loadJson(
        '[9007199254740993, "9007199254740992", 0.10000000000000000001]',
      );
      // MySQL's own JSON type has rounded the fraction already.
      const before = await storedText();
      expect(before).toMatch('[9007199254740993,"9007199254740992",0.1');
      expect(session.preview()).toEqual([]);
      for (const item of [1, 2]) {
        sample.value.unshift(item);
        await session.save();
      }
      expect(await storedText()).toBe(`[2,1,${before.slice(1)}`);
      expect(session.preview()).toEqual([]);
    });

    test('an edit is refused if two stored numbers round to the same one', async () => {
      const { session, sample, storedText } = await loadJson('[9007199254740993, 9007199254740992]');
      sample.value.push(1);
      await expect(session.save()).rejects.toHaveProperty('properties', ['value']);
      expect(await storedText()).toBe('[9007199254740993,9007199254740992]');
    });

    test('a value is refused if JSON would lose part of it', async () => {
      const { session, sample, storedText } = await loadJson('[]');
      const cyclic: any = {};
      cyclic.self = cyclic;
      const lossy = [
        new Set([1]),
        new Map(),
        NaN,
        Infinity,
        1n,
        [undefined],
        { run() {} },
        Symbol(),
        /a/,
        new Date(NaN),
        new Uint16Array(1),
        cyclic,
      ];
      for (const value of lossy) {
        sample.value = { deep: [value] };
        expect((await rejectionOf(session.save())).issues).toMatchObject([{ path: 'value', rule: 'type' }]);
      }
      sample.value = { left: undefined, at: new Date(0) };
      await session.save();
      expect(await storedText()).toBe('{"at":"1970-01-01T00:00:00.000Z"}');
    });
  });

  test('half of a surrogate pair is refused, not replaced', async () => {
    const { Sample, store } = await tableWith(dialect, 'varchar(9)', 'string');
    const session = store.session();
    session.add(make(Sample, { id: 1, value: '😀'.slice(0, 1) }));
    expect((await rejectionOf(session.save())).issues).toMatchObject([{ path: 'value', rule: 'database' }]);
  });

  test('a value that its conversion has no answer for is refused, not stored as null', async () => {
    class Door {
      @Key() id!: number;
      state?: string;
    }
    const toDatabase = (state: string) => ({ open: 'O' })[state]!;
    const model = buildModel({
      configure: (builder) =>
        builder
          .entity(Door)
          .property('state')
          .hasConversion({ type: 'string', toDatabase, fromDatabase: () => 'open' }),
    });
    const { session } = await openStore(dialect, model);
    session.add(make(Door, { state: 'ajar' }));
    expect((await rejectionOf(session.save())).issues).toMatchObject([{ path: 'state', rule: 'type' }]);
  });

  test("an include follows the key's own rule for comparing text, from either end", async () => {
    class Country {
      @Key() id!: string;
      @Navigation(() => [City]) cities: City[] = [];
    }
    class City {
      @Key() id!: number;
      @Navigation(() => Country) country?: Country;
    }
    const [keyType, spelling] = {
      sqlite: ['text COLLATE NOCASE', 'NZ'],
      postgres: ['char(5)', 'nz'],
      // MySQL's default collation, unlike MariaDB's, does not ignore trailing spaces.
      mysql: ['varchar(5)', mysqlServer.isMariaDb ? 'NZ ' : 'NZ'],
    }[dialect];
    const database = await TestDatabase.create(dialect);
    await database.run(`CREATE TABLE "Country" (id ${keyType} PRIMARY KEY)`);
    await database.run(
      'CREATE TABLE "City" (id int PRIMARY KEY, "countryId" varchar(5), FOREIGN KEY ("countryId") REFERENCES "Country" (id))',
    );
    await database.run(`INSERT INTO "Country" VALUES ('nz')`);
    await database.run(`INSERT INTO "City" VALUES (1, '${spelling}')`);
    const store = database.storeFor(modelOf(Country));
    const [fromCountry, fromCity] = [store.session(), store.session()];
    expect(idsOf((await fromCountry.find(Country, 'nz', { include: ['cities'] }))!.cities)).toEqual([1]);
    expect((await fromCity.find(City, 1, { include: ['country'] }))!.country!.id.trim()).toBe('nz');
    expect([fromCountry.preview(), fromCity.preview()]).toEqual([[], []]);
  });

  describe('a key that is not unique in the table', () => {
    class Line {
      @Key() id!: number;
      @Property() item!: string;
    }
    async function openLines() {
      const database = await TestDatabase.create(dialect);
      await database.run('CREATE TABLE "Line" (id int, item varchar(9))');
      await database.run(`INSERT INTO "Line" VALUES (1, 'bolts'), (1, 'screws'), (2, 'nails')`);
      return { database, session: database.storeFor(modelOf(Line)).session() };
    }

    test('is refused by a load that would merge two rows', async () => {
      const { session } = await openLines();
      await expect(session.findMany(Line)).rejects.toThrow('the same value for the key Line.id');
      await expect(session.find(Line, 1)).rejects.toHaveProperty('code', 'unreadable-value');
    });

    test.each([false, true])(
      'is refused by a save that would write both (with a missing row beside it: %s)',
      async (isOneGone) => {
        const { session, database } = await openLines();
        for (const line of await session.findMany(Line, { where: { item: { ne: 'screws' } } }))
          line.item = 'new';
        if (isOneGone) await database.run('DELETE FROM "Line" WHERE id = 2');
        await expect(session.save()).rejects.toThrow('several rows with the same Line.id');
        expect(await database.rows('Line', 'item')).not.toContainEqual(['new']);
      },
    );
  });
});

onDatabases(
  (dialect) => {
    test.each<[string, ScalarType, string]>([
      ['date', 'date', "'0044-03-15 BC'"],
      ['date', 'date', "'infinity'"],
      ['timestamptz', 'datetime', "'infinity'"],
      ['timestamptz', 'datetime', "'12000-01-01'"],
      ['numeric', 'decimal', "'NaN'"],
      ['bigint', 'int', '9007199254740993'],
    ])(
      "a %s, mapped as %s, that holds %s is refused with the column's name",
      async (column, type, stored) => {
        const { database, Sample, store } = await tableWith(dialect, column, type);
        await database.run(`INSERT INTO "Sample" VALUES (1, ${stored})`);
        await expect(store.session().findMany(Sample)).rejects.toThrow('The column Sample.value holds');
      },
    );
  },
  ['postgres'],
);
