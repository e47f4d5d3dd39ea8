import { company, Member, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { rejectionOf } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

onDatabases((dialect) => {
  const open = () => openStore(dialect, company, ...twoTeams());

  test.each(['cascade', 'orphan'])(
    'a row that has moved to another parent is not deleted: %s',
    async (how) => {
      const { session, database } = await open();
      const bob = (await session.find(Member, 2, { include: ['papers'] }))!;
      await database.run('UPDATE "Paper" SET "authorId" = 3 WHERE "id" = 3');
      const [paper] = bob.papers;
      if (how === 'cascade') session.remove(bob);
      else bob.papers.pop();
      expect(await rejectionOf(session.save())).toMatchObject({ code: 'stale-row', entities: [{ id: 3 }] });
      await session.reload(paper!);
      await session.save();
      expect(await database.count('Paper')).toBe(3);
    },
  );

  test('a removed row is deleted wherever it has moved, in one statement with the orphans', async () => {
    const { session, database } = await open();
    const [boss, bob] = await session.findMany(Member, { include: ['papers'] });
    await database.run('UPDATE "Paper" SET "authorId" = 3 WHERE "id" = 3');
    boss!.papers.pop();
    session.remove(bob!.papers);
    expect(await database.statementsOf(() => session.save())).toHaveLength(1);
    expect([await database.count('Paper'), await session.save()]).toEqual([1, NOTHING]);
  });
});
