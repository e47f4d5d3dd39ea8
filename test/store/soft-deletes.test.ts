import { Store } from 'relata/store';
import { company, Member, Paper, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { idsOf, rejectionOf } from '../support/objects';

onDatabases((dialect) => {
  async function openKeeping(...classes: (new () => object)[]) {
    const { database } = await openStore(dialect, company, ...twoTeams());
    const store = new Store({
      model: company,
      db: database.db,
      dialect,
      beforeSave(changes, session) {
        for (const { kind, entity } of changes) {
          if (kind !== 'delete' || !classes.some((each) => entity instanceof each)) continue;
          session.add(entity);
          if (entity instanceof Paper) entity.title = 'hidden';
        }
      },
    });
    return { database, session: store.session() };
  }
  const ONE_UPDATE = { inserted: 0, updated: 1, deleted: 0 };

  test('add() in the hook gives an orphan back to its principal', async () => {
    const { session } = await openKeeping(Paper);
    const bob = await session.merge(Member, { id: 2, papers: [] }, { include: ['papers'] });
    expect([await session.save(), idsOf(bob.papers)]).toEqual([ONE_UPDATE, [3]]);
    expect((await session.save()).updated).toBe(0);
  });

  test('add() in the hook keeps an orphan whose principal is not loaded', async () => {
    const { session } = await openKeeping(Paper);
    const paper = (await session.find(Paper, 3))!;
    Object.assign(paper, { authorId: null });
    expect([await session.save(), paper.authorId]).toEqual([ONE_UPDATE, 2]);
  });

  test('a cascade to an entity that the hook keeps is refused', async () => {
    const { session, database } = await openKeeping(Paper);
    session.remove((await session.find(Member, 2, { include: ['papers'] }))!);
    expect((await rejectionOf(session.save())).code).toBe('principal-deleted');
    expect(await database.count('Paper')).toBe(3);
  });

  test('the hook can keep a principal together with its dependents', async () => {
    const { session } = await openKeeping(Paper, Member);
    session.remove((await session.find(Member, 2, { include: ['papers'] }))!);
    expect(await session.save()).toEqual(ONE_UPDATE);
  });
});
