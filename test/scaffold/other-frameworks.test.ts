import { onDatabases, SERVERS, type DialectName } from '../support/databases';
import { databaseWith, modelOf, scaffolded, scaffoldOf } from './scaffolding';

const SERIAL = { sqlite: 'INTEGER', postgres: 'bigserial', mysql: 'bigint AUTO_INCREMENT' };

/** The definition of a join table, by the habit that it follows. */
const joins = (dialect: DialectName) => ({
  'a unique pair and no primary key': 'book_id int NOT NULL, tag_id int NOT NULL, UNIQUE (tag_id, book_id)',
  'a unique pair that allows null':
    'book_id int, tag_id int, UNIQUE (book_id, tag_id), UNIQUE (tag_id, book_id)',
  'a generated key': `id ${SERIAL[dialect]} PRIMARY KEY, book_id int NOT NULL, tag_id int NOT NULL, UNIQUE (book_id, tag_id)`,
  'a generated key and a pair that allows null': `id ${SERIAL[dialect]} PRIMARY KEY, book_id int, tag_id int, UNIQUE (book_id, tag_id)`,
  ...(dialect === 'postgres' && {
    'a random key':
      'id uuid PRIMARY KEY DEFAULT gen_random_uuid(), book_id int NOT NULL, tag_id int NOT NULL, UNIQUE (book_id, tag_id)',
  }),
});

const withJoin = (columns: string) => `CREATE TABLE books (id int PRIMARY KEY);
CREATE TABLE tags (id int PRIMARY KEY);
CREATE TABLE books_tags (${columns}, FOREIGN KEY (book_id) REFERENCES books (id), FOREIGN KEY (tag_id) REFERENCES tags (id));
INSERT INTO books VALUES (1);
INSERT INTO tags VALUES (1), (2), (3);
INSERT INTO books_tags (book_id, tag_id) VALUES (1, 1)`;

onDatabases((dialect) => {
  test.each(Object.entries(joins(dialect)))('a join table with %s is a many-to-many', async (_, columns) => {
    const { model, errors, database, files } = await scaffolded(dialect, withJoin(columns));
    expect([errors, model.warnings, [...files.keys()]]).toEqual([[], [], ['book.ts', 'tag.ts', 'model.ts']]);
    const [Book, Tag] = ['Book', 'Tag'].map((name) => model.entityType(name).class as any);
    const session = database.storeFor(model).session();
    const book: any = await session.find(Book, 1, { include: ['tags'] } as any);
    expect(book.tags).toMatchObject([{ id: 1 }]);
    book.tags = [await session.find(Tag, 2), await session.find(Tag, 3)];
    await session.save();
    expect(await database.rows('books_tags', 'book_id', 'tag_id')).toEqual([
      [1, 2],
      [1, 3],
    ]);
  });

  test('a table with no primary key takes the one unique index that cannot be null', async () => {
    const { model, errors, database } = await scaffolded(
      dialect,
      `CREATE TABLE settings (n int NOT NULL UNIQUE, a int NOT NULL, b int UNIQUE, UNIQUE (n, a));
      CREATE TABLE uses (id int PRIMARY KEY, setting_n int, FOREIGN KEY (setting_n) REFERENCES settings (n));
      CREATE TABLE people (email int NOT NULL UNIQUE, id int NOT NULL UNIQUE);
      CREATE TABLE rivals (a int NOT NULL UNIQUE, b int NOT NULL UNIQUE);
      CREATE TABLE visits (a int NOT NULL, b int, UNIQUE (a, b))`,
    );
    expect(errors).toEqual([]);
    const keys = model.entityTypes.map(({ table, primaryKey }) => [
      table,
      ...primaryKey.map(({ name }) => name),
    ]);
    expect(keys).toEqual([['people', 'id'], ['rivals'], ['settings', 'n'], ['uses', 'id'], ['visits']]);
    expect(model.relationships).toHaveLength(1);

    const session = database.storeFor(model).session();
    const setting = Object.assign(new (model.entityType('Setting').class as any)(), { n: 7, a: 1 });
    session.add(setting);
    await session.save();
    setting.a = 2;
    await session.save();
    expect(await database.rows('settings', 'n', 'a')).toEqual([[7, 2]]);
  });

  test('a list of values that several columns have is written once', async () => {
    const type = { sqlite: "TEXT CHECK (size IN ('s', 'xl'))", postgres: 'size', mysql: "enum('s', 'xl')" }[
      dialect
    ];
    const tables = ['hats', 'coats', 'sizes'].map(
      (name) => `CREATE TABLE ${name} (id int PRIMARY KEY, size ${type});\n`,
    );
    const start = dialect === 'postgres' ? "CREATE TYPE size AS ENUM ('s', 'xl');\n" : '';
    const { model, files, errors } = await scaffolded(dialect, start + tables.join(''));
    expect(errors).toEqual([]);
    expect([...files].filter(([, text]) => text.includes("'xl'")).map(([name]) => name)).toEqual([
      'size-enum.enum.ts',
    ]);
    for (const each of model.entityTypes) expect(each.property('size').values).toEqual(['s', 'xl']);
  });
});

