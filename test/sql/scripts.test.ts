import {
  buildModel,
  Key,
  Navigation,
  OnDelete,
  Property,
  Required,
  shadow,
  type Model,
  type Ref,
} from 'relata';
import { schemaSql, type DialectName } from 'relata/sql';
import { model as chinook } from '../../examples/chinook/model';
import { shop } from '../formats/shop';
import { Blog, Post } from '../support/blogging';
import { classNamed, diagnosticsOf, modelOf } from '../support/models';

const script = (model: Model, dialect: DialectName) => schemaSql(model, dialect).join(';\n');
const problemsOf = (model: Model, dialect: DialectName) => diagnosticsOf(() => schemaSql(model, dialect));

test.each(['sqlite', 'postgres', 'mysql', 'sqlserver'] as const)(
  'the %s script has every stored name and type',
  (dialect) => {
    expect(script(shop, dialect)).toMatchSnapshot();
  },
);

test('properties with no known type are listed together, without the shadow keys that only follow them', () => {
  class Vague {
    @Key() id!: string | number;
    @Property() note!: string | null;
    @Navigation(() => Vague) parent?: Vague;
  }
  expect(problemsOf(modelOf(Vague), 'sqlite').map(({ code, member }) => `${code} ${member}`)).toEqual([
    'unknown-type id',
    'unknown-type note',
  ]);
});

describe('long names', () => {
  function modelNamed(name: string, table?: string) {
    const entityClass = classNamed(name);
    Property({ type: 'int' })(entityClass.prototype, 'id');
    return buildModel({
      entities: [entityClass],
      configure: (builder) => table && builder.entity(entityClass).toTable(table),
    });
  }

  // The hashes are a stored format.
  test.each([
    ['postgres', 'é'.repeat(40), /"(.+?)"/],
    ['mysql', 'a'.repeat(70), /`(.+?)`/],
    ['sqlserver', 'a'.repeat(130), /\[(.+?)\]/],
  ] as const)('a generated one is cut to fit %s, with a stable hash', (dialect, name, firstName) => {
    expect(firstName.exec(script(modelNamed(name), dialect))![1]).toMatchSnapshot();
  });

  test("a user's own is an error", () => {
    expect(problemsOf(modelNamed('Short', 'x'.repeat(64)), 'postgres')).toMatchObject([
      { code: 'name-too-long', entity: 'Short' },
    ]);
  });
});

describe('SQL Server', () => {
  test('takes Chinook', () => {
    expect(script(chinook, 'sqlserver')).toMatchSnapshot();
  });

  test('refuses a cascade cycle, and names the behaviour to use', () => {
    class Folder {
      @Key() id!: number;
      @OnDelete('Cascade') @Navigation(() => Folder) parent?: Folder;
    }
    expect(problemsOf(modelOf(Folder), 'sqlserver')).toMatchObject([
      {
        code: 'cascade-paths',
        member: 'parent',
        message: expect.stringContaining('@OnDelete(DeleteBehavior.ClientCascade) on Folder.parent'),
      },
    ]);
  });

  test('refuses two cascade paths to one table, and shows both', () => {
    class User {
      @Key() id!: number;
    }
    class Site {
      @Key() id!: number;
      @Required() @Navigation(() => User) owner!: User;
    }
    class Page {
      @Key() id!: number;
      @Required() @Navigation(() => Site) site!: Site;
      @OnDelete('SetNull') @Navigation(() => User) editor?: Ref<User>;
    }
    expect(problemsOf(modelOf(Page), 'sqlserver')[0]!.message).toContain(
      'both through Page.editor and through Site.owner, then Page.site',
    );
  });
});

test('SetNull on a partly non-null key is refused, but by PostgreSQL', () => {
  const model = buildModel({
    configure(builder) {
      builder
        .entity(Post)
        .hasOne(Blog)
        .withMany()
        .hasForeignKey('id', shadow('label'))
        .hasPrincipalKey('id', 'name')
        .onDelete('SetNull');
      builder.entity(Post).ignore('blog');
      builder.entity(Blog).ignore('posts');
    },
  });
  expect(script(model, 'postgres')).toContain('ON DELETE SET NULL ("label")');
  for (const dialect of ['sqlite', 'mysql', 'sqlserver'] as const) {
    expect(problemsOf(model, dialect)).toMatchObject([
      { code: 'unsupported-by-database', message: expect.stringContaining('ClientSetNull') },
    ]);
  }
});

test.each([
  [{ id: 1, blogId: 9 }, 'refers to Blog 9 through Post.blog, but no such row is seeded'],
  [{ id: 1, blogId: 1, rating: 1.5 }, 'it must be a whole number'],
])('the seed row %j is refused', (row, text) => {
  const model = buildModel({
    configure: (builder) => [builder.entity(Blog).hasData({ id: 1 }), builder.entity(Post).hasData(row)],
  });
  expect(problemsOf(model, 'postgres')).toMatchObject([
    { code: 'invalid-seed', message: expect.stringContaining(text) },
  ]);
});
