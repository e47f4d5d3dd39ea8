import {
  buildModel,
  DeleteBehavior,
  Key,
  Navigation,
  OnDelete,
  pluralTables,
  Property,
  PropertyAccessMode,
  shadow,
  snakeCase,
  type ConventionModel,
  type ModelBuilder,
  type Ref,
} from 'relata';
import { classNamed, namesOf, relationshipsOf } from '../support/models';

class Blog {
  @Key() id!: number;
  @Property({ maxLength: 10, column: 'link' }) url!: string;
  @Navigation(() => [BlogPost]) posts: BlogPost[] = [];
  _posts: BlogPost[] = [];
}

class BlogPost {
  @Key() id!: number;
  @Property() blogUrl?: string;
  @OnDelete('NoAction') @Navigation(() => Blog) blog!: Ref<Blog>;
  @Navigation(() => [Tag]) tags!: Tag[];
}

class Tag {
  @Key() id!: string;
  @Navigation(() => [BlogPost]) posts!: BlogPost[];
}

const configured = (configure: (model: ModelBuilder) => unknown) =>
  buildModel({ entities: [Blog], configure });

test('a fluent call beats a decorator setting by setting, and of two calls the later wins', () => {
  const model = configured((builder) =>
    builder.entity(Blog).property('url').hasMaxLength(20).hasMaxLength(30),
  );
  expect(model.entityType(Blog).property('url')).toMatchObject({ maxLength: 30, column: 'link' });
});

test('statements on one pair merge from either end, and a principal key becomes an alternate key', () => {
  const model = configured((builder) => {
    builder.entity(BlogPost).hasOne('blog').withMany('posts').hasForeignKey('blogUrl').hasPrincipalKey('url');
    builder
      .entity(Blog)
      .hasMany('posts')
      .withOne('blog')
      .onDelete(DeleteBehavior.SetNull)
      .hasConstraintName('mine');
  });
  expect(relationshipsOf(model)).toContain('BlogPost(blogUrl) -> Blog(url) one-to-many optional SetNull');
  expect(model.entityType(BlogPost).navigation('blog').relationship.constraintName).toBe('mine');
  expect(model.entityType(Blog).keys).toMatchObject([
    { isPrimary: true },
    { properties: [{ name: 'url', isNullable: false }] },
  ]);
});

test('a relationship needs no navigation, and a composite key may be referred to by shadow properties', () => {
  class Audit {}
  const model = configured((builder) => {
    builder.entity(Blog).hasKey('id', 'url');
    builder.entity(Audit).property(shadow('id'), 'bigint');
    builder.entity(Audit).hasOne(Blog).withMany().hasForeignKey(shadow('a'), shadow('b')).isRequired();
  });
  expect(relationshipsOf(model)).toContain('Audit(~a, ~b) -> Blog(id, url) one-to-many required Cascade');
  expect(model.entityType(Audit).property('b')).toMatchObject({ type: 'string', maxLength: 10 });
});

test('ignore leaves a navigation out, and with it the class that only it reached', () => {
  expect(namesOf(configured((builder) => builder.entity(BlogPost).ignore('tags')).entityTypes)).toEqual([
    'Blog',
    'BlogPost',
  ]);
});

