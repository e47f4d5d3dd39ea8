import { Bill, company, Letter, Member, Team, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { make, rejectionOf } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

onDatabases((dialect) => {
  const open = () => openStore(dialect, company, ...twoTeams());

  test('a copy keeps a shadow foreign key whose principal is not loaded', async () => {
    const { session } = await open();
    const { papers } = (await session.find(Member, 1, { include: ['papers'] }))!;
    papers[0] = Object.assign(new Bill(), papers[0]);
    expect(await session.save()).toEqual(NOTHING);
  });

  test('null on a copy clears a shadow foreign key whose principal is loaded', async () => {
    const { session, database } = await open();
    await session.find(Team, 2);
    const { papers } = (await session.find(Member, 1, { include: ['papers'] }))!;
    papers[0] = Object.assign(new Bill(), papers[0], { payer: null });
    await session.save();
    expect((await database.rows('Paper', 'payerId')).flat()).toEqual([null, null, null]);
  });

  test.each(['123', '321', '12', '21', '1', '2'])(
    'copies of the members %s keep their links',
    async (ids) => {
      const { session } = await open();
      const team = (await session.find(Team, 1, { include: ['members.follows', 'members.papers'] }))!;
      const copies = [...ids].map((id) => Object.assign(new Member(), team.members[Number(id) - 1]));
      team.members = [...copies, ...team.members.filter(({ id }) => !ids.includes(String(id)))];
      expect([await session.save(), await session.save()]).toEqual([NOTHING, NOTHING]);
      const [boss, bob] = team.members.toSorted((a, b) => a.id - b.id);
      expect([bob!.boss, ...bob!.follows].map((each) => each === boss)).toEqual([true, true]);
      expect([boss!.reports.length, boss!.fans.length, boss!.fans[0] === bob]).toEqual([2, 1, true]);
    },
  );

  test('a copy of another class is refused, unless the original was removed', async () => {
    const { session } = await open();
    const { papers } = (await session.find(Member, 1, { include: ['papers'] }))!;
    const [bill] = papers.splice(0, 1, make(Letter, { id: 1 }));
    expect((await rejectionOf(session.save())).code).toBe('wrong-discriminator');
    session.remove(bill!);
    expect(await session.save()).toEqual({ inserted: 1, updated: 0, deleted: 1 });
  });
});
