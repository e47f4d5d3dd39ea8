import { buildModel, Entity, Key, Property } from 'relata';
import { verifySchema } from 'relata/migrations';
import { readSchema } from '../../src/dialects/introspectors';
import { TableFinder } from '../../src/introspection/table-finder';
import { mysqlServer, onDatabases, TestDatabase, type DialectName } from '../support/databases';

async function schemaAfter(dialect: DialectName, ...statements: string[]) {
  const database = await TestDatabase.create(dialect);
  for (const statement of statements) await database.run(statement);
  const schema = await readSchema({ db: database.db, dialect });
  return {
    database,
    schema,
    table: (name: string) => new TableFinder(schema).find({ schema: undefined, name })!,
  };
}

onDatabases((dialect) => {
  test('columns, keys, indexes, foreign keys, checks and views are read', async () => {
    const { table } = await schemaAfter(
      dialect,
      'CREATE TABLE "a b" (x int NOT NULL, y int NOT NULL, PRIMARY KEY (y, x))',
      `CREATE TABLE c (p int, q int DEFAULT 3, r int GENERATED ALWAYS AS (q + 1) STORED, s varchar(5) DEFAULT NULL,
        CONSTRAINT up FOREIGN KEY (p, q) REFERENCES "a b" (y, x) ON DELETE NO ACTION ON UPDATE NO ACTION,
        CONSTRAINT positive CHECK (r > 0))`,
      'CREATE UNIQUE INDEX both_ways ON c (p, q)',
      'CREATE VIEW v AS SELECT p FROM c',
    );
    expect(table('a b').primaryKey!.columns).toEqual(['y', 'x']);
    expect(table('v')).toMatchObject({ kind: 'view', columns: [{ name: 'p' }] });
    expect(table('c')).toMatchObject({
      primaryKey: undefined,
      columns: [
        { name: 'p', isNullable: true, defaultSql: undefined },
        { name: 'q', defaultSql: '3' },
        { name: 'r', computedSql: expect.stringMatching(/^`?q`? \+ 1$/), defaultSql: undefined },
        { name: 's', defaultSql: undefined },
      ],
      indexes: [{ name: 'both_ways', columns: ['p', 'q'], isUnique: true }],
      foreignKeys: [
        { name: 'up', columns: ['p', 'q'], principalTable: { name: 'a b' }, principalColumns: ['y', 'x'] },
      ],
      checks: [{ name: 'positive', sql: expect.stringMatching(/^`?r`? > 0$/) }],
    });
  });

  test('the number of queries does not grow with the tables', async () => {
    const { database } = await schemaAfter(dialect);
    const count = async () =>
      (await database.statementsOf(() => readSchema({ db: database.db, dialect }))).length;
    const whenEmpty = await count();
    for (const name of 'abcde') await database.run(`CREATE TABLE ${name} (id int PRIMARY KEY, n int UNIQUE)`);
    expect(await count()).toBe(whenEmpty);
  });
});

onDatabases(
  (dialect) => {
    test('a view whose table is gone does not stop the others from being read', async () => {
      const { table } = await schemaAfter(
        dialect,
        'CREATE TABLE a (x int)',
        'CREATE TABLE b (x int)',
        'CREATE VIEW v AS SELECT x FROM a',
        'DROP TABLE a',
      );
      expect(table('v').whyUnreadable).toMatch('missing');
      expect(table('b').columns).toHaveLength(1);
    });
  },
  ['sqlite', 'mysql'],
);

test("SQLite's definitions are read from their text, past comments and any kind of quotes", async () => {
  const { table } = await schemaAfter(
    'sqlite',
    'CREATE TABLE Parent (ID integer primary key)',
    `CREATE TABLE [t (x] ( -- a comment, with CHECK (0) in it
      'a' /* ) */ REFERENCES PARENT DEFERRABLE INITIALLY DEFERRED,
      \`check\` TEXT CONSTRAINT n NOT NULL DEFAULT "it's" COLLATE NOCASE CHECK (\`check\` <> ')') CONSTRAINT u UNIQUE,
      c AS (CAST(a AS TEXT)), d DEFAULT word,
      CONSTRAINT k PRIMARY KEY (d) CONSTRAINT f FOREIGN KEY (D) REFERENCES parent (id) ON DELETE SET DEFAULT
    ) WITHOUT ROWID`,
    "CREATE INDEX i ON [t (x] (lower(d), a DESC) WHERE d <> 'where' -- why",
    'CREATE VIRTUAL TABLE search USING fts5 (body)',
  );
  expect(table('parent').columns).toMatchObject([{ isIdentity: true, isNullable: false }]);
  expect(table('t (x')).toMatchObject({
    columns: [
      { name: 'a', storeType: '' },
      { name: 'check', defaultSql: "'it''s'", collation: 'NOCASE' },
      { name: 'c', computedSql: 'CAST(a AS TEXT)', isVirtual: true },
      { name: 'd', defaultSql: "'word'" },
    ],
    primaryKey: { name: 'k', columns: ['d'] },
    uniqueConstraints: [{ name: 'u', columns: ['check'] }],
    checks: [{ name: '', sql: "`check` <> ')'" }],
    foreignKeys: [
      {
        name: '',
        columns: ['a'],
        principalTable: { name: 'Parent' },
        principalColumns: ['ID'],
        isDeferrable: true,
      },
      { name: 'f', columns: ['d'], principalColumns: ['ID'], onDelete: 'SET DEFAULT', isDeferrable: false },
    ],
    indexes: [{ columns: ['a'], hasExpression: true, filter: "d <> 'where'" }],
    otherFeatures: ['WITHOUT ROWID'],
  });
  expect(table('search').columns).toMatchObject([{ name: 'body' }]);
  expect(table('search_data').isInternal).toBe(true);
});

