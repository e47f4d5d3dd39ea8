// A value is stored and matched exactly, even where the column holds more than the JavaScript value can.
import fc from 'fast-check';
import { ConcurrencyCheck, Key, Navigation, Property, Required } from 'relata';
import { closeDatabases, onDatabases, TestDatabase, type DialectName } from '../../support/databases';
import { classNamed, modelOf } from '../../support/models';
import { rejectionOf } from '../../support/objects';

/** A property's type, its column's type, and two stored values that load as the same JavaScript value. */
type Twins = [type: 'datetime' | 'float' | 'json', columnType: string, first: string, second: string];

const TWINS: Record<DialectName, Twins[]> = {
  sqlite: [
    ['datetime', 'TEXT', "'2030-01-02 03:04:05.000001'", "'2030-01-02 03:04:05.000002'"],
    ['datetime', 'TEXT', "'2030-01-02T03:04:05.0000001+02:00'", "'2030-01-02T03:04:05.0000002+02:00'"],
    ['json', 'TEXT', `'{ "a": 1.10 }'`, `'{"a":1.1}'`],
  ],
  postgres: [
    ['datetime', 'timestamptz', "'2030-01-02 03:04:05.000001Z'", "'2030-01-02 03:04:05.000002Z'"],
    ['datetime', 'timestamp', "'1960-01-02 03:04:05.999001'", "'1960-01-02 03:04:05.999002'"],
    ['float', 'numeric(30, 25)', '0.1000000000000000000000001', '0.1000000000000000000000002'],
    ['json', 'json', `'{ "a": 1.10 }'`, `'{"a":1.1}'`],
  ],
  mysql: [
    ['datetime', 'datetime(6)', "'1960-01-02 03:04:05.999001'", "'1960-01-02 03:04:05.999002'"],
    ['datetime', 'timestamp(6) NULL', "'2030-01-02 03:04:05.000001'", "'2030-01-02 03:04:05.000002'"],
    ['float', 'decimal(30, 25)', '0.1000000000000000000000001', '0.1000000000000000000000002'],
    ['json', 'json', "'[ 1.10 ]'", "'[1.1]'"],
  ],
};

/** Two readings whose keys, tokens and values are twins. The first has one remark, and the second has two. */
async function openReadings(dialect: DialectName, key: Twins, token: Twins, value: Twins) {
  const [Reading, Remark] = [classNamed('Reading'), classNamed('Remark')];
  const declare = (target: any, member: string, ...decorators: any[]) =>
    decorators.forEach((decorator) => decorator(target.prototype, member));
  declare(Reading, 'id', Key(), Property({ type: key[0] }));
  declare(Reading, 'token', ConcurrencyCheck(), Property({ type: token[0] }));
  declare(Reading, 'value', Property({ type: value[0] }));
  declare(Reading, 'n', Property({ type: 'int' }));
  declare(
    Reading,
    'remarks',
    Navigation(() => [Remark]),
  );
  declare(Remark, 'id', Key(), Property({ type: 'int' }));
  declare(Remark, 'readingId', Required(), Property({ type: key[0] }));

  const database = await TestDatabase.create(dialect);
  const keyType = key[1].replace(' NULL', " DEFAULT '2000-01-01'");
  for (const statement of [
    `CREATE TABLE "Reading" ("id" ${keyType} PRIMARY KEY, "token" ${token[1]}, "value" ${value[1]}, "n" integer)`,
    `CREATE TABLE "Remark" ("id" integer PRIMARY KEY, "readingId" ${keyType}, FOREIGN KEY ("readingId") REFERENCES "Reading" ("id"))`,
    `INSERT INTO "Reading" VALUES (${key[2]}, ${token[2]}, ${value[2]}, 0), (${key[3]}, ${token[3]}, ${value[3]}, 1)`,
    `INSERT INTO "Remark" VALUES (1, ${key[2]}), (2, ${key[3]}), (3, ${key[3]})`,
  ]) {
    await database.run(statement);
  }
  const text = (column: string) =>
    `CAST("${column}" AS ${dialect === 'mysql' ? 'char' : 'text'}) AS "${column}"`;
  const dump = async () => ({
    readings: await database.run(
      `SELECT ${['id', 'token', 'value'].map(text).join()}, "n" FROM "Reading" ORDER BY "n"`,
    ),
    remarks: await database.run(`SELECT ${text('readingId')} FROM "Remark" ORDER BY "id"`),
  });
  const session = database.storeFor(modelOf(Reading)).session();
  const readings = await session.findMany<any, any>(Reading, {
    orderBy: { n: 'asc' },
    include: ['remarks'],
  } as never);
  return { database, session, readings, dump };
}

onDatabases((dialect) => {
  test('rows whose values differ only in what JavaScript cannot hold are told apart, and keep those values', async () => {
    const twins = TWINS[dialect];
    const comparable = fc.constantFrom(...twins.filter(([type]) => type !== 'json'));
    const steps = fc.array(fc.tuple(fc.constantFrom('edit', 'move', 'reload', 'save'), fc.nat(1)), {
      minLength: 2,
      maxLength: 6,
    });
    const property = fc.asyncProperty(
      comparable,
      comparable,
      fc.constantFrom(...twins),
      steps,
      async (key, token, value, edits) => {
        const { database, session, readings, dump } = await openReadings(dialect, key, token, value);
        const expected = await dump();
        expect(readings.map(({ remarks }) => remarks.length)).toEqual([1, 2]);
        expect(await database.statementsOf(() => session.save())).toEqual([]);

        for (const [kind, at] of edits) {
          const [reading, other] = [readings[at], readings[1 - at]];
          if (kind === 'edit') expected.readings[at].n = reading.n += at ? 1 : -1;
          else if (kind === 'move' && other.remarks.length > 0) {
            const remark = other.remarks.pop();
            reading.remarks.push(remark);
            expected.remarks[remark.id - 1].readingId = expected.readings[at].id;
          } else await session.save();
          if (kind === 'reload') await session.reload(reading);
        }
        await session.save();
        expect(await dump()).toEqual(expected);

        await database.run(`UPDATE "Reading" SET "token" = ${token[3]}`);
        readings[0].n--;
        expect((await rejectionOf(session.save())).code).toBe('stale-row');
      },
    );
    await fc.assert(property.afterEach(closeDatabases), { seed: 6, numRuns: dialect === 'sqlite' ? 40 : 15 });
  });
});
