import { buildModel, ConcurrencyCheck, Key, Navigation, Property, Version } from 'relata';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { modelOf } from '../support/models';
import { make, rejectionOf, times } from '../support/objects';

class Page {
  @Key() id!: number;
  @Property() title!: string;
  @Property({ type: 'int' }) edits?: number;
}

onDatabases((dialect) => {
  /** Makes each update of a page's title raise its `edits`. */
  async function countEdits(database: TestDatabase) {
    const statements = {
      sqlite: [
        'CREATE TRIGGER raise AFTER UPDATE OF title ON "Page" BEGIN UPDATE "Page" SET edits = old.edits + 1 WHERE id = old.id; END',
      ],
      postgres: [
        'CREATE FUNCTION raise() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN new.edits := old.edits + 1; RETURN new; END $$',
        'CREATE TRIGGER raise BEFORE UPDATE ON "Page" FOR EACH ROW EXECUTE FUNCTION raise()',
      ],
      mysql: [
        'CREATE TRIGGER raise_edits BEFORE UPDATE ON "Page" FOR EACH ROW SET new.edits = old.edits + 1',
      ],
    }[dialect];
    for (const statement of statements) await database.run(statement);
  }

  const newPages = () => times(2, () => make(Page, { title: 'first', edits: 0 }));

  test.each([
    ['a trigger that the table had from the start', undefined],
    ['valueGeneratedOnAddOrUpdate()', 'valueGeneratedOnAddOrUpdate'],
    ['a concurrency token', 'isConcurrencyToken'],
  ] as const)('what a trigger sets is read back after each update, given %s', async (_, setting) => {
    const model = buildModel({
      configure: (builder) => setting && builder.entity(Page).property('edits')[setting](),
      entities: [Page],
    });
    const { database, store } = await openStore(dialect, model, newPages());
    await countEdits(database);
    const session = (setting ? store : database.storeFor(model)).session();
    const pages = await session.findMany(Page);
    for (const round of [1, 2]) {
      for (const page of pages) page.title = `${round} of ${page.id}`;
      await session.save();
      expect([pages.map(({ edits }) => edits), session.preview()]).toEqual([[round, round], []]);
    }
  });

  test.each([true, false])(
    'a computed column is never written, and is read back (declared in the model: %s)',
    async (isDeclared) => {
      const computed = buildModel({
        configure: (builder) => builder.entity(Page).property('edits').hasComputedColumnSql('length(title)'),
      });
      const { database } = await openStore(dialect, computed);
      const session = database.storeFor(isDeclared ? computed : modelOf(Page)).session();
      const pages = ['a', 'abc'].map((title) => make(Page, { title }));
      session.add(pages);
      await session.save();
      expect(pages.map(({ edits }) => edits)).toEqual([1, 3]);
      pages[0]!.title = 'longer';
      await session.save();
      expect([pages[0]!.edits, session.preview()]).toEqual([6, []]);
    },
  );

  test("a new object gets the table's default, where that is no longer the model's", async () => {
    class Task {
      @Key() id!: number;
      @Property({ default: 'grey' }) colour!: string;
    }
    const database = await TestDatabase.create(dialect);
    await database.run(`CREATE TABLE "Task" (id int PRIMARY KEY, colour varchar(9) DEFAULT 'blue')`);
    const [session, task] = [database.storeFor(modelOf(Task)).session(), make(Task, { id: 1 })];
    session.add(task);
    await session.save();
    expect(task.colour).toBe('blue');
  });

  test.each([
    ['int', { default: 42 }, 42],
    ['int', { defaultSql: '40 + 2' }, 42],
    ['bigint', { defaultSql: '40 + 2' }, 42n],
  ] as const)('a key of type %s with %j gets that value', async (type, setting, expected) => {
    class Settings {
      @Key() @Property({ type, ...setting }) id!: number | bigint;
    }
    const settings = new Settings();
    const { store } = await openStore(dialect, modelOf(Settings), settings);
    expect(settings.id).toBe(expected);
    expect(await store.session().findMany(Settings)).toEqual([settings]);
  });

  test('a version starts at 1, rises with each update, and stops a stale save until the object is reloaded', async () => {
    class Note {
      @Key() id!: number;
      @Property() text!: string;
      @Version() version!: number;
    }
    const note = make(Note, { text: 'first' });
    const { store, session, database } = await openStore(dialect, modelOf(Note), note);
    const late = store.session();
    const [mine, theirs] = [(await late.find(Note, 1))!, (await session.find(Note, 1))!];
    theirs.text = 'theirs';
    expect(await database.statementsOf(() => session.save())).toHaveLength(1);
    expect([note.version, theirs.version]).toEqual([1, 2]);

    mine.text = 'mine';
    await expect(late.save()).rejects.toHaveProperty('code', 'stale-row');
    await late.reload(mine);
    expect(mine).toMatchObject({ text: 'theirs', version: 2 });
    mine.text = 'mine';
    await late.save();
    expect(await database.rows('Note', 'text', 'version')).toEqual([['mine', 3]]);

    await database.run('DELETE FROM "Note"');
    await expect(late.reload(mine)).rejects.toHaveProperty('code', 'stale-row');
  });

  test('a string token that another writer changed only in letter case is a conflict', async () => {
    class Doc {
      @Key() id!: number;
      @Property() title!: string;
      @ConcurrencyCheck() etag!: string;
    }
    const database = await TestDatabase.create(dialect);
    await database.run(
      `CREATE TABLE "Doc" (id int PRIMARY KEY, title text, etag varchar(9) ${dialect === 'sqlite' ? 'COLLATE NOCASE' : ''})`,
    );
    await database.run(`INSERT INTO "Doc" VALUES (1, 'a', 'abc'), (2, 'b', 'def')`);
    const session = database.storeFor(modelOf(Doc)).session();
    for (const doc of await session.findMany(Doc)) doc.title += '!';
    await database.run(`UPDATE "Doc" SET etag = 'DEF' WHERE id = 2`);
    expect((await rejectionOf(session.save())).entities).toMatchObject([{ id: 2 }]);
  });
});

