import { buildModel, type BuildOptions, type ConventionModel } from 'relata';
import { validateEntity } from 'relata/validation';
import { onDatabases, openStore } from '../support/databases';
import { diagnosticsOf, namesOf, problemOf, relationshipsOf } from '../support/models';
import { make } from '../support/objects';
import { reflected, typeErrorsIn } from './projects';

const { reflection, folder, ...classes } = reflected(`
  import { IsArray, IsInt, IsOptional, IsString, Min } from 'class-validator';
  import { Entity, ForeignKey, Key, Navigation, NotMapped, Owned, Property, Required, Version } from 'relata';
  import type { Decimal, Int, Json, Uuid } from 'relata';

  export namespace blogging {
    export class Blog { id!: number; url!: string; posts: Post[] = []; }
    export class Post { id?: number; title!: string; summary?: string; state: 'draft' | 'live' = 'draft'; blog!: Blog; tags!: Set<Tag>; }
    export class Tag { id!: Uuid; weight: Int = 0; price: Decimal = '0'; extra?: Json<{ a: number[] }>; posts: Post[] = []; }
    export class Unrelated { id!: number; }
  }

  export namespace keys {
    export class Parent { id!: Uuid; }
    export class Pair { @Key() a!: number; @Key() b!: number; }
    export class NullableKey { id!: number; parentId?: string; parent!: Parent; }
    export class NonNullKey { id!: number; parentId!: string; parent?: Parent; }
    export class Decorated { id!: number; parentId?: string; @Required() parent?: Parent; }
    export class PartOfKey { id!: number; pairA!: number; pair!: Pair; }
    export class NullablePart { id!: number; pairA?: number; pair!: Pair; }
    export class Named { id!: number; owner!: string; @ForeignKey('owner') parent?: Parent; }
    export class PrivatePart { @Key() @Property({ type: 'int' }) protected first!: number; @Key() second!: number; }
    export class User { id!: number; profile!: Profile; }
    export class Profile { id!: number; userId?: number; user?: User; }
  }

  export namespace ranks {
    export class Target { id!: number; }
    export class Item {
      id!: number;
      @Required() decorated?: string;
      @IsOptional() ruled!: string;
      @IsInt() whole!: number;
      @Min(0) branded!: Int;
      @IsString() kind!: 'a' | 'b';
      @Property({ values: ['a'] }) narrowed!: 'a' | 'b';
      @Property({ type: 'decimal' }) price!: string;
      @Property({ type: 'json' }) copy!: Target;
      @IsArray() targets: Target[] = [];
      @NotMapped() cache = new Map<string, string>();
      @Version() version!: number;
      plain!: string;
      note?: string;
    }
    class Unexported { @Key() @Property({ type: 'int' }) id!: number; }
    export class Holder { id!: number; @Navigation(() => Unexported) one!: Unexported; @Navigation(() => Unexported) many!: Set<Unexported>; }
    @Entity({ name: 'Renamed' }) export class Original { id!: number; }
  }

  export namespace owning {
    @Owned() export class Address { city!: string; note?: string; }
    export class Money { amount!: Decimal; }
    export class Order { id!: number; shipping!: Address; billing?: Address; }
    export class Invoice { id!: number; total!: Money; }
  }

  export namespace deriving {
    export abstract class Row<Id> { id!: Id; }
    function Stamped<Base extends abstract new (...args: any[]) => object>(base: Base) {
      abstract class WithStamp extends base { createdAt!: Date; }
      return WithStamp;
    }
    export class Note extends Stamped(Row<Uuid>) { text!: string; }
    export abstract class Payment extends Row<number> { cache?: string; }
    export class Card extends Payment { number!: string; }
    export class Cash extends Payment {}
  }

  export namespace other { export class Blog { code!: string; } }`);

const { blogging, keys, ranks, owning, deriving } = classes;
const modelOf = (entities: BuildOptions['entities'], options: BuildOptions = {}) =>
  buildModel({ entities, reflection, ...options });
const linesOf = (...call: Parameters<typeof modelOf>) =>
  modelOf(...call)
    .toDebugString()
    .split('\n')
    .map((line) => line.trim());

test('the generated file compiles', () => {
  expect(typeErrorsIn(folder)).toEqual([]);
});

