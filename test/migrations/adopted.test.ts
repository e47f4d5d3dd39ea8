// On a database that relata did not make, nothing changes that the plan does not name, and success means done.
import { sql } from 'kysely';
import { onDatabases, mysqlServer } from '../support/databases';
import { definitionsOf, modelFrom, Project, type Configure, type Member } from './support';

const ID = { id: ['int', { generated: false }] as Member };
const item = (members: Record<string, Member>, configure?: Configure) =>
  modelFrom({ Item: { ...ID, ...members } }, configure);
const library = (id: string, book: Record<string, Member> = {}) =>
  modelFrom({ Author: { id: [id, { generated: false }] }, Book: { ...ID, author: 'Author?', ...book } });

onDatabases((dialect) => {
  test.each([
    ['check', 'CHECK ("a" < "b")'],
    ['unique constraint', 'UNIQUE ("a", "b")'],
  ])('a %s that also covers a kept column stops a drop', async (_, constraint) => {
    const project = await Project.adopt(
      dialect,
      item({ a: 'int?', b: 'int?' }),
      `CREATE TABLE "Item" ("id" int PRIMARY KEY, "a" int, "b" int, CONSTRAINT guard ${constraint})`,
    );
    project.add(item({ a: 'int?' }), { drop: 'Item.b' });
    expect((await project.refusal()).message).toMatch(/guard of item is not in the model, and uses b/i);
  });

  test("a column's own check and foreign key go with it", async () => {
    const project = await Project.adopt(
      dialect,
      item({ a: 'int?', b: 'int?' }),
      'CREATE TABLE "Item" ("id" int PRIMARY KEY, "a" int, "b" int CHECK ("b" > 0), FOREIGN KEY ("b") REFERENCES "Item" ("id"))',
    );
    project.add(item({ a: 'int?' }), { drop: 'Item.b' });
    await project.migrate();
    expect(await definitionsOf(project.database)).toMatchObject([
      { checks: [], foreignKeys: [], indexes: [] },
    ]);
  });

  test("another table's foreign key stops the drop of the column that it refers to", async () => {
    const project = await Project.start(
      dialect,
      item({ code: ['int', { unique: true }] }),
      'CREATE TABLE other (code int, FOREIGN KEY (code) REFERENCES "Item" (code))',
    );
    project.add(item({}), { drop: 'Item.code' });
    expect((await project.refusal()).message).toContain(
      'The table other has a foreign key that is not in the model',
    );
  });

  test("a rename keeps the user's names, checks and computed columns", async () => {
    const unique: Member = ['int?', { unique: true }];
    const project = await Project.adopt(
      dialect,
      item({ stars: unique }),
      'CREATE TABLE "Item" ("id" int PRIMARY KEY, "stars" int CHECK ("stars" > 0), twice int GENERATED ALWAYS AS ("stars" * 2) STORED, CONSTRAINT few CHECK ("stars" < 6))',
      'CREATE UNIQUE INDEX one_each ON "Item" ("stars" DESC)',
      // MariaDB remembers the alias.
      'SELECT * FROM "Item" AS other',
    );
    project.add(
      modelFrom({ Thing: { ...ID, score: unique } }),
      { rename: 'Item', to: 'Thing' },
      { rename: 'Item.stars', to: 'Thing.score' },
    );
    await project.migrate();
    const insert = (score: number) =>
      project.database.run(`INSERT INTO "Thing" ("id", "score") VALUES (1, ${score})`);
    await expect(insert(0)).rejects.toBeDefined();
    await expect(insert(6)).rejects.toBeDefined();
    await insert(3);
    expect(await project.rows('Thing', 'twice')).toEqual([[6]]);
    expect((await definitionsOf(project.database))[0]!.indexes).toMatchObject([
      { name: 'one_each', parts: [{ descending: true }] },
    ]);
  });

  test.each([false, true])(
    'a foreign key that is made again keeps its name and options (with a step between: %s)',
    async (isSplit) => {
      const deferral = dialect === 'mysql' ? '' : 'DEFERRABLE INITIALLY DEFERRED';
      const project = await Project.adopt(
        dialect,
        library('int', { old: 'int?' }),
        'CREATE TABLE "Author" ("id" int NOT NULL PRIMARY KEY)',
        `CREATE TABLE "Book" ("id" int PRIMARY KEY, "old" int, "authorId" int, CONSTRAINT written_by FOREIGN KEY ("authorId") REFERENCES "Author" ("id") ON UPDATE CASCADE ${deferral})`,
        'INSERT INTO "Author" VALUES (1)',
        'INSERT INTO "Book" VALUES (1, NULL, 1)',
      );
      project.add(library('string(20)'), { noRows: 'Author.id' }, { drop: 'Book.old' });
      if (isSplit)
        project.editSteps(([first, ...rest]) => [first!, { kind: 'sql', up: 'SELECT 1' }, ...rest]);
      await project.migrate();
      const [foreignKey] = (await definitionsOf(project.database))[1]!.foreignKeys;
      expect([foreignKey!.name, foreignKey!.onUpdate, foreignKey!.deferral]).toEqual([
        'written_by',
        'CASCADE',
        deferral ? 'deferred' : undefined,
      ]);
    },
  );

  test('a column that changes its type keeps its collation and its own default', async () => {
    const collation = { sqlite: 'NOCASE', postgres: '"C"', mysql: 'utf8mb4_bin' }[dialect];
    const project = await Project.adopt(
      dialect,
      item({ code: 'string(5)?' }),
      `CREATE TABLE "Item" ("id" int PRIMARY KEY, "code" varchar(5) COLLATE ${collation} DEFAULT 'none')`,
    );
    const codeOf = async () => (await definitionsOf(project.database))[0]!.columns[0]!;
    const before = await codeOf();
    project.add(item({ code: ['string?', { columnType: 'varchar(50)' }] }), { noRows: 'Item.code' });
    await project.migrate();
    expect(await codeOf()).toMatchObject({
      storeType: expect.stringContaining('(50)'),
      collation: before.collation,
      defaultSql: before.defaultSql,
    });
  });

  test('a column does not stop being unique while a second index keeps it so', async () => {
    const project = await Project.start(
      dialect,
      item({ code: ['int', { unique: true }] }),
      'CREATE UNIQUE INDEX second_one ON "Item" ("code")',
    );
    project.add(item({ code: 'int' }));
    expect((await project.refusal()).message).toContain('second_one');
  });
});

