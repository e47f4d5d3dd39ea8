import { sql } from 'kysely';
import { ConcurrencyCheck, Key, Navigation, Property, type ScalarType } from 'relata';
import { driver, onDatabases, TestDatabase, type DialectName } from '../support/databases';
import { classNamed, modelOf } from '../support/models';
import { idsOf, make, rejectionOf } from '../support/objects';

// Columns that another tool made, whose values are not in the form that relata would give them.

/** A column's type, the property's type, and two stored values in rising order, each with what it loads as. */
type Case = [column: string, type: ScalarType, first: [string, unknown], second: [string, unknown]];

const at = (time: string) => new Date(`2030-01-02T${time}Z`);

const CASES: Record<DialectName, Case[]> = {
  sqlite: [
    [
      'datetime',
      'datetime',
      ["'2030-01-02 03:04:05'", at('03:04:05')],
      ["'2030-01-02 03:04:05.123789'", at('03:04:05.123')],
    ],
    [
      'text',
      'datetime',
      ["'2030-01-02 05:00:00+02'", at('03:00:00')],
      ["'2030-01-02 06:30:00.9996 +0200'", at('04:30:00.999')],
    ],
    [
      'text',
      'datetime',
      ["'2030-01-02 03:00 UTC'", at('03:00:00')],
      ["'2030-01-02T04:00:00Z'", at('04:00:00')],
    ],
    ['integer', 'datetime', ['1893553200', at('03:00:00')], ['1893556800000', at('04:00:00')]],
    ['date', 'date', ["'2030-01-02 00:00:00'", '2030-01-02'], ["'2030-01-03'", '2030-01-03']],
    ['char(1)', 'boolean', ["'N'", false], ["'Y'", true]],
    ['bigint', 'string', ['9007199254740992', '9007199254740992'], ['9007199254740993', '9007199254740993']],
    ['numeric', 'decimal', ['0.1 + 0.2', '0.30000000000000004'], ['9007199254740993', '9007199254740993']],
    [
      'text',
      'decimal',
      ["'-10000000000000000000.02'", '-10000000000000000000.02'],
      ["'-10000000000000000000.01'", '-10000000000000000000.01'],
    ],
    [
      'text',
      'decimal',
      ["'99999999999999999999.5'", '99999999999999999999.5'],
      ["'100000000000000000000'", '100000000000000000000'],
    ],
    ['blob', 'int', ['-5', -5], ['7', 7]],
    ['text', 'int', ["'9.0'", 9], ["'010'", 10]],
    [
      'text',
      'bigint',
      ["'+999999999999999998'", 999999999999999998n],
      ["'0999999999999999999'", 999999999999999999n],
    ],
    ['text', 'bigint', ["'9.0'", 9n], ["'1e1'", 10n]],
    ['text', 'float', ["'0.30000000000000004'", 0.1 + 0.2], ["'1.50e1'", 15]],
    ['text', 'json', [`'{ "a": 1 }'`, { a: 1 }], [`'[ 2 ]'`, [2]]],
  ],
  postgres: [
    [
      'timestamptz',
      'datetime',
      ["'2030-01-02 03:04:05.123789Z'", at('03:04:05.123')],
      ["'2030-01-02 03:04:05.124Z'", at('03:04:05.124')],
    ],
    [
      'timestamp',
      'datetime',
      ["'1969-12-31 23:59:59.9995'", new Date(-1)],
      ["'2030-01-02 03:00:00.000001'", at('03:00:00')],
    ],
    ['date', 'datetime', ["'2030-01-01'", new Date('2030-01-01')], ["'2030-01-02'", at('00:00:00')]],
    [
      'text',
      'datetime',
      ["'2030-01-02 05:00:00+02'", at('03:00:00')],
      ["'2030-01-02T04:00:00Z'", at('04:00:00')],
    ],
    ['timestamp', 'date', ["'2030-01-02'", '2030-01-02'], ["'2030-01-03'", '2030-01-03']],
    ['char(5)', 'string', ["'ab'", 'ab   '], ["'abcde'", 'abcde']],
    ['bigint', 'string', ['9007199254740992', '9007199254740992'], ['9007199254740993', '9007199254740993']],
    ['inet', 'string', ["'10.0.0.1'", '10.0.0.1'], ["'10.0.1.0/24'", '10.0.1.0/24']],
    ['interval', 'string', ["'1 day'", '1 day'], ["'2 days 3 hours'", '2 days 03:00:00']],
    ['smallint', 'boolean', ['0', false], ['1', true]],
    ['char(1)', 'boolean', ["'N'", false], ["'Y'", true]],
    ['varchar(5)', 'int', ["'9'", 9], ["'010'", 10]],
    ['real', 'float', ['0.1', 0.1], ['1.5', 1.5]],
    ['smallint', 'float', ['1', 1], ['2', 2]],
    ['json', 'json', [`'{ "a": 1 }'`, { a: 1 }], [`'"123"'`, '123']],
  ],
  mysql: [
    [
      'datetime(6)',
      'datetime',
      ["'2030-01-02 03:04:05.123789'", at('03:04:05.123')],
      ["'2030-01-02 03:04:05.124'", at('03:04:05.124')],
    ],
    [
      'timestamp(6)',
      'datetime',
      ['from_unixtime(1893553200.000001)', at('03:00:00')],
      ['from_unixtime(1893556800)', at('04:00:00')],
    ],
    [
      'varchar(30)',
      'datetime',
      ["'2030-01-02T03:00:00.000Z'", at('03:00:00')],
      ["'2030-01-02 04:00:00'", at('04:00:00')],
    ],
    ["enum('n', 'y')", 'boolean', ["'n'", false], ["'y'", true]],
    ['char(1)', 'boolean', ["'N'", false], ["'Y'", true]],
    ['bit(1)', 'boolean', ['0', false], ['1', true]],
    ['tinyint', 'boolean', ['0', false], ['-1', true]],
    ['bit(8)', 'int', ['5', 5], ['200', 200]],
    [
      'bigint unsigned',
      'string',
      ['18446744073709551614', '18446744073709551614'],
      ['18446744073709551615', '18446744073709551615'],
    ],
    [
      'decimal(30, 20)',
      'decimal',
      ['1.00000000000000000001', '1.00000000000000000001'],
      ['1.00000000000000000002', '1.00000000000000000002'],
    ],
    ['varchar(5) character set latin1', 'string', ["'café'", 'café'], ["'thé'", 'thé']],
    ['time', 'string', ["'09:00'", '09:00:00'], ["'10:30'", '10:30:00']],
    [
      'varchar(30)',
      'bigint',
      ["'999999999999999998'", 999999999999999998n],
      ["'0999999999999999999'", 999999999999999999n],
    ],
    ['varchar(30)', 'decimal', ["'9.5'", '9.5'], ["'10.25'", '10.25']],
    ['year', 'int', ['2005', 2005], ['2006', 2006]],
    ['float', 'float', ['0.1', 0.1], ['1.1', 1.1]],
    ['json', 'json', [`'{ "a": 1 }'`, { a: 1 }], [`'"123"'`, '123']],
  ],
};

