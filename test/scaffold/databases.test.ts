import { readSchema } from '../../src/dialects/introspectors';
import { onDatabases, SERVERS, TestDatabase, uniqueName, type DialectName } from '../support/databases';
import { databaseWith, exercise, membersOf, scaffolded, scaffoldOf } from './scaffolding';

const SERIAL = { sqlite: 'INTEGER', postgres: 'serial', mysql: 'int AUTO_INCREMENT' };

/** A library, with the features that real schemas have. */
const library = (dialect: DialectName) => `
CREATE TABLE languages (id ${SERIAL[dialect]} PRIMARY KEY, code char(2) NOT NULL UNIQUE, name varchar(20) NOT NULL);
CREATE TABLE books (
  id ${SERIAL[dialect]} PRIMARY KEY, title varchar(80) NOT NULL DEFAULT 'it''s new', pages smallint DEFAULT 1,
  price decimal(6, 2) NOT NULL DEFAULT 9.5, leaves int GENERATED ALWAYS AS (pages * 2) STORED,
  state varchar(9) NOT NULL DEFAULT 'in', opens time, added timestamp NULL DEFAULT CURRENT_TIMESTAMP,
  language_id int NOT NULL, original_language_id int,
  CONSTRAINT known_state CHECK (state IN ('in', 'lent')), CONSTRAINT priced CHECK (price >= 0),
  CONSTRAINT in_language FOREIGN KEY (language_id) REFERENCES languages (id) ON DELETE RESTRICT,
  FOREIGN KEY (original_language_id) REFERENCES languages (id) ON DELETE SET NULL);
CREATE INDEX by_title ON books (title, pages);
CREATE TABLE covers (book_id int PRIMARY KEY, colour varchar(9), FOREIGN KEY (book_id) REFERENCES books (id) ON DELETE CASCADE);
CREATE TABLE people (
  id ${SERIAL[dialect]} PRIMARY KEY, full_name varchar(40), reports_to int, language_code char(2), favourite_id int UNIQUE,
  FOREIGN KEY (reports_to) REFERENCES people (id), FOREIGN KEY (language_code) REFERENCES languages (code),
  FOREIGN KEY (favourite_id) REFERENCES books (id));
CREATE TABLE authorships (
  book_id int NOT NULL, author_id int NOT NULL, PRIMARY KEY (book_id, author_id),
  FOREIGN KEY (book_id) REFERENCES books (id) ON DELETE CASCADE, FOREIGN KEY (author_id) REFERENCES people (id));
CREATE TABLE copies (book_id int NOT NULL, copy_no int NOT NULL, shelf varchar(5), PRIMARY KEY (book_id, copy_no),
  FOREIGN KEY (book_id) REFERENCES books (id) ON DELETE CASCADE);
CREATE TABLE loans (id int PRIMARY KEY, book_id int NOT NULL, copy_no int NOT NULL, due date,
  FOREIGN KEY (book_id, copy_no) REFERENCES copies (book_id, copy_no));
CREATE TABLE visits (person_id int, note varchar(20), FOREIGN KEY (person_id) REFERENCES people (id));
CREATE VIEW long_books AS SELECT id, title, pages + 1 AS more FROM books;
INSERT INTO languages (code, name) VALUES ('en', 'English'), ('fi', 'Finnish');
INSERT INTO books (opens, language_id, original_language_id) VALUES ('09:30:00', 1, 2);
INSERT INTO covers VALUES (1, 'red');
INSERT INTO people (full_name, language_code, favourite_id) VALUES ('Reader', 'fi', 1);
INSERT INTO authorships VALUES (1, 1);
INSERT INTO copies VALUES (1, 1, 'a');
INSERT INTO loans VALUES (1, 1, 1, '2030-01-31');
INSERT INTO visits VALUES (1, 'same'), (1, 'same');
`;

