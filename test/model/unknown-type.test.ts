import { Key, Property, Required, type Ref } from 'relata';
import { schemaSql } from 'relata/sql';
import { diagnosticsOf, modelOf } from '../support/models';

class Blog {
  @Key() id!: number;
}

class Author {
  @Key() id!: number;
}

class Post {
  @Key() id!: number;
  @Required() writer!: Author;
  @Required() blog!: Ref<Blog>;
  @Property() blogs!: Blog[];
  @Property({ default: () => 'now()' }) at!: Date;
}

const messageFor = (name: string) =>
  diagnosticsOf(() => schemaSql(modelOf(Post, Blog), 'postgres')).find(({ member }) => member === name)!
    .message;

test.each([
  ['writer', '@Navigation(() => Author) on Post.writer'],
  ['blog', '@Navigation(() => Blog) on Post.blog'],
  ['blogs', '@Navigation(() => [Blog]) on Post.blogs'],
])('a member that holds an entity is pointed to @Navigation, not to a string column: %s', (name, line) => {
  expect(messageFor(name)).toContain(line);
  expect(messageFor(name)).not.toContain("type: 'string'");
});

test('a schema with a function as a default points to defaultSql', () => {
  expect(messageFor('at')).toContain('defaultSql');
});