onDatabases(
  (dialect) => {
    test('a rebuild keeps row ids, the order of columns, and all that the definition says', async () => {
      const notes = (body: string) => modelFrom({ Note: { id: 'string', body } });
      const project = await Project.adopt(
        dialect,
        notes('string?'),
        `CREATE TABLE Note (folded AS (lower(body)) VIRTUAL, body text, tag UNIQUE ON CONFLICT IGNORE, id text PRIMARY KEY DESC, UNIQUE (body COLLATE NOCASE))`,
        `INSERT INTO Note (rowid, id, body) VALUES (5, 'a', 'Apples')`,
      );
      project.add(notes('string'), { noRows: 'Note.body' });
      await project.migrate();
      expect(await project.values(`SELECT sql FROM sqlite_master WHERE name = 'Note'`)).toEqual([
        'CREATE TABLE "Note" (\n  "folded" AS (lower(body)) VIRTUAL,\n  "body" text NOT NULL,\n  "tag" UNIQUE ON CONFLICT IGNORE,\n  "id" text PRIMARY KEY DESC,\n  UNIQUE (body COLLATE NOCASE)\n)',
      ]);
      expect(await project.values('SELECT rowid, folded FROM Note')).toEqual([5, 'apples']);
    });

    test('a full-text index stops the rename of what it reads', async () => {
      const project = await Project.start(
        dialect,
        item({ body: 'string' }),
        `CREATE VIRTUAL TABLE search USING fts5(body, content = 'Item', content_rowid = 'id')`,
      );
      project.add(item({ text: 'string' }), { rename: 'Item.body', to: 'Item.text' });
      expect((await project.refusal()).message).toContain('The full-text index search reads Item');
    });

    test('a partial index that is made again keeps its collation', async () => {
      const members = (name: string) =>
        item({ [name]: 'string?' }, (entity) =>
          entity('Item').hasIndex(name).isUnique().hasFilter(`${name} <> ''`),
        );
      const project = await Project.start(
        dialect,
        members('email'),
        'DROP INDEX IX_Item_email',
        `CREATE UNIQUE INDEX IX_Item_email ON Item (email COLLATE NOCASE) WHERE email <> ''`,
      );
      project.add(members('login'), { rename: 'Item.email', to: 'Item.login' });
      await project.migrate();
      expect(await project.values(`SELECT sql FROM sqlite_master WHERE type = 'index'`)).toEqual([
        `CREATE UNIQUE INDEX "IX_Item_login" ON "Item" ("login" COLLATE NOCASE) WHERE login <> ''`,
      ]);
    });
  },
  ['sqlite'],
);

