import {
  buildModel,
  Entity,
  ForeignKey,
  Index,
  InverseProperty,
  Key,
  Navigation,
  OnDelete,
  Owned,
  Property,
  Required,
  shadow,
  type ModelBuilder,
  type Ref,
} from 'relata';
import { Blog, Post, Tag } from '../support/blogging';
import { classNamed, diagnosticsOf, modelOf, problemOf } from '../support/models';

const saying = (code: string, text: string) => ({ code, message: expect.stringContaining(text) });

test('one error lists every independent problem, and none of their echoes', () => {
  class Keyless {
    @Property() name!: string;
  }
  @Index(['titel'])
  class Article {
    @Key() id!: number;
    @Property() title!: string;
    @Required() @Navigation(() => Keyless) first!: Keyless;
    @Navigation(() => [Keyless]) others!: Keyless[];
    @Required() @OnDelete('SetNull') @Navigation(() => Tag) tag!: Tag;
  }
  expect(diagnosticsOf(() => modelOf(Article))).toMatchObject([
    { entity: 'Article', member: 'titel', ...saying('unknown-member', "Did you mean 'title'?") },
    { entity: 'Article', member: 'tag', ...saying('conflicting-settings', 'SetNull can never succeed') },
    { entity: 'Keyless', member: undefined, ...saying('missing-key', 'Write @Key()') },
  ]);
});

test('a callback that gives undefined points at an import cycle', () => {
  class Cyclic {
    @Key() id!: number;
    @Navigation(() => undefined as unknown as typeof Blog) blog!: Blog;
  }
  expect(problemOf([Cyclic])).toMatchObject({ member: 'blog', ...saying('undefined-class', 'import cycle') });
});

test('two classes with one name point at a minifier', () => {
  const twins = [classNamed('t'), classNamed('t')];
  for (const twin of twins) Key()(twin.prototype, 'id');
  expect(problemOf(twins)).toMatchObject(saying('duplicate-entity-name', 'minifier'));
});

test('navigations that could pair in several ways show the decorator to write', () => {
  class User {
    @Key() id!: number;
    @Navigation(() => [Mail]) mails!: Mail[];
  }
  class Mail {
    @Key() id!: number;
    @Navigation(() => User) from!: User;
    @Navigation(() => User) to!: User;
  }
  expect(problemOf([User])).toMatchObject(
    saying('ambiguous-navigations', "@InverseProperty('mails') on Mail.from"),
  );
});

test('a mistyped inverse offers the nearest name', () => {
  class Node {
    @Key() id!: number;
    @InverseProperty('childern') @Navigation(() => Node) parent!: Node;
    @Navigation(() => [Node]) children!: Node[];
  }
  expect(problemOf([Node])).toMatchObject(saying('invalid-inverse', "Did you mean 'children'?"));
});

test('a one-to-one with no sign of its dependent shows how to choose', () => {
  class Left {
    @Key() id!: number;
    @Navigation(() => Right) right!: Ref<Right>;
  }
  class Right {
    @Key() id!: number;
    @Navigation(() => Left) left!: Left;
  }
  expect(problemOf([Left])).toMatchObject(
    saying(
      'ambiguous-dependent',
      "Right.left has the foreign key. Write @ForeignKey('leftId') on Right.left.",
    ),
  );
});

test('a name that could be the key of two relationships, or two names that could be the key, are refused', () => {
  class Twice {
    @Key() id!: number;
    @Property() tagId!: number;
    @Navigation(() => Tag) first!: Tag;
    @Navigation(() => Tag) second!: Tag;
  }
  class Cased {
    @Property() id!: number;
    @Property({ column: 'other' }) ID!: number;
  }
  expect([problemOf([Twice]).code, problemOf([Cased]).code]).toEqual([
    'ambiguous-foreign-key',
    'ambiguous-key',
  ]);
});

test('a @ForeignKey that is nearly a member is a warning', () => {
  class Note {
    @Key() id!: number;
    @Property() labelKey!: number;
    @ForeignKey('lableKey') @Navigation(() => Tag) tag!: Tag;
  }
  expect(modelOf(Note).warnings).toMatchObject([saying('suspicious-shadow-key', "Did you mean 'labelKey'?")]);
});

test('a class with the name of a join is a warning', () => {
  class PostTag {
    @Key() id!: number;
  }
  expect(modelOf(Blog, PostTag).warnings).toMatchObject([
    saying('numbered-join-entity', 'usingEntity({ entity: PostTag })'),
  ]);
});

