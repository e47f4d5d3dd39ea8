import { Key, Navigation, Owned, Property, Version } from 'relata';
import { modelOf } from '../support/models';
import { Blog, blogging } from '../support/blogging';
import { company, Member, Phone, Team, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { make, rejectionOf, times } from '../support/objects';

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

  const phoneEdits = {
    push: (team: Team) => team.phones.push(make(Phone, { digits: '3' })),
    pop: (team: Team) => team.phones.pop(),
    edit: (team: Team) => (team.phones[0]!.digits = '0'),
  };

  test.each(Object.entries(phoneEdits))("an owner's version covers its owned rows: %s", async (_, edit) => {
    const { session, store } = await open();
    const other = store.session();
    const [mine, theirs] = [(await session.find(Team, 1))!, (await other.find(Team, 1))!];
    [mine, theirs].forEach(edit);
    expect(other.preview().map(({ description }) => description)).toContain(
      'Team 1 will be updated, because its version covers its owned objects, which changed.',
    );
    await other.save();
    expect([theirs.version, await other.save()]).toEqual([2, NOTHING]);
    expect((await rejectionOf(session.save())).code).toBe('stale-row');
  });

  test('a stale version is reported as stale, although an earlier write of the save would break a constraint', async () => {
    const { session, store } = await open();
    const other = store.session();
    for (const each of [session, other]) {
      const team = (await each.find(Team, 1))!;
      team.name = 'renamed';
      team.members.push(make(Member, { id: 9 }));
    }
    await other.save();
    expect(await rejectionOf(session.save())).toMatchObject({ code: 'stale-row', entities: [{ id: 1 }] });
  });

  describe('the rows of an owned collection whose owner has no version', () => {
    @Owned()
    class Extra {
      @Property() name?: string;
    }
    @Owned()
    class Dish {
      @Property() name?: string;
      @Property({ type: 'int' }) count = 1;
      @Navigation(() => [Extra]) extras: Extra[] = [];
    }
    class Meal {
      @Key() id!: number;
      @Navigation(() => [Dish]) dishes: Dish[] = [];
    }
    const meals = modelOf(Meal);
    const edits: Record<string, (dishes: Dish[]) => unknown> = {
      edit: ([dish]) => dish!.count++,
      remove: (dishes) => dishes.pop(),
      'add to': ([dish]) => dish!.extras.push(new Extra()),
      'add after': (dishes) => dishes.push(new Dish()),
    };

    test.each(Object.keys(edits))('a session that has not seen a new row cannot %s it', async (name) => {
      const { session, store, database } = await openStore(
        dialect,
        meals,
        make(Meal, { dishes: [make(Dish, { name: 'soup' })] }),
      );
      const mine = (await session.find(Meal, 1))!;
      const other = store.session();
      await other.merge(Meal, { id: 1, dishes: [{ name: 'tea' }, { name: 'pie' }] });
      await other.save();
      edits[name]!(mine.dishes);
      expect((await rejectionOf(session.save())).code).toBe('stale-row');
      expect(await database.rows('Dish', 'name', 'count')).toEqual([
        ['pie', 1],
        ['tea', 1],
      ]);

      await session.reload(mine);
      edits[name]!(mine.dishes);
      await session.save();
    });
  });

  test('a version is raised once if both the owner and its owned rows change', async () => {
    const { session } = await open();
    const team = await session.merge(Team, { id: 1, version: 1, name: 'new', phones: [] });
    expect([await session.save(), team.version]).toEqual([{ inserted: 0, updated: 1, deleted: 2 }, 2]);
  });

  test('preview() says why a row with only a stale version is updated', async () => {
    const { session } = await open();
    await session.merge(Team, { id: 1, version: 9 });
    expect(session.preview()[0]!.description).toContain('because it was given another version');
  });
});

onDatabases(
  (dialect) => {
    test("an attached object's version is found under any spelling of its key that the database matches", async () => {
      class Code {
        @Key() text!: string;
        @Version() version!: number;
      }
      const { session } = await openStore(
        dialect,
        modelOf(Code),
        ['a', 'b'].map((text) => make(Code, { text })),
      );
      session.remove(['A', 'B'].map((text) => make(Code, { text, version: 1 })));
      expect(await session.save()).toMatchObject({ deleted: 2 });
    });

    test("each new object gets its own row's key, while another connection inserts in bulk", async () => {
      const { store, database } = await openStore(dialect, blogging);
      await database.run('CREATE TABLE "Source" (n int PRIMARY KEY)');
      await database.run(`INSERT INTO "Source" VALUES ${times(300, (n) => `(${n})`)}`);
      const bulkInsert = `INSERT INTO "Blog" (name) SELECT 'bulk' FROM "Source"`;
      const blogs = times(20, (round) => times(200, (n) => make(Blog, { name: `${round} ${n}` })));
      for (const batch of blogs) {
        const session = store.session();
        session.add(batch);
        await Promise.all([database.run(bulkInsert), session.save(), database.run(bulkInsert)]);
      }
      const stored = (await database.rows('Blog', 'id', 'name')).filter(([, name]) => name !== 'bulk');
      expect(stored).toEqual(blogs.flat().map(({ id, name }) => [id, name]));
    });
  },
  ['mysql'],
);