onDatabases(
  (dialect) => {
    test('views, policies and rules that are made again have exactly what they had', async () => {
      const project = await Project.start(
        dialect,
        library('int'),
        'CREATE VIEW pairs WITH (security_barrier) AS SELECT b."id", a."id" AS author FROM "Book" b JOIN "Author" a ON a."id" = b."authorId"',
        'CREATE MATERIALIZED VIEW stored AS SELECT * FROM pairs',
        'CREATE UNIQUE INDEX stored_ids ON stored (id)',
        `COMMENT ON INDEX stored_ids IS 'for refreshes'`,
        'ALTER VIEW pairs ALTER id SET DEFAULT 7',
        'GRANT UPDATE (id) ON pairs TO PUBLIC',
        'CREATE RULE quiet AS ON DELETE TO pairs DO INSTEAD NOTHING',
        'CREATE POLICY known ON "Book" AS RESTRICTIVE FOR UPDATE USING ("authorId" IS NOT NULL)',
        `DO $$BEGIN EXECUTE format('ALTER DEFAULT PRIVILEGES IN SCHEMA %I GRANT SELECT ON TABLES TO PUBLIC', current_schema()); END$$`,
      );
      const facts = `SELECT has_table_privilege('public', 'pairs', 'SELECT') AS a, has_column_privilege('public', 'pairs', 'id', 'UPDATE') AS b,
        obj_description('stored_ids'::regclass, 'pg_class'), (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'pairs'::regclass),
        (SELECT count(*)::int FROM pg_rewrite WHERE ev_class = 'pairs'::regclass), (SELECT polcmd::text FROM pg_policy WHERE polrelid = '"Book"'::regclass AND NOT polpermissive)`;
      project.add(library('string'));
      await project.migrate();
      expect(await project.values(facts)).toEqual([false, true, 'for refreshes', '7', 2, 'w']);
    });

    test('an index that is made again keeps its options, and stays the replica identity', async () => {
      const seeded = (code: number) =>
        item({ code: ['int', { unique: true }], weight: 'int?' }, (entity) =>
          entity('Item').hasData({ id: 1, code }),
        );
      const project = await Project.start(
        dialect,
        seeded(1),
        'DROP INDEX "IX_Item_code"',
        'CREATE UNIQUE INDEX codes ON "Item" (code DESC NULLS LAST) INCLUDE (weight) WITH (fillfactor = 70)',
        'ALTER TABLE "Item" REPLICA IDENTITY USING INDEX codes, CLUSTER ON codes',
      );
      const facts = `SELECT pg_get_indexdef(indexrelid), indisreplident, indisclustered FROM pg_index WHERE indexrelid = 'codes'::regclass`;
      const before = await project.values(facts);
      project.add(seeded(2));
      await project.migrate();
      expect(await project.values(facts)).toEqual(before);

      project.add(item({ code: 'int', weight: 'int?' }));
      expect((await project.refusal()).message).toContain("it is the table's replica identity");
    });

    test('a column keeps its storage, and a computed one its comment and grants, when types change', async () => {
      const lines = (quantity: string, note: string) =>
        item({ quantity, note, twice: 'bigint?' }, (entity) =>
          entity('Item').property('twice').hasComputedColumnSql('quantity * 2'),
        );
      const project = await Project.start(
        dialect,
        lines('int', 'string(9)'),
        `COMMENT ON COLUMN "Item".twice IS 'kept'`,
        'GRANT SELECT (twice) ON "Item" TO PUBLIC',
        'ALTER TABLE "Item" ALTER note SET STORAGE MAIN',
      );
      const facts = `SELECT attname, attacl::text, attstorage, col_description(attrelid, attnum) FROM pg_attribute WHERE attrelid = '"Item"'::regclass AND attname IN ('note', 'twice') ORDER BY 1`;
      const before = await project.database.run(facts);
      project.add(lines('bigint', 'string'));
      await project.migrate();
      expect(await project.database.run(facts)).toEqual(before);
    });

    test('a serial key that becomes a bigint goes past the last int', async () => {
      const project = await Project.adopt(
        dialect,
        modelFrom({ Visit: {} }),
        'CREATE TABLE "Visit" (id serial PRIMARY KEY)',
        `SELECT setval('"Visit_id_seq"', 2147483647)`,
      );
      project.add(modelFrom({ Visit: { id: 'bigint' } }));
      await project.migrate();
      await project.database.run('INSERT INTO "Visit" DEFAULT VALUES');
      expect(await project.values('SELECT id::text FROM "Visit"')).toEqual(['2147483648']);
    });

    test("a deferred foreign key does not stop fills, and is deferred again in the user's later steps", async () => {
      const project = await Project.start(
        dialect,
        library('int'),
        'ALTER TABLE "Book" ALTER CONSTRAINT "FK_Book_Author_authorId" DEFERRABLE INITIALLY DEFERRED',
        'INSERT INTO "Author" VALUES (1)',
      );
      project.add(
        library('int', { a: 'int', b: 'int' }),
        { fill: 'Book.a', sql: 'id' },
        { fill: 'Book.b', sql: 'id * 2' },
      );
      project.editSteps((steps) => [
        { kind: 'sql', up: 'INSERT INTO "Book" VALUES (4, 1)' },
        ...steps,
        { kind: 'sql', up: ['INSERT INTO "Book" VALUES (5, 2, 0, 0)', 'INSERT INTO "Author" VALUES (2)'] },
      ]);
      await project.migrate();
      expect(await project.rows('Book', 'a', 'b')).toEqual([
        [0, 0],
        [4, 8],
      ]);
    });

    const statuses = (...values: string[]) =>
      item({ status: ['string?', values.length > 0 ? { values } : {}] });
    const withStatus = (type: string) =>
      Project.adopt(
        dialect,
        statuses('open', 'shut'),
        type,
        'CREATE TABLE "Item" (id int PRIMARY KEY, status status)',
      );

    test('an enum that the model does not declare gets new values, and gives way to text when the list goes', async () => {
      const project = await withStatus(`CREATE TYPE status AS ENUM ('open', 'shut')`);
      const insert = (id: number, status: string) =>
        project.database.run(`INSERT INTO "Item" VALUES (${id}, '${status}')`);
      project.add(statuses('open', 'parked'));
      await project.migrate();
      await insert(1, 'parked');
      await expect(insert(2, 'shut')).rejects.toThrow(/check/);
      project.add(statuses());
      await project.migrate();
      await insert(2, 'anything');
      expect(await project.rows('Item', 'status')).toEqual([['anything'], ['parked']]);
    });

    test.each([[['open', 'shut', 'parked']], [[]]])(
      'a domain stops a list that becomes %j',
      async (values) => {
        const project = await withStatus(`CREATE DOMAIN status AS text CHECK (VALUE IN ('open', 'shut'))`);
        project.add(statuses(...values));
        expect((await project.refusal()).message).toContain('is of the domain status, which refuses');
      },
    );

    test('a run is rolled back if verify then finds a new error', async () => {
      const project = await Project.adopt(
        dialect,
        item({ code: 'string' }),
        'CREATE DOMAIN code AS text NOT NULL',
        'CREATE TABLE "Item" (id int PRIMARY KEY, code code)',
      );
      project.add(item({ code: 'string?' }));
      expect((await project.refusal()).message).toContain('Item.code is NOT NULL');
    });

    test('the run warns of a function that names what it renames', async () => {
      const project = await Project.start(
        dialect,
        item({ heading: 'string' }),
        `CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.heading = upper(NEW.heading); RETURN NEW; END'`,
        'CREATE TRIGGER shouting BEFORE INSERT ON "Item" FOR EACH ROW EXECUTE FUNCTION shout()',
      );
      project.add(item({ title: 'string' }), { rename: 'Item.heading', to: 'Item.title' });
      expect((await project.migrate()).warnings).toEqual([
        expect.stringContaining('The function shout names Item.heading'),
      ]);
      expect(project.events.filter(({ kind }) => kind === 'warning')).toHaveLength(1);
    });
  },
  ['postgres'],
);

