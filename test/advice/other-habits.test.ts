import { Entity, Key, Owned, Property, Required } from 'relata';
import { problemOf } from '../support/models';

test.each<[object, string]>([
  [{ type: 'varchar(80)' }, "Write 'string'."],
  [{ type: String }, "Write 'string'."],
  [{ type: 'timestamptz' }, "Write 'datetime'."],
  [{ type: 'string[]' }, "{ type: 'string', array: true }"],
  [{ type: 'enum' }, '{ values: TheEnum }'],
  [{ type: 'strng' }, "Did you mean 'string'?"],
  [{ nullable: true }, 'nullable unless it has @Required()'],
  [{ length: 80 }, "Use 'maxLength'."],
  [{ name: 'post_title' }, "use 'column'."],
])("the option %p is answered with relata's own", (options, advice) => {
  class Post {
    @Key() id!: number;
    @Property(options) title!: string;
  }
  expect(problemOf([Post]).message).toContain(advice);
});

test('a decorator with no brackets is refused at once, under either flavour', () => {
  class Post {}
  for (const decorator of [Key, Property, Required] as any[]) {
    expect(() => decorator(Post.prototype, 'id', undefined)).toThrow('on id lacks its brackets');
    expect(() => decorator(undefined, { kind: 'field', name: 'id' })).toThrow('on id lacks its brackets');
  }
  expect(() => (Entity as any)(Post)).toThrow('@Entity on Post lacks its brackets. Write @Entity() instead.');
  expect(() => (Owned as any)(Post)).toThrow('Write @Owned() instead.');
});

test('a plain class that was given no reflection is told so', () => {
  class Post {
    id!: number;
  }
  expect(problemOf([Post])).toMatchObject({
    code: 'missing-key',
    message: expect.stringContaining('buildModel({ reflection })'),
  });
});