test('an owned type that owns itself, and a subclass with a table of its own, are refused', () => {
  @Owned()
  class Doll {
    @Navigation(() => Doll) inner?: Doll;
  }
  class Box {
    @Key() id!: number;
    @Navigation(() => Doll) doll?: Doll;
  }
  @Entity({ table: 'special' })
  class SpecialTag extends Tag {}
  expect([problemOf([Box]).code, problemOf([Tag, SpecialTag]).code]).toEqual([
    'invalid-ownership',
    'invalid-inheritance',
  ]);
});

test("a fluent inverse cannot take the name of a subclass's member", () => {
  class NamedTag extends Tag {
    @Property() blogs!: string;
  }
  const configure = (model: ModelBuilder) =>
    model
      .entity(Blog)
      .hasMany(Tag)
      .withMany('blogs' as never);
  expect(problemOf({ entities: [NamedTag], configure })).toMatchObject({ entity: 'Tag', member: 'blogs' });
});

class Draft extends Post {}

test.each<[string, string, (model: ModelBuilder) => unknown]>([
  ['duplicate-table', 'map to one table', (model) => model.entity(Tag).toTable('blog')],
  [
    'duplicate-column',
    'Post.title and Post.rating',
    (model) => model.entity(Post).property('rating').hasColumnName('title'),
  ],
  [
    'duplicate-constraint',
    'are called twin',
    (model) => [
      model.entity(Post).hasIndex('title').hasDatabaseName('twin'),
      model.entity(Blog).hasIndex('name').hasDatabaseName('twin'),
    ],
  ],
  [
    'duplicate-discriminator',
    "value 'Post'",
    (model) => model.entity(Post).hasDiscriminator(shadow('kind')).hasValue(Draft, 'Post'),
  ],
  [
    'foreign-key-mismatch',
    'is of type string',
    (model) => model.entity(Post).hasOne('blog').withMany('posts').hasForeignKey('title'),
  ],
  [
    'conflicting-relationships',
    'A navigation belongs to one relationship',
    (model) => [
      model.entity(Post).hasOne('blog').withMany('posts'),
      model.entity(Post).hasOne('blog').withMany(),
    ],
  ],
  ['conflicting-settings', 'part of a key', (model) => model.entity(Post).property('id').isRequired(false)],
  [
    'wrong-member-kind',
    'Write hasMany',
    (model) =>
      model
        .entity(Blog)
        .hasOne('posts' as never)
        .withMany(),
  ],
  [
    'unknown-member',
    "Did you mean 'posts'?",
    (model) =>
      model
        .entity(Blog)
        .navigation('post' as never)
        .hasField('x'),
  ],
  [
    'invalid-argument',
    "Did you mean 'Cascade'?",
    (model) =>
      model
        .entity(Post)
        .hasOne('blog')
        .withMany('posts')
        .onDelete('cascade' as never),
  ],
  ['invalid-seed', "Did you mean 'name'?", (model) => model.entity(Blog).hasData({ id: 1, nmae: 'x' })],
  ['invalid-seed', 'must give its key', (model) => model.entity(Blog).hasData({ name: 'x' })],
  ['invalid-seed', 'repeats the key 1', (model) => model.entity(Blog).hasData({ id: 1 }, { id: 1 })],
])('%s says "%s"', (code, text, configure) => {
  expect(problemOf({ entities: [Blog], configure })).toMatchObject(saying(code, text));
});

test('a mistyped option is refused with the nearest one', () => {
  expect(diagnosticsOf(() => buildModel({ entites: [Blog] } as never))).toMatchObject([
    saying('invalid-argument', "'entities'"),
  ]);
});

test('a function as a default and a type that the member cannot have stay warnings under strict', () => {
  class Note {
    @Key() id!: number;
    @Property({ default: () => 'now()' }) at!: Date;
    @Property({ type: 'string' }) tags!: string[];
    @Property({ type: 'int' }) title!: string;
    @Property({ type: 'decimal' }) price!: number;
    @Property({ type: 'json' }) list!: string[];
  }
  expect(buildModel({ entities: [Note], strict: true }).warnings).toMatchObject([
    { member: 'at', ...saying('function-as-default', 'defaultSql') },
    { member: 'tags', ...saying('type-mismatch', "type: 'json'") },
    { member: 'title', ...saying('type-mismatch', 'holds a string') },
  ]);
});