onDatabases(
  (dialect) => {
    test('domains, enums, serial columns and partitions are understood', async () => {
      const { table } = await schemaAfter(
        dialect,
        "CREATE TYPE mood AS ENUM ('sad', 'glad')",
        'CREATE DOMAIN small AS numeric(3, 1) NOT NULL DEFAULT 1',
        'CREATE DOMAIN smaller AS small',
        'CREATE TABLE t (id serial PRIMARY KEY, m mood[], s smaller, n text COLLATE "C") PARTITION BY HASH (id)',
        'CREATE TABLE t0 PARTITION OF t FOR VALUES WITH (MODULUS 1, REMAINDER 0)',
        'CREATE TABLE u (t int REFERENCES t, x int)',
        'CREATE INDEX i ON u (x DESC) INCLUDE (t) WHERE x > 0',
      );
      expect(table('t').columns).toMatchObject([
        { isIdentity: true, defaultSql: undefined },
        { storeType: 'mood[]', baseType: 'text[]', enumValues: ['sad', 'glad'] },
        { storeType: 'smaller', baseType: 'numeric(3,1)', isNullable: false, defaultSql: '1' },
        { collationSql: 'COLLATE "C"' },
      ]);
      expect(table('t0').partitionOf).toEqual({ name: 't' });
      expect(table('u').foreignKeys).toMatchObject([{ principalTable: { name: 't' } }]);
      expect(table('u').indexes).toMatchObject([
        {
          columns: ['x'],
          filter: 'x > 0',
          parts: [{ column: 'x', descending: true }],
          otherFeatures: ['INCLUDE columns'],
        },
      ]);
    });
  },
  ['postgres'],
);

onDatabases(
  (dialect) => {
    test('delete rules are read although the catalog hides them, as it does from a user who may only SELECT', async () => {
      const { database, schema } = await schemaAfter(
        dialect,
        'CREATE TABLE a (id int PRIMARY KEY)',
        `CREATE TABLE b (x int, y int, z int, CONSTRAINT "on delete" FOREIGN KEY (x) REFERENCES a (id),
          FOREIGN KEY (y) REFERENCES a (id) ON DELETE SET NULL ON UPDATE CASCADE,
          FOREIGN KEY (z) REFERENCES a (id) ON DELETE CASCADE ON UPDATE NO ACTION)`,
      );
      const executeQuery = async (query: any) =>
        query.sql.includes('referential_constraints') ? { rows: [] } : database.db.executeQuery(query);
      expect(await readSchema({ db: { executeQuery }, dialect })).toEqual(schema);
    });
  },
  ['mysql'],
);

onDatabases(
  (dialect) => {
    const key = 'my_row_id bigint unsigned NOT NULL AUTO_INCREMENT';

    test("a generated invisible key is no key and no column, but a visible one of that name is the user's", async () => {
      const { table, database } = await schemaAfter(
        dialect,
        `CREATE TABLE hidden (${key} INVISIBLE PRIMARY KEY, x int)`,
        `CREATE TABLE shown (${key} PRIMARY KEY, x int)`,
      );
      expect(table('hidden')).toMatchObject({
        hasGeneratedKey: true,
        primaryKey: undefined,
        columns: [{ name: 'x' }],
      });
      expect(table('shown')).toMatchObject({
        hasGeneratedKey: false,
        primaryKey: { columns: ['my_row_id'] },
      });

      @Entity({ table: 'hidden' })
      class Hidden {
        @Key() @Property({ type: 'bigint', column: 'my_row_id', columnType: 'bigint unsigned' }) id!: bigint;
        @Property({ type: 'int' }) x?: number;
      }
      const model = buildModel({ entities: [Hidden] });
      expect(await verifySchema({ model, db: database.db, dialect })).toEqual([]);
    });
  },
  mysqlServer.isMariaDb ? [] : ['mysql'],
);
