import { Address, Bill, company, Letter, Member, Paper, Team, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { make, rejectionOf } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

onDatabases((dialect) => {
  const open = () => openStore(dialect, company, ...twoTeams());

  test('an assigned owned object replaces the nested ones too', async () => {
    const { session, store } = await open();
    const team = make(Team, { id: 1, version: 1 });
    session.attach(team);
    team.address = make(Address, { city: 'Bergen' });
    await session.save();
    expect(await session.save()).toEqual(NOTHING);
    expect((await store.session().find(Team, 1))!.address).toEqual({ city: 'Bergen', point: null });
  });

  test("a stub of the wrong subclass neither updates nor deletes another class's row", async () => {
    const { store, session } = await open();
    const letters = [1, 2].map((id) => make(Letter, { id }));
    session.attach(letters);
    for (const letter of letters) letter.title = `letter ${letter.id}`;
    expect(await rejectionOf(session.save())).toMatchObject({ code: 'stale-row', entities: [{ id: 1 }] });
    const other = store.session();
    other.remove(make(Letter, { id: 1 }));
    expect((await rejectionOf(other.save())).code).toBe('stale-row');
    expect(await other.count(Bill, { where: { title: null } })).toBe(1);
  });

  test("a stub of a base class stands for a subclass's row", async () => {
    const { session } = await open();
    session.remove(make(Paper, { id: 1 }));
    expect((await session.save()).deleted).toBe(1);
  });

  test('a query fills in what a stub left out, and sets its includes', async () => {
    const { session } = await open();
    const [bob, team] = [make(Member, { id: 2 }), make(Team, { id: 1 })];
    session.attach(bob, team);
    await session.findMany(Member, { where: { name: 'Bob' }, include: ['boss', 'team'] });
    await session.find(Team, 1);
    expect([bob.name, bob.boss!.id, bob.team === team]).toEqual(['Bob', 1, true]);
    expect([team.version, team.address, team.phones.length]).toEqual([
      1,
      { city: 'Oslo', point: { x: 1 } },
      2,
    ]);
    expect(await session.save()).toEqual(NOTHING);
  });

  test("a query keeps a stub's edits", async () => {
    const { session } = await open();
    const [bob, team] = [make(Member, { id: 2 }), make(Team, { id: 1, version: 1 })];
    session.attach(bob, team);
    Object.assign(bob, { name: 'Rob', boss: null });
    team.address = null;
    await session.findMany(Team, { include: ['members'] });
    expect(
      session
        .preview()
        .map(({ properties }) => properties.toSorted())
        .sort(),
    ).toEqual([
      ['address.city', 'address.point.x', 'version'],
      ['bossId', 'name'],
    ]);
  });
});