test('plain classes are a model, which has only the classes that are listed or reached', () => {
  const model = modelOf([blogging.Blog]);
  expect(namesOf(model.entityTypes)).toEqual(['Blog', 'Post', 'PostTag', 'Tag']);
  expect(relationshipsOf(model)[0]).toBe('Post(~blogId) -> Blog(id) one-to-many required Cascade');
  expect(model.entityType('Post').property('id')).toMatchObject({
    type: 'int',
    isNullable: false,
    generation: 'increment',
  });
});

test('a model that is built without the reflection does not see it', () => {
  modelOf([blogging.Blog]);
  expect(problemOf([blogging.Blog]).code).toBe('missing-key');
});

test('classes are matched by identity, and keep their names when a minifier renames them', () => {
  class Blog {}
  expect(problemOf({ entities: [Blog], reflection }).code).toBe('missing-key');
  expect(
    namesOf(
      modelOf([], { configure: (builder) => builder.entity<any>(classes.other.Blog).hasKey('code') })
        .entityTypes[0]!.properties,
    ),
  ).toEqual(['code']);
  Object.defineProperty(blogging.Unrelated, 'name', { value: 'e' });
  expect(modelOf([blogging.Unrelated, ranks.Original]).entityTypes.map(({ table }) => table)).toEqual([
    'Renamed',
    'Unrelated',
  ]);
});

test.each([
  ['NullableKey', '(parentId) -> Parent(id) one-to-many optional'],
  ['NonNullKey', '(parentId) -> Parent(id) one-to-many required'],
  ['Named', '(owner) -> Parent(id) one-to-many required'],
  ['Decorated', '(parentId) -> Parent(id) one-to-many required'],
  ['PartOfKey', '(pairA, ~pairB) -> Pair(a, b) one-to-many required'],
  ['NullablePart', '(pairA, ~pairB) -> Pair(a, b) one-to-many optional'],
  ['Profile', '(userId) -> User(id) one-to-one optional'],
])(
  "a foreign key's type decides before the reference's, and a decorator before both: %s",
  (name, expected) => {
    expect(relationshipsOf(modelOf([keys[name]]))).toEqual([expect.stringContaining(name + expected)]);
  },
);

test("a plain string foreign key takes its principal key's type", () => {
  expect(modelOf([keys.NonNullKey]).entityType(keys.NonNullKey).property('parentId').type).toBe('uuid');
});

test("a principal's reference that cannot be null requires nothing", () => {
  expect(modelOf([keys.User]).entityType(keys.User).navigation('profile').isRequired).toBe(false);
});

test('a composite key keeps the order of its decorators, though reflection omits members that are not public', () => {
  expect(namesOf(modelOf([keys.PrivatePart]).entityType(keys.PrivatePart).primaryKey)).toEqual([
    'first',
    'second',
  ]);
});

test('explain says when a type decided', () => {
  const reasonOf = (entityClass: any) =>
    modelOf([entityClass]).entityType(entityClass).relationships[0]!.explain().split('\n')[4];
  expect([blogging.Post, keys.NonNullKey, keys.NullableKey].map(reasonOf)).toEqual([
    'The relationship is required, because the type of Post.blog says so (reflected type).',
    'The relationship is required, because the type of NonNullKey.parentId says so (reflected type).',
    'The relationship is optional, because the type of NullableKey.parentId says so (reflected type).',
  ]);
});

test('a type ranks below decorators and rules', () => {
  expect(linesOf([ranks.Item]).slice(1, 14)).toEqual([
    'id: int (generated)',
    'decorated: string',
    'ruled: string?',
    'whole: int',
    'branded: int',
    'kind: string (values "a" | "b")',
    'narrowed: string (values "a")',
    'price: decimal',
    'copy: json',
    'version: int (row version)',
    'plain: string',
    'note: string?',
    'targets: Target[]',
  ]);
});

test('a type ranks below fluent calls, and above custom conventions', () => {
  const flipAll = ({ properties, relationships }: ConventionModel) => {
    for (const property of properties) property.isRequired(property.name === 'note');
    for (const relationship of relationships) relationship.isRequired();
  };
  expect(linesOf([ranks.Item], { conventions: [flipAll] })).toEqual(
    expect.arrayContaining(['plain: string', 'note: string?']),
  );
  expect(modelOf([keys.NullableKey], { conventions: [flipAll] }).relationships[0]!.isRequired).toBe(false);

  const model = modelOf([], {
    configure(builder) {
      const post = builder.entity<any>(blogging.Post) as any;
      post.hasOne('blog').withMany('posts').isRequired(false);
      post.property('title').isRequired(false);
      post.property('state').hasConversion({ type: 'int', toDatabase: Number, fromDatabase: String });
    },
  });
  expect(model.toDebugString()).toContain(
    'title: string?\n  summary: string?\n  state: int\n  blogId: int? (shadow)',
  );
});

