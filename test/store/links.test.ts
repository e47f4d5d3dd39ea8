import fc from 'fast-check';
import { buildModel, Key, Navigation, Property, Required } from 'relata';
import { queryFilter, Store, type PendingChange, type StoreOptions } from 'relata/store';
import { Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { onDatabases, openStore, SERVERS } from '../support/databases';
import { errorOf, idsOf, make, rejectionOf, times } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

class Member {
  @Key() id!: number;
  @Navigation(() => [Club]) clubs: Club[] = [];
  @Navigation(() => [Member]) follows: Member[] = [];
  @Navigation(() => [Member]) followers: Member[] = [];
}

class Club {
  @Key() @Property({ maxLength: 10 }) town!: string;
  @Key() number!: number;
}

class Membership {
  @Key() id!: number;
  @Required() @Property({ type: 'string', default: 'guest', maxLength: 10 }) role!: string;
}

const clubs = buildModel({
  configure(builder) {
    builder.entity(Member).hasMany('clubs').withMany().usingEntity({ entity: Membership });
    builder.entity(Member).hasMany('follows').withMany('followers');
  },
});

onDatabases((dialect) => {
  /** Post 1 has tags 1 and 2. Tag 3 is unused. */
  async function openPost() {
    const opened = await openStore(dialect, blogging, twoBlogs().blogs, make(Tag, { id: 3 }));
    const post = (await opened.session.find(Post, 1))!;
    return { ...opened, post, links: () => opened.database.rows('PostTag', 'postsId', 'tagsId') };
  }

  test('link and unlink write only what is missing or present, and count only that', async () => {
    const { session, post, links } = await openPost();
    session.link(post, 'tags', 1, '3', 3);
    session.unlink(make(Post, { id: 2 }), 'tags', [1, 2]);
    session.unlink(make(Tag, { id: 2 }), 'posts', post);
    expect(session.preview().map(({ kind }) => kind)).toEqual([
      'insert',
      'insert',
      'delete',
      'delete',
      'delete',
    ]);
    expect(await session.save()).toEqual({ inserted: 1, updated: 0, deleted: 1 });
    expect([await links(), await session.save()]).toEqual([
      [
        [1, 1],
        [1, 3],
      ],
      NOTHING,
    ]);
  });

  test('tracked entities show the link in their collections', async () => {
    const { session, post } = await openPost();
    const [first, , third] = (await session.findMany(Tag)) as [Tag, Tag, Tag];
    await session.load(post, 'tags');
    session.link(post, 'tags', third);
    session.unlink(post, 'tags', first.id);
    await session.save();
    expect([idsOf(post.tags), idsOf(first.posts), idsOf(third.posts)]).toEqual([[2, 3], [], [1]]);
  });

  test('new entities are inserted with their links', async () => {
    const { session, links } = await openPost();
    const post = make(Post, { blog: await session.find(Blog, 1) });
    session.link(post, 'tags', new Tag(), 1, 2);
    session.unlink(post, 'tags', 2, new Tag());
    expect(await session.save()).toEqual({ ...NOTHING, inserted: 4 });
    expect((await links()).slice(2)).toEqual([
      [4, 1],
      [4, 4],
    ]);
  });

  test('a target that does not exist fails the save, and unlink takes the request back', async () => {
    const { session, post } = await openPost();
    session.link(post, 'tags', 3, 99);
    expect((await rejectionOf(session.save())).reason).toBe('foreign-key');
    session.unlink(post, 'tags', 99);
    expect(await session.save()).toEqual({ ...NOTHING, inserted: 1 });
  });

  test('the last call or edit for a pair wins, whatever is loaded or previewed in between', async () => {
    const { store, database, links } = await openPost();
    const step = fc.tuple(
      fc.constantFrom('link', 'unlink', 'unlinkFromTag', 'push', 'pop', 'load', 'preview', 'save'),
      fc.integer({ min: 1, max: 3 }),
    );
    const property = fc.asyncProperty(fc.array(step, { maxLength: 10, size: 'max' }), async (steps) => {
      await database.run('DELETE FROM "PostTag"');
      await database.run('INSERT INTO "PostTag" ("postsId", "tagsId") VALUES (1, 1), (1, 2)');
      const [session, expected] = [store.session(), new Set([1, 2])];
      const post = (await session.find(Post, 1))!;
      for (const [kind, id] of steps) {
        if (kind === 'link') session.link(post, 'tags', id);
        else if (kind === 'unlink') session.unlink(post, 'tags', id);
        else if (kind === 'unlinkFromTag') session.unlink(make(Tag, { id }), 'posts', 1);
        else if (kind === 'preview') session.preview();
        else if (kind === 'save') await session.save();
        else {
          await session.load(post, 'tags');
          const tag = (await session.find(Tag, id))!;
          session.detectChanges();
          if (kind !== 'load')
            post.tags = [...post.tags.filter((each) => each !== tag), ...(kind === 'push' ? [tag] : [])];
        }
        if (kind === 'link' || kind === 'push') expected.add(id);
        else if (kind.startsWith('unlink') || kind === 'pop') expected.delete(id);
      }
      await session.save();
      expect(await links()).toEqual([...expected].sort().map((id) => [1, id]));
      await session.load(post, 'tags');
      expect([new Set(idsOf(post.tags)), await session.save()]).toEqual([expected, NOTHING]);
    });
    await fc.assert(property, { seed: 3, numRuns: dialect === 'sqlite' ? 400 : 30 });
  });

  test('a merged collection overrides the calls before it, and not those after it', async () => {
    const { store, database, links } = await openPost();
    const step = fc.tuple(
      fc.constantFrom('link', 'linkFromTag', 'unlink', 'merge', 'merge', 'find', 'preview', 'save'),
      fc.subarray([1, 2, 3]),
    );
    const property = fc.asyncProperty(fc.array(step, { maxLength: 8, size: 'max' }), async (steps) => {
      await database.run('DELETE FROM "PostTag"');
      await database.run('INSERT INTO "PostTag" ("postsId", "tagsId") VALUES (1, 1)');
      const [session, expected] = [store.session(), new Set([1])];
      for (const [kind, ids] of steps) {
        if (kind === 'link' || kind === 'unlink') session[kind](make(Post, { id: 1 }), 'tags', ids);
        else if (kind === 'linkFromTag') for (const id of ids) session.link(make(Tag, { id }), 'posts', 1);
        else if (kind === 'find') await session.findMany(Tag, { where: { id: { in: ids } } });
        else if (kind === 'merge') {
          await session.merge(Post, { id: 1, tags: ids.map((id) => ({ id })) }, { include: ['tags'] });
          expected.clear();
        } else await session[kind]();
        if (kind.startsWith('link') || kind === 'merge') ids.forEach((id) => expected.add(id));
        else if (kind === 'unlink') ids.forEach((id) => expected.delete(id));
      }
      await session.save();
      expect(await links()).toEqual([...expected].sort().map((id) => [1, id]));
    });
    await fc.assert(property, { seed: 3, numRuns: dialect === 'sqlite' ? 400 : 30 });
  });

  test('a join class with a key and a payload gets one row for a pair, found by a composite key', async () => {
    const stored = [new Member(), ...times(2, (number) => make(Club, { town: 'Oslo', number }))];
    const { store, database } = await openStore(dialect, clubs, stored);
    const counts = [];
    for (const call of ['link', 'link', 'unlink', 'unlink'] as const) {
      const session = store.session();
      session[call](make(Member, { id: 1 }), 'clubs', ['Oslo', 0], ['Oslo', 1]);
      counts.push([await session.save(), (await database.rows('Membership', 'role')).flat()]);
    }
    expect(counts).toEqual([
      [{ ...NOTHING, inserted: 2 }, ['guest', 'guest']],
      [NOTHING, ['guest', 'guest']],
      [{ ...NOTHING, deleted: 2 }, []],
      [NOTHING, []],
    ]);
  });

  describe('with hooks and filters', () => {
    /** Member 1 is a guest of club 0, a former member of clubs 0 and 1, and no member of club 2. */
    async function openClubs(hooks: Partial<StoreOptions>) {
      const stored = [new Member(), ...times(3, (number) => make(Club, { town: 'Oslo', number }))];
      const { database } = await openStore(dialect, clubs, stored);
      const columns = clubs.entityType(Membership).properties.filter(({ isForeignKey }) => isForeignKey);
      const nameOf = (part: string) =>
        `"${columns.find(({ name }) => name.toLowerCase().includes(part))!.column}"`;
      await database.run(`INSERT INTO "Membership" (${['member', 'town', 'number'].map(nameOf)}, "role")
        VALUES (1, 'Oslo', 0, 'guest'), (1, 'Oslo', 0, 'former'), (1, 'Oslo', 1, 'former')`);
      const store = new Store({ model: clubs, db: database.db, dialect, ...hooks });
      const session = store.session({ filters: [queryFilter(Membership, { role: { ne: 'former' } })] });
      const change = (call: 'link' | 'unlink') => {
        session[call](
          make(Member, { id: 1 }),
          'clubs',
          times(3, (number) => [dialect === 'mysql' ? 'OSLO' : 'Oslo', number]),
        );
        return session.save();
      };
      return {
        change,
        roles: async () => (await database.rows('Membership', 'id', 'role')).map(([, role]) => role),
      };
    }

    test('unlink deletes no hidden row, and link takes no hidden row for a link', async () => {
      const { change, roles } = await openClubs({});
      expect([await change('unlink'), await roles()]).toEqual([
        { ...NOTHING, deleted: 1 },
        ['former', 'former'],
      ]);
      expect(await change('link')).toEqual({ ...NOTHING, inserted: 3 });
    });

    test('a hook sees the stored rows that are unlinked, and only the links that are missing', async () => {
      const seen: unknown[] = [];
      const beforeSave = (changes: readonly PendingChange[]) =>
        void seen.push(changes.map(({ kind, entity }) => `${kind} ${(entity as Membership).role}`));
      await (await openClubs({ beforeSave })).change('unlink');
      await (await openClubs({ beforeSave })).change('link');
      expect(seen).toEqual([['delete guest'], ['insert undefined', 'insert undefined']]);
    });
  });

  test('a link of a class to itself has a direction', async () => {
    const { session, store } = await openStore(
      dialect,
      clubs,
      times(2, () => new Member()),
    );
    session.link(make(Member, { id: 1 }), 'follows', 2);
    session.link(make(Member, { id: 1 }), 'followers', 2);
    session.unlink(make(Member, { id: 2 }), 'follows', 1);
    await session.save();
    const member = (await store.session().find(Member, 1, { include: ['follows', 'followers'] }))!;
    expect([idsOf(member.follows), idsOf(member.followers)]).toEqual([[2], []]);
  });

  test('thousands of links take a few statements', async () => {
    const { session, database } = await openStore(
      dialect,
      clubs,
      times(3000, () => new Member()),
    );
    const member = (await session.find(Member, 1))!;
    for (const call of ['link', 'unlink'] as const) {
      for (let id = 1; id <= 3000; id++) session[call](member, 'follows', id);
      expect((await database.statementsOf(() => session.save())).length).toBeLessThan(15);
    }
  });
});

onDatabases((dialect) => {
  test('sessions that add the same link at the same time all succeed, and one of them counts it', async () => {
    const { store, database } = await openStore(dialect, blogging, twoBlogs().blogs);
    const saves = times(5, () => {
      const session = store.session();
      session.link(make(Post, { id: 2 }), 'tags', 1, 2);
      return session.save();
    });
    const inserted = (await Promise.all(saves)).reduce((sum, result) => sum + result.inserted, 0);
    expect([inserted, await database.count('PostTag')]).toEqual([2, 4]);
  });
}, SERVERS);

test.each<[string, unknown[], string]>([
  ['a misspelled collection', ['tag', 1], "Did you mean 'tags'?"],
  ['a one-to-many', ['blog', 1], 'not a many-to-many collection of Post'],
  ['an entity of another class', ['tags', 1, new Blog()], 'must be a Tag or a value of Tag.id, not a Blog'],
  ['undefined', ['tags', 1, undefined], 'not undefined'],
  ['a key of the wrong type', ['tags', 1, 'one'], 'Tag.id must be a whole number'],
])('link refuses %s, and records nothing', async (_, parameters, text) => {
  const { session } = await openStore('sqlite', blogging);
  const error = errorOf(() => (session as any).link(make(Post, { id: 1 }), ...parameters));
  expect([error.name, error.message, session.preview()]).toEqual([
    'QueryError',
    expect.stringContaining(text),
    [],
  ]);
});
