// A long list of values may get other SQL than a short one, and must give the same answers.
import { buildModel, Key, Property } from 'relata';
import type { Where } from 'relata/store';
import { Blog, blogging, Post } from '../support/blogging';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { idsOf, make, times } from '../support/objects';

class Reading {
  @Key() id!: number;
  @Property({ type: 'int' }) small!: number | null;
  @Property({ type: 'int' }) usual!: number | null;
  @Property({ type: 'datetime' }) day!: Date | null;
}

const model = buildModel({ entities: [Reading] });

const ABSENT_NUMBERS = times(100, (position) => 1000 + position);
const ABSENT_DAYS = times(100, (position) => new Date(Date.UTC(2040, 0, 1 + position)));

/** The first two rows hold the lowest and the highest value of each integer column. */
async function openReadings(database: TestDatabase) {
  await database.run(
    'CREATE TABLE "Reading" ("id" integer PRIMARY KEY, "small" smallint, "usual" integer, "day" date)',
  );
  await database.run(
    `INSERT INTO "Reading" VALUES (1, -32768, -2147483648, '1969-12-31'), (2, 32767, 2147483647, '2030-01-05'), (3, NULL, NULL, NULL)`,
  );
  const store = database.storeFor(model);
  return async (where: Where<Reading>) => idsOf(await store.session().findMany(Reading, { where }));
}

onDatabases((dialect) => {
  test('a list may hold values that its column cannot', async () => {
    const idsWhere = await openReadings(await TestDatabase.create(dialect));
    const cases = [
      ['small', [-32769, -32768, 32768], ABSENT_NUMBERS, [1], [2, 3]],
      ['small', [32767, 2 ** 40], ABSENT_NUMBERS, [2], [1, 3]],
      ['usual', [-(2 ** 31) - 1, -(2 ** 31), 2 ** 31], ABSENT_NUMBERS, [1], [2, 3]],
      ['usual', [2 ** 31 - 1, null], ABSENT_NUMBERS, [2, 3], [1]],
      ['day', [new Date('1969-12-31'), new Date('2030-01-05T12:00:00Z')], ABSENT_DAYS, [1], [2, 3]],
    ] as const;
    for (const [member, values, absent, listed, others] of cases) {
      for (const list of [values, [...values, ...absent]]) {
        const found = [
          await idsWhere({ [member]: { in: list } }),
          await idsWhere({ [member]: { notIn: list } }),
        ];
        expect([member, list.length, found]).toEqual([member, list.length, [listed, others]]);
      }
    }
  });
});

onDatabases(
  (dialect) => {
    test('a long list finds the large values of a column that was widened while the store ran', async () => {
      const database = await TestDatabase.create(dialect);
      const idsWhere = await openReadings(database);
      const where = { usual: { in: [2 ** 31 - 1, 2 ** 31, ...ABSENT_NUMBERS] } };
      expect(await idsWhere(where)).toEqual([2]);
      await database.run('ALTER TABLE "Reading" ALTER "usual" TYPE bigint');
      await database.run('UPDATE "Reading" SET "usual" = 2147483648 WHERE "id" = 3');
      expect(await idsWhere(where)).toEqual([2, 3]);
    });

    test("filters, includes and cascades send a long list in the column's type, which the server can hash", async () => {
      const blogs = times(100, () => make(Blog, { posts: [make(Post, {})] }));
      const { session, database } = await openStore(dialect, blogging, blogs);
      const statements = await database.statementsOf(async () => {
        // The same query with a short list comes first. Its cached SQL must not be used for the long list.
        await session.findMany(Blog, { where: { id: { notIn: [1, 2] } }, limit: 2, include: ['posts'] });
        const where = { id: { notIn: ABSENT_NUMBERS } };
        session.remove(await session.findMany(Blog, { where, include: ['posts'] }));
        await session.save();
      });
      const columnsOf = (sql: string) =>
        Array.from(sql.matchAll(/"(\w+)" = ANY\(\$\d::integer\[\]\)/g), ([, column]) => column);
      expect(statements.map(columnsOf).filter(({ length }) => length > 0)).toEqual([
        ['id'],
        ['blogId'],
        ['id', 'blogId'],
        ['id'],
      ]);
      expect(await database.count('Post')).toBe(0);
    });
  },
  ['postgres'],
);