function sampleClass(type: ScalarType, role: 'value' | 'token' | 'key') {
  const Sample = classNamed('Sample');
  Property({ type: 'int' })(Sample.prototype, 'id');
  Property({ type: 'string' })(Sample.prototype, 'note');
  Property(role === 'key' ? { type, generated: false } : { type })(Sample.prototype, 'value');
  if (role !== 'value') (role === 'key' ? Key() : ConcurrencyCheck())(Sample.prototype, 'value');
  return Sample;
}

/** Runs a test in a transaction whose time zone is not UTC. */
async function awayFromUtc(database: TestDatabase, work: (transaction: any) => Promise<void>) {
  await database.db.transaction().execute(async (transaction) => {
    if (database.dialect === 'mysql') await sql`SET time_zone = '+09:00'`.execute(transaction);
    if (database.dialect === 'postgres') await sql`SET LOCAL TIME ZONE 'Asia/Tokyo'`.execute(transaction);
    await work(transaction);
  });
}

onDatabases((dialect) => {
  describe.each(CASES[dialect])(
    'a column of type %s, mapped as %s',
    (column, type, [storedFirst, first], [storedSecond, second]) => {
      async function openSamples(primaryKey = 'id') {
        const database = await TestDatabase.create(dialect);
        await database.run(
          `CREATE TABLE "Sample" (id int NOT NULL, note varchar(9), "value" ${column} NOT NULL, PRIMARY KEY ("${primaryKey}"))`,
        );
        await sql
          .raw(
            `INSERT INTO ${dialect === 'mysql' ? 'Sample' : '"Sample"'} VALUES (1, 'a', ${storedFirst}), (2, 'b', ${storedSecond})`,
          )
          .execute(database.db);
        const contents = () =>
          database.run(
            `SELECT CAST("value" AS ${dialect === 'mysql' ? 'BINARY' : 'text'}) AS v FROM "Sample" ORDER BY id`,
          );
        return { database, contents };
      }

      test('is loaded, tracked, filtered and ordered by the values that it loads as', async () => {
        const { database } = await openSamples();
        const Sample = sampleClass(type, 'value');
        const store = database.storeFor(modelOf(Sample));
        await awayFromUtc(database, async (transaction) => {
          const session = store.session({ transaction });
          const idsWhere = async (value: unknown) =>
            idsOf(await session.findMany(Sample, { where: { value } }));
          expect((await session.findMany(Sample)).map(({ value }) => value)).toEqual([first, second]);
          expect(session.preview()).toEqual([]);
          expect([
            await idsWhere({ eq: first }),
            await idsWhere({ eq: second }),
            await idsWhere({ ne: first }),
          ]).toEqual([[1], [2], [2]]);
          expect(await idsWhere({ in: [first, second] })).toEqual([1, 2]);
          expect(await idsWhere({ in: Array(600).fill(second) })).toEqual([2]);
          if (type !== 'json') {
            expect([await idsWhere({ gt: first }), await idsWhere({ lte: first })]).toEqual([[2], [1]]);
            expect([await idsWhere({ gte: second }), await idsWhere({ lt: second })]).toEqual([[2], [1]]);
            expect(idsOf(await session.findMany(Sample, { orderBy: { value: 'desc' } }))).toEqual([2, 1]);
          }
          const columns = store.columns(Sample).map((each) => sql.raw(each.sql).as(each.name));
          const plainRows =
            driver?.refusesBigIntegers && /\d{16}/.test(storedSecond)
              ? []
              : [transaction.selectFrom('Sample').selectAll()];
          for (const query of [...plainRows, transaction.selectFrom('Sample').select(columns)]) {
            const tracked = await store
              .session({ transaction })
              .track(Sample, await query.orderBy('id').execute());
            expect(tracked.map(({ value }) => value)).toEqual([first, second]);
          }
        });
      });

      test('as a concurrency token, gives a conflict only when the row has changed', async () => {
        const { database, contents } = await openSamples();
        const before = await contents();
        const Sample = sampleClass(type, 'token');
        const session = database.storeFor(modelOf(Sample)).session();
        const samples = await session.findMany(Sample);
        for (const noteOf of [
          () => 'same',
          (id: number) => `own ${id}`,
          (id: number) => (id === 1 ? 'one' : 'own 2'),
        ]) {
          for (const sample of samples) sample.note = noteOf(sample.id);
          await session.save();
        }
        expect([await database.rows('Sample', 'note'), await contents()]).toEqual([
          [['one'], ['own 2']],
          before,
        ]);

        await sql
          .raw(`UPDATE ${dialect === 'mysql' ? 'Sample' : '"Sample"'} SET value = ${storedSecond}`)
          .execute(database.db);
        session.remove(samples);
        expect(idsOf((await rejectionOf(session.save())).entities)).toEqual([1]);
      });

      (type === 'json' ? test.skip : test)(
        'as a key, finds its row and its dependents, and is copied to new ones exactly',
        async () => {
          const { database } = await openSamples('value');
          await database.run(
            `CREATE TABLE "Part" (id int PRIMARY KEY, "sampleValue" ${column}, FOREIGN KEY ("sampleValue") REFERENCES "Sample" ("value"))`,
          );
          const [Sample, Part] = [sampleClass(type, 'key'), classNamed('Part')];
          Navigation(() => [Part])(Sample.prototype, 'parts');
          Property({ type: 'int', generated: false })(Part.prototype, 'id');
          const store = database.storeFor(modelOf(Sample));
          const session = store.session();
          for (const sample of await session.findMany(Sample)) {
            Object.assign(sample, { note: `own ${sample.id}`, parts: [make(Part, { id: sample.id })] });
          }
          expect(await session.save()).toEqual({ inserted: 2, updated: 2, deleted: 0 });

          const later = store.session();
          const samples = await later.findMany(Sample, {
            include: ['parts' as never],
            orderBy: { id: 'asc' },
          });
          expect(samples.map(({ note, parts }) => [note, idsOf(parts)])).toEqual([
            ['own 1', [1]],
            ['own 2', [2]],
          ]);
          expect(await later.find(Sample, first as never)).toBe(samples[0]);
          later.remove(
            samples,
            samples.flatMap(({ parts }) => parts),
          );
          await later.save();
          expect(await database.count('Sample')).toBe(0);
        },
      );
    },
  );
});

