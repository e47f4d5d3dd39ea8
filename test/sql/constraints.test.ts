import { buildModel, Index, Key, Navigation, Property, type ModelBuilder, type Ref } from 'relata';
import { schemaSql } from 'relata/sql';
import { onDatabases, openStore } from '../support/databases';
import { diagnosticsOf, problemOf } from '../support/models';

class Team {
  @Key() id!: number;
  @Property({ maxLength: 20 }) code!: string;
}

class Member {
  @Key() id!: number;
  @Property({ maxLength: 50 }) email!: string;
  @Property({ type: 'int' }) age!: number;
  @Property() teamId!: number;
  @Navigation(() => Team) team!: Ref<Team>;
}

const modelWith = (configure: (builder: ModelBuilder) => unknown) =>
  buildModel({ entities: [Member], configure });
const member = (email: string, age: number) => Object.assign(new Member(), { email, age });
const indexesOf = (configure: (builder: ModelBuilder) => unknown) =>
  modelWith(configure)
    .entityType(Member)
    .indexes.map(({ name, filter }) => [name, filter]);

onDatabases((dialect) => {
  test('the database enforces a check constraint', async () => {
    const model = modelWith((builder) => builder.entity(Member).hasCheckConstraint('is_born', 'age >= 0'));
    const { session } = await openStore(dialect, model, member('a', 0));
    session.add(member('b', -1));
    await expect(session.save()).rejects.toMatchObject({ reason: 'check' });
  });
});

onDatabases(
  (dialect) => {
    const model = modelWith((builder) =>
      builder.entity(Member).hasIndex('email').isUnique().hasFilter('age > 17'),
    );

    test('a partial unique index compares only the rows that meet its filter', async () => {
      const { session, database } = await openStore(
        dialect,
        model,
        member('a', 30),
        member('a', 3),
        member('a', 4),
      );
      expect(await database.count('Member')).toBe(3);
      session.add(member('a', 31));
      await expect(session.save()).rejects.toMatchObject({ reason: 'unique', properties: ['email'] });
    });
  },
  ['sqlite', 'postgres'],
);

test('MySQL refuses a partial index, and SQL Server still leaves out nulls', () => {
  const model = modelWith((builder) =>
    builder.entity(Member).hasIndex('email').isUnique().hasFilter('age IN (1, 2)'),
  );
  expect(diagnosticsOf(() => schemaSql(model, 'mysql'))).toMatchObject([{ code: 'unsupported-by-database' }]);
  expect(schemaSql(model, 'sqlserver').join()).toContain('WHERE (age IN (1, 2)) AND [email] IS NOT NULL');
});

test('partial indexes on the same properties stay apart, and do not serve a foreign key', () => {
  const indexes = indexesOf((builder) => {
    builder.entity(Member).hasIndex('teamId').hasFilter('age > 17').hasDatabaseName('adults');
    builder.entity(Member).hasIndex('teamId').hasFilter('age < 18').hasDatabaseName('minors');
  });
  expect(indexes).toEqual([
    ['IX_Member_teamId', undefined],
    ['adults', 'age > 17'],
    ['minors', 'age < 18'],
  ]);
});

test('the JSON has checks and filters only where they are declared', () => {
  @Index('id', { filter: 'id > 1' })
  class Note {
    @Key() id!: number;
  }
  const [note, team] = buildModel({
    entities: [Team],
    configure: (builder) => builder.entity(Note).hasCheckConstraint('small', 'id < 9'),
  }).toJSON().entityTypes;
  expect(note).toMatchObject({
    indexes: [{ filter: 'id > 1' }],
    checkConstraints: [{ name: 'small', sql: 'id < 9' }],
  });
  expect(team).not.toHaveProperty('checkConstraints');
});

test('a declared check keeps its name, and the check of allowed values takes another', () => {
  const model = modelWith((builder) =>
    builder.entity(Member).hasCheckConstraint('CK_Member_age', 'age > 0').property('age').hasValues(1, 2),
  );
  expect(
    schemaSql(model, 'postgres')
      .join()
      .match(/CK_\w+/g),
  ).toEqual(['CK_Member_age1', 'CK_Member_age']);
});

test('keys can be named', () => {
  const model = modelWith((builder) =>
    builder.entity(Team).hasAlternateKey('code').hasKeyName('team_pkey').hasKeyName('team_code_key', 'code'),
  );
  expect(schemaSql(model, 'postgres')[0]).toMatch(/"team_pkey" PRIMARY KEY.*"team_code_key" UNIQUE/s);
});

test("constraintNames: 'per-table' lets tables reuse a name, and an index share that of a foreign key", () => {
  const configure = (builder: ModelBuilder) => {
    builder.entity(Team).hasIndex('code').hasDatabaseName('twin');
    builder.entity(Member).hasIndex('teamId').hasDatabaseName('twin');
    builder.entity(Member).hasOne('team').withMany().hasConstraintName('twin');
  };
  const model = buildModel({ configure, constraintNames: 'per-table' });
  expect(schemaSql(model, 'mysql').join().match(/twin/g)).toHaveLength(3);
  expect(() => buildModel({ configure })).toThrow('are called twin');
  expect(() => schemaSql(model, 'postgres')).toThrow(
    'both use the name twin, and PostgreSQL needs a different name',
  );
  expect(() => schemaSql(model, 'sqlite')).toThrow(
    'both use the name twin, and SQLite needs a different name',
  );
});

test.each<[string, (builder: ModelBuilder) => unknown]>([
  [
    'are called c',
    (builder) => builder.entity(Team).hasCheckConstraint('c', '1').hasCheckConstraint('c', '2'),
  ],
  ['Pass a SQL condition', (builder) => builder.entity(Team).hasCheckConstraint('c', undefined as never)],
  ['Pass a SQL condition', (builder) => builder.entity(Team).hasIndex('code').hasFilter(' ')],
  ["Add hasAlternateKey('code')", (builder) => builder.entity(Team).hasKeyName('k', 'code')],
])('a wrong constraint is refused: %s', (text, configure) => {
  expect(problemOf({ configure }).message).toContain(text);
});