test('a table whose pair may repeat, or that has a payload or an assigned key, is no join', async () => {
  for (const columns of [
    'book_id int NOT NULL, tag_id int NOT NULL',
    'id INTEGER PRIMARY KEY, book_id int NOT NULL, tag_id int NOT NULL',
    'id INTEGER PRIMARY KEY, book_id int NOT NULL, tag_id int NOT NULL, note TEXT, UNIQUE (book_id, tag_id)',
    'id TEXT PRIMARY KEY, book_id int NOT NULL, tag_id int NOT NULL, UNIQUE (book_id, tag_id)',
  ]) {
    const { plan, errors } = await scaffolded('sqlite', withJoin(columns));
    expect([plan.manyToManys, errors]).toEqual([[], []]);
  }
});

test("the collections of Prisma's join table are named after the classes", async () => {
  const { model } = await scaffolded(
    'sqlite',
    `CREATE TABLE Post (id INTEGER PRIMARY KEY);
    CREATE TABLE Tag (id INTEGER PRIMARY KEY);
    CREATE TABLE _PostToTag (A INTEGER NOT NULL REFERENCES Post, B INTEGER NOT NULL REFERENCES Tag, UNIQUE (A, B))`,
  );
  expect(model.entityType('Post').skipNavigation('tags').inverse!.name).toBe('posts');
});

test("a migration tool's table gets no class unless --tables names it, and the application's namesake does", async () => {
  const tables = async (script: string, options = {}) =>
    (
      await scaffolded('sqlite', `CREATE TABLE birds (id INTEGER PRIMARY KEY);\n${script}`, options)
    ).model.entityTypes.map(({ table }) => table);
  const tools = `CREATE TABLE __EFMigrationsHistory (MigrationId TEXT PRIMARY KEY);
    CREATE TABLE migrations (id INTEGER PRIMARY KEY, timestamp BIGINT, name TEXT);
    CREATE TABLE shop_history (position INT, name TEXT, checksum TEXT, code_checksum TEXT, applied_at TEXT, progress TEXT)`;
  expect(await tables(tools)).toEqual(['birds']);
  expect(await tables(tools, { tables: ['*'] })).toEqual(['birds']);
  expect(await tables(tools, { tables: ['birds,migrations'] })).toEqual(['birds', 'migrations']);
  expect(await tables('CREATE TABLE migrations (id INTEGER PRIMARY KEY, species TEXT)')).toEqual([
    'birds',
    'migrations',
  ]);
});

onDatabases((dialect) => {
  test('a convention gives a later property only a type that holds all of its values', async () => {
    const narrow = [
      'smallint',
      'char(3)',
      'numeric(4)',
      ...(dialect === 'mysql' ? ['text', 'float', 'datetime'] : ['real', 'timestamp(0)']),
    ];
    const roomy = dialect === 'mysql' ? 'datetime(6)' : 'timestamp(6)';
    const tableOf = (name: string, types: string[]) =>
      `CREATE TABLE ${name} (id int PRIMARY KEY, ${types.flatMap((type, at) => [...'abcdef'].map((each) => `${each}${at} ${type}`)).join(', ')})`;
    const { code, errors } = await scaffolded(dialect, tableOf('scores', narrow));
    expect(errors).toEqual([]);
    expect(code).not.toMatch('conventions');

    const { files } = await scaffoldOf(await databaseWith(dialect, tableOf('scores', [roomy])));
    const edited = files
      .get('score.ts')!
      .replace(/class Score \{/, "$& @Property({ type: 'datetime' }) later?: Date;");
    const model = modelOf(new Map(files).set('score.ts', edited));
    expect(model.entityType('Score').property('later').columnType).toMatch(roomy);
  });
}, SERVERS);
