import { Key, Navigation, OnDelete, Required } from 'relata';
import { Blog, blogging, Post } from '../support/blogging';
import { diagnosticsOf, modelOf } from '../support/models';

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