onDatabases((dialect) => {
  test("a table's own default for a subclass's column fills no row of another class", async () => {
    class Vehicle {
      @Key() id!: number;
    }
    class Truck extends Vehicle {
      @Property({ type: 'int' }) axles?: number;
      @Property({ type: 'int' }) load?: number;
    }
    const database = await TestDatabase.create(dialect);
    if (dialect === 'postgres') await database.run('CREATE DOMAIN pair AS int DEFAULT 2');
    const axles = dialect === 'postgres' ? 'pair' : 'int DEFAULT 2';
    await database.run(
      `CREATE TABLE "Vehicle" (id int PRIMARY KEY, discriminator text, axles ${axles}, "load" int NOT NULL DEFAULT 5)`,
    );
    const session = database.storeFor(modelOf(Vehicle, Truck)).session();
    session.add(make(Vehicle, { id: 1 }));
    await session.save();
    expect(await database.rows('Vehicle', 'axles', 'load')).toEqual([[null, 5]]);
  });
});

onDatabases(
  (dialect) => {
    test.each(['text', 'blob'])(
      'a number in a %s column is found and ordered, however it is spelt',
      async (type) => {
        class Crate {
          @Key() id!: number;
          @Navigation(() => [Bottle]) bottles: Bottle[] = [];
        }
        class Bottle {
          @Key() id!: number;
          @Property({ type: 'int' }) crateId?: number;
        }
        const database = await TestDatabase.create(dialect);
        await database.run('CREATE TABLE Crate (id integer PRIMARY KEY)');
        await database.run(`CREATE TABLE Bottle (id integer PRIMARY KEY, crateId ${type} REFERENCES Crate)`);
        await database.run('INSERT INTO Crate VALUES (7), (10)');
        await database.run("INSERT INTO Bottle VALUES (1, '007'), (2, '7.0'), (3, 10)");
        const session = database.storeFor(modelOf(Crate)).session();
        for (const crates of [
          await session.read(Crate, { include: ['bottles'] }),
          await session.findMany(Crate, { include: ['bottles'] }),
        ]) {
          expect(crates.map(({ bottles }) => idsOf(bottles))).toEqual([[1, 2], [3]]);
        }
        expect(idsOf(await session.read(Bottle, { orderBy: { crateId: 'desc' } }))).toEqual([3, 1, 2]);
      },
    );
  },
  ['sqlite'],
);
