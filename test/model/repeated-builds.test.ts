import {
  buildModel,
  ForeignKey,
  Key,
  Navigation,
  NotMapped,
  Property,
  type BuildOptions,
  type Ref,
} from 'relata';

class Blog {
  @Key() @Property({ maxLength: 9 }) code!: string;
  @NotMapped() @Navigation(() => [Post]) posts!: Post[];
}

class Post {
  @Key() id!: number;
  @Property({ default: 'x' }) title!: string;
  @ForeignKey('blog') home!: string;
  @Navigation(() => Blog) blog!: Ref<Blog>;
}

class Draft extends Post {}

const jsonOf = (options: BuildOptions = {}) => JSON.stringify(buildModel({ entities: [Post], ...options }));

test.each<[string, BuildOptions]>([
  [
    'a convention',
    { conventions: [({ properties }) => properties.forEach((each) => each.hasColumnType('text'))] },
  ],
  ['a fluent inverse', { configure: (builder) => builder.entity(Post).hasOne('blog').withMany('posts') }],
  ["a key's length", { configure: (builder) => builder.entity(Blog).property('code').hasMaxLength(20) }],
  [
    'a subclass',
    { configure: (builder) => builder.entity(Draft).property('title').hasDefaultValueSql("'y'") },
  ],
])('what %s sets in one model does not reach the next model of the same classes', (_, options) => {
  const before = jsonOf();
  expect(jsonOf(options)).not.toBe(before);
  expect(jsonOf()).toBe(before);
});

test('members whose names differ only in case stay apart', () => {
  class Pair {
    @Key() id!: number;
    @Property({ column: 'lower' }) code!: string;
    @Property({ column: 'upper' }) CODE!: string;
  }
  const model = buildModel({
    configure: (builder) => builder.entity(Pair).hasAlternateKey('code').hasIndex('CODE'),
  });
  const { keys, indexes } = model.entityType(Pair);
  expect([keys[1]!.properties[0]!.column, indexes[0]!.properties[0]!.column]).toEqual(['lower', 'upper']);
});
