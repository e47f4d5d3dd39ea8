import { buildModel, Entity, Key, Property, Required, type Model, type PropertyOptions } from 'relata';
import { verifySchema } from 'relata/migrations';
import { buildCase, readCases } from '../conformance/cases';
import {
  closeDatabases,
  onDatabases,
  TestDatabase,
  uniqueName,
  type DialectName,
} from '../support/databases';
import { describeWithShared } from '../support/shared';

/** On a server, one model in this many is taken. `RELATA_EVERY_CASE=1` takes them all. */
const STRIDE = process.env.RELATA_EVERY_CASE ? 1 : 80;

async function findingsOnFresh(dialect: DialectName, model: Model, given?: TestDatabase) {
  const database = given ?? (await TestDatabase.create(dialect));
  await database.storeFor(model).createSchema();
  return verifySchema({ model, db: database.db, dialect });
}

const COLUMNS: PropertyOptions[] = [
  ...["it's", 'a\\b\n"c"', '', ' ', 'NULL', '007', '日本 🎉', 'now()'].flatMap((text): PropertyOptions[] => [
    { type: 'string', default: text },
    { type: 'string', maxLength: 20, default: text },
  ]),
  { type: 'int', default: -7 },
  { type: 'int', default: null },
  { type: 'bigint', default: -(2n ** 62n) },
  { type: 'float', default: 1e21 },
  { type: 'float', default: -0.000000125 },
  { type: 'decimal', default: '-1.50' },
  { type: 'decimal', precision: 8, scale: 3, default: '12.5' },
  { type: 'decimal', precision: 8 },
  { type: 'boolean', default: true },
  { type: 'boolean', default: false },
  { type: 'datetime', default: new Date('2030-01-31T12:00:00.120Z') },
  { type: 'datetime', defaultSql: 'CURRENT_TIMESTAMP' },
  { type: 'date', default: '2030-01-31' },
  { type: 'time', default: '09:30:00' },
  { type: 'uuid', default: 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11' },
  { type: 'binary', default: Uint8Array.of(0, 255, 39) },
  { type: 'binary', maxLength: 8, default: Uint8Array.of(65, 66) },
  { type: 'json', default: { zebra: [1, "it's"], a: null } },
  { type: 'int', array: true, default: [1, -2] },
  { type: 'string', array: true, values: ['a', 'b c'], default: ['b c'] },
  { type: 'boolean', array: true, default: [] },
  { type: 'int', defaultSql: '1+2 * (3)' },
  { type: 'string', defaultSql: "LOWER('Abc')" },
  { type: 'decimal', defaultSql: '0' },
  { type: 'boolean', defaultSql: 'FALSE' },
  { values: ['one'] },
  { values: ["it's", 'a\\b', '🎉', '1', ''], maxLength: 9 },
  { values: [-1, 0, 3] },
  { values: [-1.5, 2] },
  { type: 'string', unique: true },
  { type: 'int', columnType: 'SMALLINT' },
  { type: 'int', columnType: 'INTEGER' },
  { type: 'decimal', columnType: 'DECIMAL (7)' },
  { type: 'string', columnType: 'CHARACTER VARYING(12)' },
  { type: 'string', columnType: 'CHAR(4)', default: 'a' },
  { type: 'float', columnType: 'DOUBLE PRECISION' },
];

onDatabases((dialect) => {
  test('a database that relata made has no findings, whatever its types, defaults and checks are', async () => {
    class Sample {
      @Key() id!: number;
      @Required() @Property({ type: 'int' }) size!: number;
      @Required() @Property({ type: 'int' }) twice!: number;
      @Property({ type: 'string', maxLength: 10 }) label?: string;
    }
    COLUMNS.forEach((options, position) => Property(options)(Sample.prototype, `column${position}`));
    const model = buildModel({
      entities: [Sample],
      configure(builder) {
        const sample = builder.entity(Sample);
        sample.property('twice').hasComputedColumnSql('size*2');
        sample.hasCheckConstraint('in range', 'size BETWEEN -1 AND 10.50');
        sample.hasCheckConstraint('labelled', "NOT (label IS NULL) OR label LIKE 'a%' OR size NOT IN (1, 2)");
        sample.hasCheckConstraint('listed', 'size IN (1, 2)').hasCheckConstraint('other', 'size != 4');
        if (dialect !== 'mysql')
          sample.hasIndex('label').isUnique().hasFilter('size>0 and label is not null');
      },
    });
    expect(await findingsOnFresh(dialect, model)).toEqual([]);
  });

  test('so has one with odd names, and with tables in another schema', async () => {
    const schema = uniqueName();
    @Entity({ schema, table: 'a "b", `c` (d)' })
    class Odd {
      @Key() @Property({ type: 'string', column: 'constraint' }) id!: string;
      @Property({ column: "it's [x]", values: ['check (', ')'] }) state?: string;
    }
    const database = await TestDatabase.create(dialect);
    if (dialect !== 'sqlite') database.dropSchemaAfterTest(schema);
    expect(await findingsOnFresh(dialect, buildModel({ entities: [Odd] }), database)).toEqual([]);
  });

  describeWithShared('the conformance models', () => {
    test.each(['patterns', 'departures', 'random-models', 'saving', 'random-saving'])(
      'a database made from those of %s has no findings',
      async (file) => {
        const stride = dialect === 'sqlite' ? Math.ceil(STRIDE / 10) : STRIDE;
        for (const testCase of readCases(file).filter((_, position) => position % stride === 0)) {
          if (testCase.expected[0]?.startsWith('refused')) continue;
          const findings = await findingsOnFresh(dialect, buildCase(testCase).model).catch((error: Error) => {
            // A model that the database cannot have is refused before any table is made.
            if (error.name === 'ModelError') return [];
            throw error;
          });
          expect([testCase.name, findings]).toEqual([testCase.name, []]);
          await closeDatabases();
        }
      },
      900_000,
    );
  });
});
