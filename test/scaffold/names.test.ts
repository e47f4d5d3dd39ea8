import fc from 'fast-check';
import { closeDatabases } from '../support/databases';
import { membersOf, scaffolded } from './scaffolding';

const table = (name: string, ...columns: string[]) =>
  `CREATE TABLE ${name} (${['id INTEGER PRIMARY KEY', ...columns].join(', ')});\n`;
const join = (name: string, a: string, toA: string, b: string, toB: string) =>
  `CREATE TABLE ${name} (${a} INT REFERENCES ${toA}, ${b} INT REFERENCES ${toB}, PRIMARY KEY (${a}, ${b}));\n`;

async function membersIn(script: string, options = {}) {
  const { model, errors } = await scaffolded('sqlite', script, options);
  expect([errors, model.warnings]).toEqual([[], []]);
  return Object.fromEntries(
    model.entityTypes
      .filter((type) => type.class)
      .map((type) => [type.name, membersOf(type).slice(1).join(' ')]),
  );
}

test('navigations are named by role', async () => {
  const script =
    table('users', 'parent_id INT REFERENCES users') +
    table(
      'posts',
      'created_by INT REFERENCES users',
      'editorid INT REFERENCES users',
      'fk_owner INT UNIQUE REFERENCES users',
    ) +
    table('notes', 'user TEXT', 'user_id INT REFERENCES users');
  expect(await membersIn(script)).toEqual({
    User: 'parentId parent notes postsByCreatedBy postsByEditor postByOwner children',
    Post: 'createdById editorid fkOwner createdBy editor owner',
    Note: 'user userId userEntity',
  });
});

test('several many-to-many between the same classes, or of a class with itself, get telling names', async () => {
  const script =
    table('post') +
    table('tag') +
    join('hidden_tag', 'post_id', 'post', 'tag_id', 'tag') +
    join('post_tag', 'post_id', 'post', 'tag_id', 'tag') +
    join('synonym', 'tag_id', 'tag', 'other_id', 'tag');
  expect(await membersIn(script)).toEqual({
    Post: 'tagsViaHiddenTag tags',
    Tag: 'postsViaHiddenTag posts others tags',
  });
  expect(Object.keys(await membersIn(script, { keepsJoinClasses: true }))).toHaveLength(5);
});

test('singulars and plurals follow English, and can be overridden', async () => {
  const script =
    table('categories') +
    table('octopodes', 'category_id INT REFERENCES categories') +
    table('metadata') +
    table('bill_of_materials');
  expect(await membersIn(script, { plurals: [['octopus', 'octopodes']] })).toEqual({
    BillOfMaterials: '',
    Category: 'octopodes',
    Metadata: '',
    Octopus: 'categoryId category',
  });
});

test.each([
  ['BlogPost', 'publishedAt', undefined],
  ['blog_post', 'published_at', 'snakeCase'],
  ['blog_posts', 'published_at', '[pluralTables, snakeCase]'],
  ['BlogPosts', 'PublishedAt', 'toUpperCase() + name.slice(1)'],
  ['BLOG_POST', 'PUBLISHED_AT', 'snakeCase.table!(name).toUpperCase()'],
  ['blog_post', 'publishedAt', '{ table: snakeCase.table! }'],
])('the table %s with the column %s needs no stated name', async (tableName, column, naming) => {
  const { code, model } = await scaffolded(
    'sqlite',
    `CREATE TABLE ${tableName} (${column} TEXT PRIMARY KEY)`,
  );
  expect(model.entityType('BlogPost').property('publishedAt').column).toBe(column);
  expect(code).not.toMatch(/(table|column): '/);
  expect(code.includes(naming ?? 'naming')).toBe(naming !== undefined);
});

test('a database that follows the conventions needs nothing but types', async () => {
  const { files } = await scaffolded(
    'sqlite',
    table('Blog') +
      table('Post', 'title TEXT NOT NULL', 'blogId INTEGER NOT NULL REFERENCES Blog ON DELETE CASCADE'),
  );
  expect(files.get('post.ts'))
    .toBe(`import { Entity, Key, Navigation, Property, Required, type Ref } from 'relata';
import { Blog } from './blog.js';

@Entity()
export class Post {
  @Key()
  @Property({ type: 'int' })
  id!: number;

  @Required()
  @Property({ type: 'string' })
  title!: string;

  @Required()
  @Property({ type: 'int' })
  blogId!: number;

  @Navigation(() => Blog)
  blog!: Ref<Blog>;
}
`);
  expect(files.get('model.ts')).toMatch('buildModel({\n  entities: [Blog, Post],\n});');
});

const NAMES = [
  'a',
  'A_',
  'as',
  'id',
  'a_id',
  'aId',
  'b_id',
  'a_a',
  'a b',
  'user',
  'users',
  'user_id',
  'parent_id',
  'key',
  'model',
  'constructor',
  '1',
  '?',
  'é',
];

const SCHEMAS = fc.uniqueArray(
  fc.record({
    name: fc.constantFrom(...NAMES),
    columns: fc.uniqueArray(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 4 }),
    keyLength: fc.nat(2),
    uniqueColumn: fc.nat(6),
    foreignKeys: fc.array(
      fc.record({
        start: fc.nat(3),
        table: fc.nat(4),
        rule: fc.constantFrom('CASCADE', 'SET NULL', 'NO ACTION'),
      }),
      { maxLength: 3 },
    ),
  }),
  { selector: ({ name }) => name, minLength: 1, maxLength: 5 },
);

test('any schema, however its names clash, gives a model that matches it', async () => {
  const list = (names: string[]) => names.map((name) => `"${name}"`).join(', ');
  await fc.assert(
    fc.asyncProperty(SCHEMAS, fc.boolean(), async (tables, keepsJoinClasses) => {
      const statements = tables.map(({ name, columns, keyLength, uniqueColumn, foreignKeys }) => {
        const parts = columns.map(
          (column, position) => `"${column}" INT${position === uniqueColumn ? ' UNIQUE' : ''}`,
        );
        if (keyLength > 0) parts.push(`PRIMARY KEY (${list(columns.slice(0, keyLength))})`);
        for (const { start, table, rule } of foreignKeys) {
          const principal = tables[table % tables.length]!;
          const width = Math.min(principal.keyLength, principal.columns.length);
          const own = columns.slice(start % columns.length).slice(0, width);
          if (width > 0 && own.length === width)
            parts.push(`FOREIGN KEY (${list(own)}) REFERENCES "${principal.name}" ON DELETE ${rule}`);
        }
        return `CREATE TABLE "${name}" (${parts.join(', ')});\n`;
      });
      const { errors, model, plan } = await scaffolded('sqlite', statements.join(''), { keepsJoinClasses });
      await closeDatabases();
      expect([errors, model.warnings]).toEqual([[], []]);
      expect(model.relationships).toHaveLength(plan.relationships.length);
    }),
    { seed: 15, numRuns: Number(process.env.RELATA_RUNS ?? 60) },
  );
});