onDatabases((dialect) => {
  test('a database becomes the classes that a careful person would write, and the store works on them', async () => {
    const { model, files, code, errors, database } = await scaffolded(dialect, library(dialect));
    expect([errors, model.warnings]).toEqual([[], []]);
    expect([...files.keys()].sort().join(' ')).toBe(
      'book.ts copy.ts cover.ts language.ts loan.ts long-book.ts model.ts person.ts visit.ts',
    );
    expect(files.get('model.ts')).toMatch('naming: [pluralTables, snakeCase');
    expect(code.match(/\bcolumn: '\w+'|table: '\w+'/g)).toEqual(["column: 'reports_to'"]);

    const [book, person, language] = ['Book', 'Person', 'Language'].map((name) => model.entityType(name));
    expect(membersOf(language!)).toEqual([
      'id',
      'code',
      'name',
      'books',
      'booksByOriginalLanguage',
      'people',
    ]);
    expect(book!.properties).toMatchObject([
      { name: 'id', generation: 'increment' },
      { name: 'title', maxLength: 80, isNullable: false, defaultValue: "it's new" },
      { name: 'pages', type: 'int', isNullable: true, defaultValue: 1 },
      { name: 'price', type: 'decimal', precision: 6, scale: 2 },
      { name: 'leaves', computedColumnSql: expect.stringMatching(/pages.? \* 2/) },
      { name: 'state', values: ['in', 'lent'], defaultValue: 'in' },
      { name: 'opens', type: 'time' },
      { name: 'added', type: 'datetime', defaultSql: expect.stringMatching(/current_timestamp/i) },
      { name: 'languageId' },
      { name: 'originalLanguageId' },
    ]);
    expect(book!.checkConstraints).toMatchObject([{ name: 'priced' }]);
    expect(book!.indexes).toContainEqual(expect.objectContaining({ name: 'ix_books_title_pages' }));
    expect(book!.navigation('language').relationship.deleteBehavior).toBe('Restrict');
    expect(code).not.toMatch(/by_title|in_language|hasKeyName|hasConstraintName/);
    const named = (await scaffoldOf(database, { keepsConstraintNames: true })).model.entityType('Book');
    expect(named.indexes.map(({ name }) => name)).toContain('by_title');
    expect(named.navigation('language').relationship.constraintName).toBe('in_language');
    expect(book!.navigation('originalLanguage').relationship.deleteBehavior).toBe('SetNull');
    expect(book!.navigation('cover').relationship).toMatchObject({
      kind: 'one-to-one',
      deleteBehavior: 'Cascade',
    });
    expect(book!.skipNavigation('authors').inverse!.name).toBe('books');
    expect(person!.navigation('favourite').relationship.kind).toBe('one-to-one');
    expect(person!.navigation('reportsTo').inverse!.name).toBe('peopleByReportsTo');
    expect(person!.navigation('language').relationship.principalKey).toEqual([language!.property('code')]);
    expect(model.entityType('Loan').navigation('copy').relationship.foreignKey).toHaveLength(2);
    expect(model.entityType('Visit')).toMatchObject({ isKeyless: true, navigations: [{ name: 'person' }] });
    expect(model.entityType('LongBook').isView).toBe(true);

    const { counts, writtenAfterLoad, edited, withRows } = await exercise(model, database.storeFor(model));
    expect(counts).toMatchObject({ languages: 2, visits: 2, long_books: 1 });
    expect([writtenAfterLoad, edited]).toEqual([0, withRows]);

    // The model's own schema has the same columns.
    const copy = await TestDatabase.create(dialect);
    await copy.storeFor(model).createSchema();
    const columnsIn = async ({ db }: TestDatabase) =>
      (await readSchema({ db, dialect })).tables
        .filter(({ kind }) => kind === 'table')
        .map(({ columns }) =>
          columns.map(
            (each) => `${each.name} ${each.storeType.toLowerCase()} ${each.defaultSql === undefined}`,
          ),
        );
    expect(await columnsIn(copy)).toEqual(await columnsIn(database));
  });

  test('--tables chooses a part, and --join-classes keeps the class of a join', async () => {
    const database = await databaseWith(dialect, library(dialect));
    const tables = ['books,PEOPLE', 'auth*'];
    const { model, summary, errors } = await scaffoldOf(database, { tables, keepsJoinClasses: true });
    expect(errors).toEqual([]);
    expect(model.entityTypes.map(({ name }) => name)).toEqual(['Authorship', 'Book', 'Person']);
    expect(model.entityType('Book').skipNavigation('authors').joinEntityType.class).toBeDefined();
    expect(model.entityType('Book').property('languageId').isForeignKey).toBe(false);
    expect(summary).toMatch(
      'the foreign key in_language from language_id to languages: that table is not among',
    );
    await expect(scaffoldOf(database, { tables: ['boks'] })).rejects.toThrow(
      /no table or view called boks.*books/,
    );
  });

  test('it only reads, with as many queries for many tables as for one', async () => {
    const table = (name: string) => `CREATE TABLE ${name} (id int PRIMARY KEY, day date);\n`;
    const statementsFor = async (names: string[]) => {
      const database = await databaseWith(dialect, names.map(table).join(''));
      return database.statementsOf(() => scaffoldOf(database));
    };
    const statements = await statementsFor([...'abcdef']);
    expect(statements).toHaveLength((await statementsFor(['a'])).length);
    expect(statements.filter((sql) => !sql.startsWith('SELECT'))).toEqual([]);
  });
});