describe('usingEntity', () => {
  test("sets a join's name, table, seed rows and each foreign key's own settings", () => {
    const model = configured((builder) =>
      builder
        .entity(BlogPost)
        .hasMany('tags')
        .withMany('posts')
        .usingEntity({
          name: 'Tagging',
          toSource: (join) => join.hasOne(BlogPost).withMany().hasForeignKey('post'),
          toTarget: (join) => join.hasOne(Tag).withMany().hasForeignKey('tag').onDelete('Restrict'),
          configure: (join) => join.toTable('taggings').hasData({ post: 1, tag: 'ts' }),
        }),
    );
    expect(model.entityType('Tagging')).toMatchObject({
      table: 'taggings',
      seedRows: [{ post: 1, tag: 'ts' }],
    });
    expect(relationshipsOf(model).slice(1)).toEqual([
      'Tagging(~post) -> BlogPost(id) one-to-many required Cascade',
      'Tagging(~tag) -> Tag(id) one-to-many required Restrict',
    ]);
  });

  test('takes a class, which keeps a key of its own and lends its matching properties', () => {
    class Tagging {
      @Key() id!: number;
      @Property() tagId!: string;
    }
    const model = configured((builder) =>
      builder.entity(BlogPost).hasMany('tags').withMany('posts').usingEntity({ entity: Tagging }),
    );
    expect(namesOf(model.entityType(Tagging).primaryKey)).toEqual(['id']);
    expect(model.entityType(Tag).skipNavigation('posts').relationship.foreignKey).toMatchObject([
      { name: 'tagId', isShadow: false },
    ]);
  });
});

test.each([
  [undefined, '_posts'],
  [PropertyAccessMode.Field, '_posts'],
  [PropertyAccessMode.Property, 'posts'],
] as const)('with a field and the access mode %s, values go through %s', (mode, member) => {
  const model = configured((builder) => {
    const navigation = builder.entity(Blog).navigation('posts').hasField('_posts');
    if (mode) navigation.usePropertyAccessMode(mode);
  });
  const [posts, blog, value] = [model.entityType(Blog).navigation('posts'), new Blog(), [new BlogPost()]];
  posts.setValue(blog, value);
  expect(blog[member]).toBe(value);
  expect(posts.getValue(blog)).toBe(value);
});

test('isRequired(false) on a relationship whose key is itself required is a warning', () => {
  const model = configured((builder) => {
    builder.entity(BlogPost).property(shadow('blogId'), 'int').isRequired();
    builder.entity(BlogPost).hasOne('blog').withMany('posts').isRequired(false);
  });
  expect(model.warnings).toMatchObject([{ code: 'optional-has-no-effect' }]);
});

describe('naming', () => {
  test('applies to every generated name, and to none that the user gave', () => {
    const model = buildModel({
      entities: [Blog],
      naming: [pluralTables, snakeCase],
      configure: (builder) => builder.entity(Tag).toTable('MyTags'),
    });
    const post = model.entityType(BlogPost);
    expect(model.entityTypes.map(({ table }) => table)).toEqual([
      'blogs',
      'blog_posts',
      'blog_post_tags',
      'MyTags',
    ]);
    expect([post.property('blogUrl').column, post.relationships[0]!.constraintName]).toEqual([
      'blog_url',
      'fk_blog_posts_blogs_blog_id',
    ]);
  });

  test.each([
    ['Category', 'categories'],
    ['Day', 'days'],
    ['Status', 'statuses'],
    ['SalesPerson', 'sales_people'],
    ['HTTPAddress', 'http_addresses'],
    ['Settings', 'settings'],
  ])('%s is stored in %s', (name, table) => {
    const entityClass = classNamed(name);
    Key()(entityClass.prototype, 'id');
    expect(
      buildModel({ entities: [entityClass], naming: [pluralTables, snakeCase] }).entityTypes[0]!.table,
    ).toBe(table);
  });
});

test("a user's convention beats the built-in ones, and loses to decorators", () => {
  function houseRules({ relationships, properties }: ConventionModel) {
    for (const relationship of relationships) relationship.onDelete('Restrict');
    for (const property of properties.filter(({ type }) => type === 'string')) property.hasMaxLength(99);
  }
  const model = buildModel({ entities: [Blog], conventions: [houseRules] });
  expect(model.relationships.map(({ deleteBehavior }) => deleteBehavior)).toEqual([
    'NoAction',
    'Restrict',
    'Restrict',
  ]);
  expect([
    model.entityType(Blog).property('url').maxLength,
    model.entityType(Tag).property('id').maxLength,
  ]).toEqual([10, 99]);
  expect(model.relationships[1]!.explain()).toContain('houseRules');
});
