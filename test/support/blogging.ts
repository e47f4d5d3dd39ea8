import { buildModel, Key, Navigation, Property, Required, type Ref } from 'relata';
import { make } from './objects';

export class Blog {
  @Key() id!: number;
  @Property() name?: string;
  @Navigation(() => [Post]) posts: Post[] = [];
}

export class Author {
  @Key() id!: number;
  @Navigation(() => [Post]) posts: Post[] = [];
}

export class Post {
  @Key() id!: number;
  @Property({ maxLength: 50 }) title?: string;
  @Property({ type: 'int' }) rating?: number | null;
  @Required() blogId!: number;
  @Navigation(() => Blog) blog!: Ref<Blog>;
  @Property({ type: 'int' }) authorId?: number | null;
  @Navigation(() => Author) author?: Author | null;
  @Navigation(() => [Tag]) tags: Tag[] = [];
}

export class Tag {
  @Key() id!: number;
  @Navigation(() => [Post]) posts: Set<Post> = new Set();
}

export const blogging = buildModel({ entities: [Blog] });

/** Blog 1 has posts 1 and 2, and blog 2 has post 3. Post 1 has author 1, and tags 1 and 2. */
export function twoBlogs() {
  const tags = [make(Tag, { id: 1 }), make(Tag, { id: 2 })];
  const author = make(Author, { id: 1 });
  const posts = [
    make(Post, { id: 1, title: 'one', rating: 5, author, tags }),
    make(Post, { id: 2, title: 'two', rating: 3 }),
    make(Post, { id: 3, title: 'three' }),
  ] as const;
  const first = make(Blog, { id: 1, name: 'first', posts: [posts[0], posts[1]] });
  const second = make(Blog, { id: 2, name: 'second', posts: [posts[2]] });
  return { blogs: [first, second], first, second, posts, author, tags: [...tags] as [Tag, Tag] };
}
