import { buildModel, Key, Property, Required } from 'relata';
import type { FindManyOptions, Session } from 'relata/store';
import { onDatabases, openStore, SERVERS } from '../support/databases';
import { idsOf, make, times } from '../support/objects';
import { collect, openBlog, Post, refusal } from './blogging';

/** The ids of all the rows, read page by page through JSON, as a client would. */
async function pagedIds(session: Session, type: new () => { id: number }, orderBy: object) {
  const rows: { id: number }[] = [];
  while (rows.length < 50) {
    const page = await session.read(type, { orderBy, limit: 1, after: rows.at(-1) });
    if (page.length === 0) break;
    rows.push(...JSON.parse(JSON.stringify(page)));
  }
  return idsOf(rows);
}

onDatabases((dialect) => {
  test('findOne gives the first match, and limit and offset may be text', async () => {
    const { session } = await openBlog(dialect);
    const post = await session.findOne(Post, { orderBy: { title: 'desc' }, include: ['comments'] });
    expect([post!.id, idsOf(post!.comments)]).toEqual([2, [4, 5]]);
    expect(await session.findOne(Post, { where: { id: 9 } })).toBeUndefined();
    expect(idsOf(await session.findMany(Post, { limit: '2', offset: '1' }))).toEqual([2, 3]);
  });

  test('after starts from the stored row, whatever has been done to its entity', async () => {
    const { session } = await openBlog(dialect);
    const options: FindManyOptions<Post> = { orderBy: { title: 'asc' }, limit: 2 };
    const [, after] = await session.findMany(Post, options);
    after!.title = 'zzz';
    expect(idsOf(await session.findMany(Post, { ...options, after }))).toEqual([3, 2]);
  });

  test('a stream misses no row while the loop deletes the rows that it has seen', async () => {
    const { session } = await openBlog(dialect);
    const seen = [];
    for await (const { id } of session.stream(Post, {
      orderBy: { rating: 'desc nulls last' },
      batchSize: 1,
    })) {
      seen.push(id);
      session.remove((await session.find(Post, id))!);
      await session.save();
    }
    expect([seen, await session.count(Post)]).toEqual([[1, 3, 2, 4], 0]);
  });

  test('a stream loads a batch only when it is needed, and none once it is left', async () => {
    const { session, database } = await openBlog(dialect);
    const takeThree = async () => {
      for await (const { id } of session.stream(Post, { batchSize: 1, include: ['comments'] }))
        if (id === 3) break;
    };
    expect(await database.statementsOf(takeThree)).toHaveLength(6);
    expect(await session.count(Post)).toBe(4);
  });
});

onDatabases((dialect) => {
  class Event {
    @Key() id!: number;
    @Required() at!: Date;
  }

  test('rows within one millisecond are paged in the order of their microseconds', async () => {
    const type = dialect === 'postgres' ? 'timestamp(6)' : 'datetime(6)';
    const model = buildModel({
      configure: (builder) => builder.entity(Event).property('at').hasColumnType(type),
    });
    const { session, database } = await openStore(dialect, model);
    const values = ['000900', '000100', '000500', '000500', '001000'].map(
      (digits) => `('2030-01-01 00:00:00.${digits}')`,
    );
    await database.run(`INSERT INTO "Event" ("at") VALUES ${values.join()}`);
    expect(await pagedIds(session, Event, { at: 'asc' })).toEqual([2, 3, 4, 1, 5]);
    expect(await pagedIds(session, Event, { at: 'desc' })).toEqual([5, 1, 3, 4, 2]);
    expect(idsOf(await collect(session.stream(Event, { orderBy: { at: 'asc' }, batchSize: 1 })))).toEqual([
      2, 3, 4, 1, 5,
    ]);

    const after = (await session.read(Event, { where: { id: 2 } }))[0];
    await database.run('DELETE FROM "Event" WHERE "id" = 2');
    expect(idsOf(await session.read(Event, { orderBy: { at: 'asc' }, after }))).toEqual([3, 4, 1, 5]);
  });
}, SERVERS);

onDatabases(
  (dialect) => {
    class Page {
      @Key() id!: number;
      @Required() text!: string;
      @Required() @Property({ maxLength: 1 }) size!: string;
    }
    const model = buildModel({
      configure: (builder) => builder.entity(Page).property('size').hasColumnType("enum('s', 'm', 'l')"),
    });
    const pages = () =>
      times(6, (at) => make(Page, { text: 'x'.repeat(2000) + (9 - at), size: 'lms'[at % 3] }));

    test.each(['text', 'size'])(
      'after refuses a %s that MySQL does not sort as it compares',
      async (name) => {
        const { session } = await openStore(dialect, model, pages());
        await expect(pagedIds(session, Page, { [name]: 'asc' })).rejects.toMatchObject(
          refusal('MySQL sorts'),
        );
        const options = { orderBy: { [name]: 'asc' } } as object;
        const streamed = await collect(session.stream(Page, { ...options, batchSize: 2 }));
        expect(streamed).toEqual(await session.read(Page, options));
      },
    );
  },
  ['mysql'],
);
