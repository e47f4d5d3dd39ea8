import { buildModel, Key, Navigation, Owned, Property, Required, type Ref } from 'relata';
import { openStore, type DialectName } from '../support/databases';
import { make } from '../support/objects';

@Owned()
export class Address {
  @Property() city?: string;
  @Property() street?: string;
}

export class Author {
  @Key() id!: number;
  @Required() @Property({ maxLength: 50 }) name!: string;
  @Property() passwordHash?: string;
  @Property({ type: 'int' }) tenant = 1;
  @Navigation(() => Address) address?: Address | null;
  @Navigation(() => [Post]) posts: Post[] = [];
}

export class Post {
  @Key() id!: number;
  @Required() title!: string;
  @Property({ type: 'int' }) rating?: number | null;
  @Required() isDeleted: boolean = false;
  @Property({ type: 'int' }) authorId?: number | null;
  @Navigation(() => Author) author?: Author | null;
  @Navigation(() => [Comment]) comments: Comment[] = [];
  @Navigation(() => [Tag]) tags: Tag[] = [];
}

export class Comment {
  @Key() id!: number;
  @Required() postId!: number;
  @Navigation(() => Post) post!: Ref<Post>;
}

export class Tag {
  @Key() id!: number;
  @Navigation(() => [Post]) posts = new Set<Post>();
}

export const model = buildModel({ entities: [Post] });

/** Ada wrote posts 1 and 2, and Bob, of tenant 2, post 3. Post 2 is marked deleted, and post 4 has no author. */
export function openBlog(dialect: DialectName) {
  const address = make(Address, { city: 'London' });
  const ada = make(Author, { id: 1, name: 'Ada', passwordHash: 'secret', address });
  const bob = make(Author, { id: 2, name: 'Bob', tenant: 2 });
  const tags = [1, 2, 3].map((id) => make(Tag, { id }));
  const comments = (...ids: number[]) => ids.map((id) => make(Comment, { id }));
  return openStore(dialect, model, [
    make(Post, { id: 1, title: 'one', rating: 5, author: ada, tags, comments: comments(1, 2, 3) }),
    make(Post, {
      id: 2,
      title: 'two',
      author: ada,
      isDeleted: true,
      tags: tags.slice(2),
      comments: comments(4, 5),
    }),
    make(Post, { id: 3, title: 'three', rating: 3, author: bob }),
    make(Post, { id: 4, title: 'four' }),
  ]);
}

export async function collect<Row>(rows: AsyncIterable<Row>) {
  const all: Row[] = [];
  for await (const row of rows) all.push(row);
  return all;
}

export function refusal(text: string) {
  return { name: 'QueryError', code: 'invalid-query', message: expect.stringContaining(text) };
}