test('a decorated navigation to a class that was not reflected still gets its kind and nullability from its type', () => {
  const configure = (builder: any) => builder.entity(ranks.Holder).hasMany('many').withMany();
  const holder = modelOf([], { configure }).entityType(ranks.Holder);
  expect([holder.navigation('one').isRequired, holder.skipNavigation('many').isSet]).toEqual([true, true]);
});

test('an owned reference that cannot be null is a required owned object', () => {
  const model = modelOf([owning.Order]);
  expect(model.entityType(owning.Order).navigations.map(({ isRequired }) => isRequired)).toEqual([
    true,
    false,
  ]);
  expect(validateEntity(model, new owning.Order())).toMatchObject([{ path: 'shipping', rule: 'required' }]);
});

test('a class with no key that a type leads to may be meant as an owned class', () => {
  expect(problemOf({ entities: [owning.Invoice], reflection }).message).toContain(
    "builder.entity(Invoice).ownsOne(Money, 'total')",
  );
  const configure = (builder: any) => builder.entity(owning.Invoice).ownsOne(owning.Money, 'total');
  expect(linesOf([], { configure })).toContain('amount: decimal (column total_amount)');
});

test('members of generic base classes and mixins are mapped first, with the type arguments that they were given', () => {
  expect(linesOf([deriving.Note]).slice(1, 4)).toEqual([
    'id: uuid (generated)',
    'createdAt: datetime',
    'text: string',
  ]);
});

test('in a hierarchy, an inherited member belongs to the base type, which may be abstract or ignore it', () => {
  const configure = (builder: any) => builder.entity(deriving.Payment).ignore('cache');
  expect(linesOf([deriving.Card, deriving.Cash], { configure }).filter(Boolean)).toEqual([
    'Card extends Payment (table Payment, discriminator "Card")',
    'number: string',
    'Cash extends Payment (table Payment, discriminator "Cash")',
    'Payment (table Payment, abstract)',
    'id: int (generated)',
    'discriminator: string (shadow)',
    'primary key id',
  ]);
});

test('several reflections can be given together', () => {
  const parts = [blogging.Blog, blogging.Post, blogging.Tag].map(
    (only) => () => reflection().filter((each: any) => each.class === only),
  );
  expect(modelOf([blogging.Blog], { reflection: parts }).toJSON()).toEqual(modelOf([blogging.Blog]).toJSON());
});

test.each<[string, unknown]>([
  ['invalid-argument', { reflection }],
  ['invalid-argument', () => 1],
  ['undefined-class', () => [{ ...reflection()[0], class: undefined }]],
  [
    'invalid-argument',
    () => [{ class: ranks.Target, name: 'Target', members: { id: 'number', x: 'future' } }],
  ],
])('a reflection that cannot be read is an error: %s', (code, broken) => {
  expect(diagnosticsOf(() => modelOf([ranks.Target], { reflection: broken as never }))).toContainEqual(
    expect.objectContaining({ code, message: expect.stringContaining('relata reflect') }),
  );
});

onDatabases((dialect) => {
  test('plain classes are saved and loaded, and a Set with no initializer loads as a Set', async () => {
    const tag = make<any>(blogging.Tag, { price: '9.5', extra: { a: [1] } });
    const post = make<any>(blogging.Post, { title: 'Hello', tags: new Set([tag]) });
    const blog = make<any>(blogging.Blog, { url: 'a', posts: [post] });
    const { session } = await openStore(dialect, modelOf([blogging.Blog]), blog);
    const loaded: any = await session.find<any>(blogging.Post, post.id, { include: ['tags'] as never });
    expect(loaded).toMatchObject({ title: 'Hello', summary: null, state: 'draft' });
    expect(Object.prototype.toString.call(loaded.tags)).toBe('[object Set]');
    expect([...loaded.tags]).toMatchObject([{ id: tag.id, extra: { a: [1] } }]);
  });
});
