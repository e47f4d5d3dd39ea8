import { CompiledQuery, Kysely } from 'kysely';
import { buildModel, Key, Property } from 'relata';
import type { FindManyOptions, ReadOptions, Session } from 'relata/store';
import { onDatabases, openStore, TestDatabase, type DialectName } from '../support/databases';
import { idsOf, times } from '../support/objects';
import { Author, collect, model, Post } from './blogging';
import { Dice } from './world';

const PLANS = {
  sqlite: {
    explain: 'EXPLAIN QUERY PLAN',
    scannedIn: ({ detail }: any) =>
      /^SCAN (?!json_each|CONSTANT|numbered|edge|relata_|\()(\w+)/.exec(detail)?.[1],
  },
  postgres: {
    explain: 'EXPLAIN',
    scannedIn: (row: any) => /Seq Scan on \S+ (\w+)/.exec(row['QUERY PLAN'])?.[1],
  },
  mysql: {
    explain: 'EXPLAIN',
    scannedIn: ({ type, table }: any) =>
      ['ALL', 'index'].includes(type) && /^\w/.test(table) ? table : undefined,
  },
};

/** A store whose `scansOf` gives the aliases of the tables that the database would read whole, for some work. */
async function explainingStore(dialect: DialectName, of = model) {
  const database = await TestDatabase.create(dialect);
  const queries: CompiledQuery[] = [];
  const db = new Kysely<any>({
    dialect: database.kyselyDialect(),
    log: ({ query }) => void queries.push(query),
  });
  const store = database.storeFor(of, db);
  await store.createSchema();
  const run = (text: string) =>
    db.executeQuery(CompiledQuery.raw(dialect === 'mysql' ? text.replaceAll('"', '`') : text));
  async function scansOf(work: (session: Session) => Promise<unknown>) {
    queries.length = 0;
    await work(store.session());
    const scans = [];
    for (const { sql, parameters } of [...queries]) {
      const { rows } = await db.executeQuery(
        CompiledQuery.raw(`${PLANS[dialect].explain} ${sql}`, [...parameters]),
      );
      scans.push(...rows.flatMap((row) => PLANS[dialect].scannedIn(row) ?? []));
    }
    return scans;
  }
  return { run, scansOf, close: () => db.destroy() };
}

onDatabases((dialect) => {
  test("the foreign keys' indexes serve filters, counts and includes", async () => {
    const { run, scansOf, close } = await explainingStore(dialect);
    try {
      const fill = (table: string, row: (id: number) => string) =>
        run(`INSERT INTO ${table} VALUES ${times(3000, (at) => `(${row(at + 1)})`)}`);
      await fill('"Author" ("id", "name")', (id) => `${id}, 'name'`);
      await fill('"Tag" ("id")', (id) => `${id}`);
      await fill('"Post" ("id", "title", "isDeleted", "authorId")', (id) => `${id}, 'title', false, ${id}`);
      await fill('"Comment" ("id", "postId")', (id) => `${id}, ${id}`);
      await fill('"PostTag" ("postsId", "tagsId")', (id) => `${id}, ${id}`);
      for (const table of ['Author', 'Tag', 'Post', 'Comment', 'PostTag']) {
        await run(`ANALYZE ${dialect === 'mysql' ? 'TABLE ' : ''}"${table}"`);
      }
      const id = { in: [1, 2] };
      const cases: ReadOptions<Post>[] = [
        { where: { author: Object.assign(new Author(), { id: 7 }) } },
        { where: { author: { id } } },
        { where: { id: { in: times(51, (at) => at + 1) } } },
        { where: { id, author: { name: 'name' } } },
        { where: { id, comments: { some: {} }, tags: { none: { id: 5 } } } },
        { where: { id, author: { posts: { every: { title: 'title' } } } } },
        { where: { id }, orderBy: [{ comments: { count: 'desc' } }, { author: { name: 'asc' } }] },
        { where: { id }, count: { comments: true, tags: true } },
        {
          where: { id },
          include: { author: true, comments: { limit: 1 }, tags: { limit: 1, include: ['posts'] } },
        },
      ];
      for (const options of cases) {
        expect([options, await scansOf((session) => session.read(Post, options))]).toEqual([options, []]);
      }
      expect(await scansOf((session) => session.read(Post, { where: { title: 'x' } }))).toEqual(['t']);
    } finally {
      await close();
    }
  });
});

describe('dates on SQLite', () => {
  class Event {
    @Key() id!: number;
    @Property() at!: Date;
  }
  const modelWith = (columnType: string, isRequired = false) =>
    buildModel({
      configure(builder) {
        builder.entity(Event).hasIndex('at');
        builder.entity(Event).property('at').hasColumnType(columnType).isRequired(isRequired);
      },
    });
  const at = new Date('2030-01-05T12:00:00Z');

  test.each<FindManyOptions<Event>>([
    { where: { at } },
    { where: { at: { in: [at, new Date(0)] } } },
    { where: { at: { gte: at } } },
    { where: { at: { lt: at } } },
    { where: { at: { gt: new Date(0), lte: at } }, limit: 5 },
    { orderBy: { at: 'desc' }, limit: 5 },
    { orderBy: { at: 'asc' }, limit: 5, after: { id: 1, at } },
  ])('the index serves %j', async (options) => {
    const { scansOf, close } = await explainingStore('sqlite', modelWith('TEXT', true));
    expect(await scansOf((session) => session.findMany(Event, options)).finally(close)).toEqual([]);
  });

  test.each([
    ['only its own format', 1, 100],
    ['a few values in other formats', 4, 90],
    ['text in many formats and time zones', 4, 0],
    ['numbers too', 5, 0],
  ])('filters and pages are right for a column with %s', async (_, formatCount, percentOwn) => {
    const HOUR = 3_600_000;
    const local = (time: number, hours: number) => new Date(time + hours * HOUR).toISOString().slice(0, 19);
    const formats = [
      (time: number) => `'${new Date(time).toISOString()}'`,
      (time: number) => `'${local(time, 0).replace('T', ' ')}'`,
      (time: number) => `'${local(time, 14)}+14:00'`,
      (time: number) => `'${local(time, -12)}-12:00'`,
      (time: number) => dice.pick([time, time / 1000]),
    ];
    const dice = new Dice(1);
    const someFormat = () => dice.pick(formats.slice(0, dice.chance(percentOwn) ? 1 : formatCount));
    const someTime = () => at.getTime() + dice.below(24 * 30) * HOUR;
    const rows = times(120, (position) => ({ id: position + 1, time: dice.chance(5) ? null : someTime() }));
    const { session, database } = await openStore('sqlite', modelWith('DATETIME'));
    const values = rows.map(({ id, time }) => `(${id}, ${time === null ? 'NULL' : someFormat()(time)})`);
    await database.run(`INSERT INTO "Event" ("id", "at") VALUES ${values}`);

    for (const { time } of rows.filter((row) => row.time !== null)) {
      const expected = (test: (other: number) => boolean) =>
        idsOf(rows.filter((row) => row.time !== null && test(row.time)));
      const ids = async (test: string) =>
        idsOf(await session.read(Event, { where: { at: { [test]: new Date(time!) } } }));
      expect(await ids('eq')).toEqual(expected((other) => other === time));
      expect(await ids('gte')).toEqual(expected((other) => other >= time!));
      expect(await ids('lte')).toEqual(expected((other) => other <= time!));
    }
    for (const [direction, sign] of [
      ['asc', 1],
      ['desc', -1],
    ] as const) {
      const ordered = idsOf([...rows].sort((a, b) => sign * ((a.time ?? 0) - (b.time ?? 0))));
      const orderBy = { at: direction };
      expect(idsOf(await collect(session.stream(Event, { orderBy, batchSize: 1 })))).toEqual(ordered);
      for (const offset of times(rows.length, Number)) {
        expect(idsOf(await session.read(Event, { orderBy, offset, limit: 2 }))).toEqual(
          ordered.slice(offset, offset + 2),
        );
      }
    }
  });
});