onDatabases(
  (dialect) => {
    const definitionOf = async (project: Project) =>
      (await project.values('SHOW CREATE TABLE "Item"'))[1] as string;

    test('a column that is defined again keeps all that the plan does not name', async () => {
      const columns = (token: string, at: Member, code: string) => item({ token, at, code });
      const project = await Project.adopt(
        dialect,
        columns('uuid?', ['datetime', { columnType: 'datetime' }], 'string(5)?'),
        `CREATE TABLE "Item" (id int PRIMARY KEY, token char(36) COLLATE utf8mb4_bin, at datetime NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP,
          code varchar(5) CHARACTER SET latin1 INVISIBLE COMMENT 'it''s short')`,
      );
      project.add(columns('uuid', 'datetime', 'string(9)?'), { noRows: 'Item.token' }, { noRows: 'Item.at' });
      await project.migrate();
      const definition = await definitionOf(project);
      expect(definition).toMatch(/`token` char\(36\) .*utf8mb4_bin NOT NULL/);
      expect(definition).toMatch(
        /`at` datetime\(3\) NOT NULL DEFAULT CURRENT_TIMESTAMP\(3\) ON UPDATE CURRENT_TIMESTAMP\(3\)/i,
      );
      expect(definition).toMatch(/`code` varchar\(9\) CHARACTER SET latin1 .*INVISIBLE.*'it''s short'/);
    });

    test('an enum gets the values that are added to the model, unless its columnType lacks them', async () => {
      const statuses = (values: string[], more = {}) => item({ status: ['string?', { values, ...more }] });
      const project = await Project.adopt(
        dialect,
        statuses(['open']),
        `CREATE TABLE "Item" (id int PRIMARY KEY, status enum('open') COLLATE utf8mb4_bin DEFAULT 'open')`,
      );
      project.add(statuses(['open', "it's"]));
      await project.migrate();
      expect(await definitionOf(project)).toMatch(
        /enum\('open','it''s'\) .*utf8mb4_bin DEFAULT 'open',\s+PRIMARY KEY \(`id`\)\s+\)/,
      );

      project.add(statuses(['open', "it's", 'shut'], { columnType: "enum('open','it''s')" }), {
        noRows: 'Item.status',
      });
      expect((await project.refusal()).message).toContain('add the new values to the columnType');
    });

    test('a new foreign key takes the type and the collation of the key that it refers to', async () => {
      const keys = { Blog: { id: 'string(20)' }, Tag: ID };
      const project = await Project.adopt(
        dialect,
        modelFrom({ ...keys, Item: ID }),
        'CREATE TABLE "Blog" (id varchar(20) PRIMARY KEY) CHARSET latin1',
        'CREATE TABLE "Tag" (id bigint PRIMARY KEY)',
        'CREATE TABLE "Item" (id int PRIMARY KEY)',
      );
      project.add(modelFrom({ ...keys, Item: { ...ID, blog: 'Blog?' }, Pin: { blog: 'Blog', tag: 'Tag' } }));
      await project.migrate();
      expect((await definitionsOf(project.database)).flatMap(({ foreignKeys }) => foreignKeys)).toHaveLength(
        3,
      );
    });

    test('triggers and views get new names, and keep their text, order, mode and definer', async () => {
      const project = await Project.start(
        dialect,
        item({ title: 'string(40)' }),
        `CREATE ALGORITHM = TEMPTABLE VIEW titles AS SELECT concat(title, '''s é') AS title FROM "Item"`,
      );
      await project.database.db.connection().execute(async (db) => {
        const run = (text: string) => sql.raw(text).execute(db);
        await run(`SET @mode = @@sql_mode, sql_mode = 'PIPES_AS_CONCAT'`);
        await run(
          `CREATE TRIGGER z_first BEFORE INSERT ON Item FOR EACH ROW SET NEW.title = 'Ann''s ' || NEW.title`,
        );
        await run(
          `CREATE TRIGGER a_second BEFORE INSERT ON Item FOR EACH ROW SET NEW.title = 'é ' || NEW.title`,
        );
        await run('SET sql_mode = @mode');
      });
      project.add(
        modelFrom({ Thing: { ...ID, heading: 'string(40)' } }),
        { rename: 'Item', to: 'Thing' },
        { rename: 'Item.title', to: 'Thing.heading' },
      );
      await project.migrate();
      await project.database.run(`INSERT INTO "Thing" VALUES (1, 'pick')`);
      expect(await project.rows('titles', 'title')).toEqual([["é Ann's pick's é"]]);
    });

    test('a fill may read other tables, and its own, while they are locked', async () => {
      const project = await Project.start(
        dialect,
        library('int'),
        'INSERT INTO "Author" VALUES (1), (2)',
        'INSERT INTO "Book" VALUES (1, 1), (2, 1)',
      );
      const count =
        '(SELECT count(*) FROM Book, Book b WHERE Book.id = b.id AND b.authorId = Author.id) + (SELECT max(id) FROM Book)';
      project.add(modelFrom({ Author: { ...ID, score: 'int' }, Book: { ...ID, author: 'Author?' } }), {
        fill: 'Author.score',
        sql: count,
      });
      await project.migrate();
      expect(await project.rows('Author', 'id', 'score')).toEqual([
        [1, 4],
        [2, 2],
      ]);
    });

    test('a table gains and loses its key, also where the server gives it one of its own', async () => {
      const keyless = modelFrom({ Item: { id: null, page: 'int' } }, (entity) => entity('Item').hasNoKey());
      const project = await Project.start(dialect, keyless, 'INSERT INTO "Item" (page) VALUES (7)');
      await project.change(modelFrom({ Item: { page: 'int' } }), { noRows: 'Item' });
      expect(await project.rows('Item', 'id', 'page')).toEqual([[1, 7]]);
      await project.back();
      expect((await definitionOf(project)).includes('my_row_id')).toBe(mysqlServer.generatesKeys === true);
    });
  },
  ['mysql'],
);