onDatabases(
  (dialect) => {
    class Team {
      @Key() id!: number;
      @Property() name!: string;
      @Navigation(() => [Player]) players: Player[] = [];
    }
    class Player {
      @Key() id!: number;
      @Property() name!: string;
    }

    async function storeWithKeyTrigger() {
      const { database } = await openStore(dialect, modelOf(Team));
      if (dialect === 'mysql') {
        await database.run(
          'CREATE TRIGGER number BEFORE INSERT ON "Team" FOR EACH ROW SET new.id = 100 - length(new.name)',
        );
      } else {
        await database.run(
          'CREATE FUNCTION number() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN new.id := 100 - length(new.name); RETURN new; END $$',
        );
        await database.run(
          'CREATE TRIGGER number BEFORE INSERT ON "Team" FOR EACH ROW EXECUTE FUNCTION number()',
        );
      }
      return { database, session: database.storeFor(modelOf(Team)).session() };
    }

    test('new rows get the keys that a trigger chooses, and their dependents refer to those', async () => {
      const { database, session } = await storeWithKeyTrigger();
      const teams = ['a', 'bbb'].map((name) => make(Team, { name, players: [make(Player, { name })] }));
      session.add(teams);
      await session.save();
      expect(teams.map(({ id }) => id)).toEqual([99, 97]);
      expect(await database.rows('Player', 'name', 'teamId')).toEqual([
        ['a', 99],
        ['bbb', 97],
      ]);
    });

    test('a given key that a trigger replaces is refused', async () => {
      const { database, session } = await storeWithKeyTrigger();
      session.add(make(Team, { id: 5, name: 'a' }));
      await expect(session.save()).rejects.toThrow('If a trigger chooses the key, leave the key undefined');
      expect(await database.count('Team')).toBe(0);
    });
  },
  ['postgres', 'mysql'],
);

onDatabases(
  (dialect) => {
    test("keys come in one batch from the sequence that the column's default uses", async () => {
      const database = await TestDatabase.create(dialect);
      await database.run('CREATE TABLE "Page" (id serial PRIMARY KEY, title text, edits int)');
      await database.run('CREATE SEQUENCE "Shared numbers" START 1000');
      await database.run(`ALTER TABLE "Page" ALTER id SET DEFAULT nextval('"Shared numbers"')`);
      const [session, pages] = [database.storeFor(modelOf(Page)).session(), times(3, () => new Page())];
      session.add(pages);
      const statements = await database.statementsOf(() => session.save());
      expect(pages.map(({ id }) => id)).toEqual([1000, 1001, 1002]);
      expect(statements.filter((text) => text.startsWith('INSERT'))).toHaveLength(1);
    });
  },
  ['postgres'],
);

onDatabases(
  (dialect) => {
    test('a row that ON CONFLICT IGNORE drops is not reported as saved', async () => {
      const database = await TestDatabase.create(dialect);
      await database.run(
        'CREATE TABLE Page (id INTEGER PRIMARY KEY, title TEXT UNIQUE ON CONFLICT IGNORE, edits INT)',
      );
      const session = database.storeFor(modelOf(Page)).session();
      session.add([1, 2].map((id) => make(Page, { id, title: 'same' })));
      await expect(session.save()).rejects.toThrow('skipped a row');
      expect(await database.count('Page')).toBe(0);
    });
  },
  ['sqlite'],
);
