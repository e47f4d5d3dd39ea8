import { buildModel, Key, Navigation, Property, Required } from 'relata';
import { queryFilter } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { errorOf, make } from '../support/objects';
import { collect, refusal } from './blogging';

class Site {
  @Key() @Property({ maxLength: 10 }) code!: string;
  @Required() isPublic!: boolean;
}

class Visit {
  @Property() page!: string;
  @Property() siteCode?: string;
  @Navigation(() => Site) site?: Site | null;
}

class Total {
  @Property() siteCode!: string;
  @Property({ type: 'int' }) visits!: number;
  @Navigation(() => Site) site!: Site;
}

const model = buildModel({
  configure(builder) {
    builder.entity(Visit).hasNoKey();
    builder.entity(Total).toView('Total');
  },
});

onDatabases((dialect) => {
  async function openVisits() {
    const sites = [make(Site, { code: 'a', isPublic: true }), make(Site, { code: 'b', isPublic: false })];
    const opened = await openStore(dialect, model, sites);
    const visits = `('x', 'a'), ('X', 'a'), ('x', 'a'), ('x', 'a'), ('y', 'b'), ('z', NULL)`;
    await opened.database.run(`INSERT INTO "Visit" ("page", "siteCode") VALUES ${visits}`);
    const totals =
      'SELECT "siteCode", count(*) AS "visits" FROM "Visit" WHERE "siteCode" IS NOT NULL GROUP BY "siteCode"';
    await opened.database.run(`CREATE VIEW "Total" AS ${totals}`);
    return opened;
  }

  test('each row of a keyless table becomes an untracked object, whose references are entities', async () => {
    const { session } = await openVisits();
    const visits = await session.findMany(Visit, {
      orderBy: { siteCode: 'asc nulls last' },
      include: ['site'],
    });
    expect(visits.map(({ site }) => site && site.code)).toEqual(['a', 'a', 'a', 'a', 'b', null]);
    expect([new Set(visits).size, visits[0] instanceof Visit]).toEqual([6, true]);
    expect(visits[0]!.site).toBe(await session.find(Site, 'a'));
    visits[0]!.page = 'edited';
    expect(session.preview()).toEqual([]);
  });

  test('a view is filtered, ordered, counted and read through its references', async () => {
    const { session, store } = await openVisits();
    expect(await session.findOne(Total, { orderBy: { visits: 'desc' } })).toEqual({
      siteCode: 'a',
      visits: 4,
      site: null,
    });
    expect(await session.count(Total, { where: { site: { isPublic: true } } })).toBe(1);
    const filtered = store.session({ filters: [queryFilter(Site, { isPublic: true })] });
    expect(
      await filtered.read(Total, { select: ['visits'], orderBy: { visits: 'asc' }, include: ['site'] }),
    ).toEqual([
      { visits: 1, site: null },
      { visits: 4, site: { code: 'a', isPublic: true } },
    ]);
  });

  test('a stream keeps equal rows that span two batches', async () => {
    const { session } = await openVisits();
    const visits = await collect(session.stream(Visit, { batchSize: 2 }));
    expect(visits.map(({ page }) => page).sort()).toEqual(['X', 'x', 'x', 'x', 'y', 'z']);
  });

  test('what needs a key is refused', async () => {
    const { session } = await openVisits();
    const calls = [
      () => session.find(Visit, 1),
      () => session.findMany(Visit, { after: { page: 'x' } }),
      () => session.track(Visit, []),
      () => session.merge(Total, { visits: 1 }),
    ];
    for (const call of calls) await expect(call()).rejects.toMatchObject(refusal('needs a key'));
    expect(errorOf(() => session.add(new Visit())).message).toContain('not tracked or saved');
  });
});
