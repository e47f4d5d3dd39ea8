import { buildModel, Entity, Key } from 'relata';
import { namesOf, problemOf } from '../support/models';

function defineBlog() {
  @Entity()
  class Blog {
    @Key() id!: number;
  }
  return Blog;
}

// One test, since marks last for the whole file.
test('with no entities the marked classes are taken, and a reloaded class replaces its former self', () => {
  expect(problemOf({}).code).toBe('no-entities');
  const first = defineBlog();
  expect(namesOf(buildModel().entityTypes)).toEqual(['Blog']);
  const reloaded = defineBlog();
  const model = buildModel();
  expect(model.entityType('Blog').class).toBe(reloaded);
  expect(() => model.entityType(first)).toThrow('a different class with the same name');
});