onDatabases((dialect) => {
  test('--schema chooses schemas, and tables of one name in two of them get two classes', async () => {
    const [first, second] = [uniqueName(), uniqueName()];
    const database = await databaseWith(
      dialect,
      `CREATE TABLE unchosen (id int PRIMARY KEY);\nCREATE SCHEMA ${first};\nCREATE SCHEMA ${second};
      CREATE TABLE ${first}.item (id int PRIMARY KEY);
      CREATE TABLE ${second}.item (id int PRIMARY KEY, source_id int, FOREIGN KEY (source_id) REFERENCES ${first}.item (id))`,
    );
    database.dropSchemaAfterTest(first);
    database.dropSchemaAfterTest(second);
    const { model, errors } = await scaffoldOf(database, { schemas: [first, second] });
    expect(errors).toEqual([]);
    expect(model.entityTypes).toHaveLength(2);
    expect(model.relationships).toMatchObject([
      { principal: { schema: first }, dependent: { schema: second } },
    ]);
    await expect(scaffoldOf(database, { schemas: ['relata_none'] })).rejects.toThrow(
      'relata_none does not exist',
    );
  });
}, SERVERS);

onDatabases(
  (dialect) => {
    test("PostgreSQL's own types are mapped, a partitioned table is one class, and the rest is listed", async () => {
      const { model, summary, errors, database, files } = await scaffolded(
        dialect,
        `CREATE TYPE mood AS ENUM ('sad', 'glad');
        CREATE DOMAIN year AS int CHECK (VALUE > 1900);
        CREATE TABLE event (id bigint GENERATED ALWAYS AS IDENTITY, at date, title text, mood mood DEFAULT 'sad', moods mood[],
          tags varchar(9)[] DEFAULT '{}', grid int[][], year year, wait interval DEFAULT '1 day', host inet, body jsonb DEFAULT '{}',
          words tsvector NOT NULL, token uuid DEFAULT gen_random_uuid(), PRIMARY KEY (id, at)) PARTITION BY RANGE (at);
        CREATE TABLE event_2030 PARTITION OF event FOR VALUES FROM ('2030-01-01') TO ('2031-01-01');
        CREATE TRIGGER index_words BEFORE INSERT ON event FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.simple', title);
        CREATE INDEX by_words ON event USING gin (words);
        CREATE INDEX by_lower ON event (lower(title));
        CREATE UNIQUE INDEX one_glad ON event (at) WHERE mood = 'glad';
        CREATE TABLE "Twin" (id int PRIMARY KEY, a int, "A" int);
        CREATE TABLE twin (id int PRIMARY KEY);
        CREATE MATERIALIZED VIEW unfilled AS SELECT 1 AS one WITH NO DATA;
        COMMENT ON COLUMN event.title IS '@ts-expect-error */ x';
        INSERT INTO event (at, title, moods, tags, grid, year, host) VALUES ('2030-05-05', 'Fair', '{glad}', '{a,"b c"}', '{{1},{2}}', 2030, '10.0.0.1')`,
      );
      expect(errors).toEqual([]);
      expect([...files.keys()]).toEqual(['twin.ts', 'event.ts', 'mood.enum.ts', 'model.ts']);
      expect(files.get('event.ts')).toMatch('/** \\@ts-expect-error *\\/ x */');
      expect(files.get('event.ts')).toMatch('moods?: Mood[] | null;');
      for (const name of [
        'event_2030',
        'index_words',
        'by_words',
        'by_lower',
        'the column A',
        'twin',
        'unfilled',
      ]) {
        expect(summary).toMatch(name);
      }
      expect(model.entityType('Event').indexes).toMatchObject([
        { name: 'one_glad', filter: "mood = 'glad'::mood" },
      ]);

      const store = database.storeFor(model);
      const Event = model.entityType('Event').class as any;
      expect(await store.session().findMany(Event)).toMatchObject([
        {
          id: 1n,
          mood: 'sad',
          moods: ['glad'],
          tags: ['a', 'b c'],
          grid: '{{1},{2}}',
          year: 2030,
          wait: '1 day',
          body: {},
        },
      ]);
      expect(await exercise(model, store)).toMatchObject({ writtenAfterLoad: 0, edited: ['event'] });
      const session = store.session();
      const added = Object.assign(new Event(), { at: '2030-06-06', title: 'Ball' });
      session.add(added);
      await session.save();
      expect(added).toMatchObject({ id: 2n, tags: [], words: "'ball':1" });
    });
  },
  ['postgres'],
);

