// Runs under legacy and under standard decorators, so nothing here leans on reflected types.
import {
  buildModel,
  ConcurrencyCheck,
  Entity,
  ForeignKey,
  Index,
  InverseProperty,
  Key,
  Navigation,
  NotMapped,
  OnDelete,
  Owned,
  Property,
  Required,
  type Ref,
} from 'relata';
import { diagnosticsOf, modelOf, namesOf, relationshipsOf } from '../support/models';

test('each decorator sets what it says', () => {
  @Owned()
  class Money {
    @Property({ type: 'decimal', precision: 9, scale: 2 }) amount!: string;
  }
  @Entity({ name: 'Writer', table: 'writers', schema: 'press' })
  class User {
    @Key() @Property({ type: 'uuid' }) code!: string;
    @InverseProperty('author') @Navigation(() => [Post]) written: Post[] = [];
  }
  @Index(['title', 'by'], { unique: true, name: 'one_title_each' })
  class Post {
    @Key() @Property({ type: 'int', generated: false }) number!: number;
    @Required()
    @Property({ type: 'string', column: 'heading', maxLength: 80, default: 'none' })
    title!: string;
    @ConcurrencyCheck() @Property({ type: 'datetime', defaultSql: 'now()' }) editedAt!: Date;
    @NotMapped() @Property() cached?: string;
    @Required() @OnDelete('Restrict') @ForeignKey('by') @Navigation(() => User) author!: Ref<User>;
    @Navigation(() => Money) fee?: Money;
  }
  const model = modelOf(User);
  const post = model.entityType(Post);
  expect(model.entityType(User)).toMatchObject({ name: 'Writer', table: 'writers', schema: 'press' });
  expect(relationshipsOf(model)).toContain('Post(~by) -> Writer(code) one-to-many required Restrict');
  expect(post.properties).toMatchObject([
    { name: 'number', isKey: true, generation: undefined },
    { name: 'title', isNullable: false, column: 'heading', maxLength: 80, defaultValue: 'none' },
    { name: 'editedAt', isConcurrencyToken: true, defaultSql: 'now()' },
    { name: 'by', type: 'uuid' },
  ]);
  expect(post.indexes.find(({ isUnique }) => isUnique)!.name).toBe('one_title_each');
  expect(model.entityType(Money).property('amount')).toMatchObject({
    column: 'fee_amount',
    precision: 9,
    scale: 2,
  });
});

test('several keys make a composite one, in declaration order', () => {
  class Car {
    @Key() state!: string;
    @Key() plate!: string;
  }
  expect(namesOf(modelOf(Car).entityType(Car).primaryKey)).toEqual(['state', 'plate']);
});

test('accessors are mapped as fields are', () => {
  class Gauge {
    @Key() accessor id = 1;
    @Property() get level() {
      return 3;
    }
  }
  expect(namesOf(modelOf(Gauge).entityType(Gauge).properties)).toEqual(['id', 'level']);
});

test("a subclass never writes into its base's metadata, or its sibling's", () => {
  class Base {
    @Key() id!: number;
    @Property() name?: string;
  }
  class Strict extends Base {
    @Required() override name?: string = undefined;
    @Property() extra?: string;
  }
  class Plain extends Base {}
  const describe = (entityClass: typeof Base) =>
    modelOf(entityClass)
      .entityType(entityClass)
      .properties.map(({ name, isNullable }) => (isNullable ? `${name}?` : name));
  expect([Strict, Base, Plain].map(describe)).toEqual([
    ['id', 'name', 'extra?'],
    ['id', 'name?'],
    ['id', 'name?'],
  ]);
});

test('callbacks are called only by buildModel', () => {
  const target = jest.fn(() => Later);
  class Early {
    @Key() id!: number;
    @Navigation(target) later?: Ref<Later>;
  }
  class Later {
    @Key() id!: number;
  }
  expect(target).not.toHaveBeenCalled();
  expect(namesOf(modelOf(Early).entityTypes)).toEqual(['Early', 'Later']);
});

test('a decorator on a static member, a method or a symbol is reported, not thrown at once', () => {
  const secret = Symbol('secret');
  class Odd {
    @Key() id!: number;
    @Property() static count = 0;
    @Property() compute() {}
    @Property() [secret] = 1;
  }
  const diagnostics = diagnosticsOf(() => buildModel({ entities: [Odd] }));
  expect(diagnostics.map(({ code, member }) => `${code} ${member}`).sort()).toEqual([
    'misplaced-decorator Symbol(secret)',
    'misplaced-decorator compute',
    'misplaced-decorator count',
  ]);
});
