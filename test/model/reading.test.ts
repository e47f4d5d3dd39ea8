import { IsEmail, MaxLength, Validate, ValidatorConstraint } from 'class-validator';
import { buildModel, Key, ModelError, Navigation, OnDelete, Property, Required } from 'relata';
import { Blog, blogging, Post } from '../support/blogging';
import { diagnosticsOf, modelOf, namesOf } from '../support/models';

test('everything that the model leads to is frozen', () => {
  const reached = new Set<object>([blogging]);
  for (const object of reached) {
    for (const value of Object.values(object)) {
      if (typeof value === 'object' && value !== null) reached.add(value);
    }
  }
  expect(reached.size).toBeGreaterThan(60);
  expect([...reached].filter((object) => !Object.isFrozen(object))).toEqual([]);
});

test('types are found by class or name, and both ends lead to one relationship', () => {
  const { relationship, inverse } = blogging.entityType('Post').navigation('blog');
  expect(inverse).toBe(blogging.entityType(Blog).navigation('posts'));
  expect(blogging.entityType(Blog).referencingRelationships).toEqual([relationship]);
  expect(blogging.findEntityType('constructor')).toBeUndefined();
});

test('a look-up that finds nothing says what was meant', () => {
  expect(diagnosticsOf(() => blogging.entityType('Pots'))).toMatchObject([{ code: 'unknown-entity' }]);
  expect(() => blogging.entityType('Pots')).toThrow("Did you mean 'Post'?");
  expect(() => blogging.entityType(Post).navigation('tags')).toThrow("call skipNavigation('tags')");
});

test('explain says why each part is what it is, and who decided', () => {
  class Review {
    @Key() id!: number;
    @Required() @OnDelete('Restrict') @Navigation(() => Blog) blog!: Blog;
  }
  const sentences = modelOf(Review).entityType(Review).relationships[0]!.explain().split('\n');
  expect(sentences).toHaveLength(7);
  expect(sentences[2]).toMatch(/^The foreign key is Review.blogId \(shadow\), because .* \(convention\)\.$/);
  expect(sentences[5]).toMatch(/^Its delete behaviour is Restrict, because @OnDelete.* \(decorator\)\.$/);
});

test('toJSON is plain data with a format number', () => {
  expect(JSON.parse(JSON.stringify(blogging))).toStrictEqual({
    ...JSON.parse(JSON.stringify(blogging.toJSON())),
    format: 1,
  });
});

test('the debug view and the diagram show every type and relationship', () => {
  expect(blogging.toDebugString()).toMatchSnapshot();
  expect(blogging.toMermaid()).toMatchSnapshot();
});

test('a navigation says whether it is declared as a Set', () => {
  class Shelf {
    @Key() id!: number;
    @Navigation(() => [Blog]) blogs!: Set<Blog>;
    @Navigation(() => [Post]) posts!: Post[];
  }
  expect(
    modelOf(Shelf)
      .entityType(Shelf)
      .navigations.map(({ isSet }) => isSet),
  ).toEqual([true, false]);
});

describe('members', () => {
  @ValidatorConstraint({ name: 'isEven' })
  class IsEven {
    validate = (value: number) => value % 2 === 0;
  }
  class Account {
    @Key() id!: number;
    @IsEmail() @MaxLength(80) @Property({ unique: true }) email!: string;
    @Validate(IsEven, [2], { groups: ['admin'] }) @Property() pin?: number;
    @Property() handle?: string;
    @Navigation(() => Blog) blog?: Blog;
  }
  const model = buildModel({
    entities: [Account],
    configure(builder) {
      builder.entity(Account).hasIndex('handle').isUnique().hasFilter('pin > 0');
      builder.entity(Account).hasIndex('pin', 'handle').isUnique();
    },
  });
  const type = model.entityType(Account);

  test('are listed with their kinds, shadow properties included', () => {
    const post = model.entityType(Post);
    expect(post.members).toEqual([...post.properties, ...post.navigations, ...post.skipNavigations]);
    expect(['blogId', 'blog', 'toString'].map((name) => type.findMember(name)?.kind)).toEqual([
      'property',
      'navigation',
      undefined,
    ]);
    expect(namesOf(post.members.filter((each) => each.kind !== 'property' && each.isOnDependent))).toEqual([
      'blog',
      'author',
    ]);
  });

  test('a property is unique only by itself, and with no filter', () => {
    expect(namesOf(type.properties.filter(({ isUnique }) => isUnique))).toEqual(['id', 'email']);
  });

  test("a property lists class-validator's rules", () => {
    expect(type.property('email').rules).toMatchObject([
      { name: 'maxLength', constraints: [80] },
      { name: 'isEmail' },
    ]);
    expect(type.property('pin').rules).toEqual([{ name: 'isEven', constraints: [2], groups: ['admin'] }]);
    expect(type.property('handle').rules).toEqual([]);
  });

  test('a property reads and writes an object, unless it is a shadow', () => {
    const account = new Account();
    type.property('pin').setValue(account, 4);
    expect([account.pin, type.property('pin').getValue(account)]).toEqual([4, 4]);
    expect(() => type.property('blogId').getValue(account)).toThrow("session.entry(entity).get('blogId')");
    expect(() => type.property('blogId').setValue(account, 1)).toThrow('Account.blogId is a shadow property');
  });

  test('an object leads to its type and its key', () => {
    const account = Object.assign(new Account(), { id: 7 });
    expect(model.entityTypeOf(account).keyOf(account)).toEqual([7]);
    const { joinEntityType: join } = model.entityType(Post).skipNavigation('tags');
    expect(join.keyOf(Object.fromEntries(join.primaryKey.map(({ name }, at) => [name, at])))).toEqual([0, 1]);
    expect(() => join.keyOf({})).toThrow('shadow property');
    for (const other of [{ id: 7 }, Object.create(null), new (class Stranger {})(), Account, null]) {
      expect(() => model.entityTypeOf(other)).toThrow(ModelError);
    }
  });
});