onDatabases(
  (dialect) => {
    test("MySQL's own types are mapped, by what they hold where the type does not tell", async () => {
      const { model, summary, errors, database } = await scaffolded(
        dialect,
        `CREATE TABLE shop (id smallint unsigned AUTO_INCREMENT PRIMARY KEY, name varchar(9) COLLATE utf8mb4_bin DEFAULT 'a\\\\b',
          size enum('s', 'it''s') DEFAULT 's', days set('mon', 'tue'), opened year, is_open tinyint(1) DEFAULT 1, level tinyint(1),
          bits bit(4) DEFAULT b'101', wait time, place geometry, body json, notes text,
          changed timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP,
          KEY same (name), KEY by_start (notes(9)), FULLTEXT KEY by_words (notes));
        CREATE TABLE till (id int PRIMARY KEY, shop_id smallint unsigned, note varchar(9), KEY same (shop_id),
          CONSTRAINT same FOREIGN KEY (shop_id) REFERENCES shop (id) ON UPDATE CASCADE);
        INSERT INTO shop (days, opened, level, wait, place, body) VALUES ('tue,mon', 2030, 3, '100:00:00', POINT(1, 2), '[1]')`,
      );
      expect(errors).toEqual([]);
      for (const text of [
        'by_start',
        'by_words',
        /ON UPDATE current_timestamp(\(\))? of changed/i,
        'ON UPDATE CASCADE of same',
      ]) {
        expect(summary).toMatch(text);
      }
      const shop = model.entityType('Shop');
      expect(shop.property('size').values).toEqual(['s', "it's"]);
      expect(shop.property('name').columnType).toMatch('COLLATE utf8mb4_bin');
      const store = database.storeFor(model);
      expect(await store.session().findMany(shop.class as any)).toMatchObject([
        {
          name: 'a\\b',
          days: 'mon,tue',
          opened: 2030,
          isOpen: true,
          level: 3,
          bits: 5,
          wait: '100:00:00',
          body: [1],
        },
      ]);
      expect(await exercise(model, store)).toMatchObject({ writtenAfterLoad: 0, edited: ['shop'] });
    });
  },
  ['mysql'],
);

test("SQLite's columns are mapped by what they hold, and one with no type loads as text", async () => {
  const { model, errors, database, summary } = await scaffolded(
    'sqlite',
    `CREATE TABLE thing (id INTEGER PRIMARY KEY, note BLOB SUB_TYPE TEXT, anything, big INT, part INT, word INT, day DATE,
      moment DATETIME, flag BOOLEAN, short VARCHAR(2), cost DECIMAL(3, 1), picture TEXT);
    INSERT INTO thing VALUES (1, 'text', 7, 9007199254740993, 1.5, 'n/a', '2030-01-31 12:00', 'soon', 2, 'long', 1.25, x'00');
    INSERT INTO thing (id, anything) VALUES (2, x'41')`,
  );
  expect(errors).toEqual([]);
  expect(summary).toMatch('the usual mapping of word, which is INT: some of its values do not fit');
  const store = database.storeFor(model);
  expect(await store.session().findMany(model.entityType('Thing').class as any)).toMatchObject([
    {
      note: 'text',
      anything: '7',
      big: 9007199254740993n,
      part: 1.5,
      word: 'n/a',
      moment: 'soon',
      flag: 2,
      short: 'long',
      cost: '1.25',
    },
    { anything: 'A' },
  ]);
  expect(await exercise(model, store)).toMatchObject({ writtenAfterLoad: 0, edited: ['thing'] });
});

test('a foreign key that cannot be a relationship stays plain properties, and is listed with the reason', async () => {
  const { model, errors, summary } = await scaffolded(
    'sqlite',
    `CREATE TABLE a (id INTEGER PRIMARY KEY, maybe TEXT UNIQUE, many TEXT NOT NULL);
    CREATE TABLE keyless (x INT UNIQUE);
    CREATE TABLE b (id INTEGER PRIMARY KEY, p TEXT REFERENCES a (maybe), q TEXT REFERENCES a (many), r INT REFERENCES gone,
      s INT REFERENCES keyless (x), t TEXT REFERENCES a, wide BIGINT REFERENCES a, untyped REFERENCES a,
      fallback INT NOT NULL DEFAULT 1 REFERENCES a ON DELETE SET DEFAULT, FOREIGN KEY (wide) REFERENCES a)`,
  );
  expect(errors).toEqual([]);
  expect(model.entityType('B').navigations.map(({ name }) => name)).toEqual(['wide', 'untyped', 'fallback']);
  for (const reason of [
    /p to a: .* allows null/,
    /q to a: .* not unique/,
    /r to gone/,
    /s to keyless: .* no primary key/,
    /t to a: its type/,
    /SET DEFAULT/,
    /wide to a: another/,
  ]) {
    expect(summary).toMatch(reason);
  }
});
