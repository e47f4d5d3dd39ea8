// Classes with no decorators. `relata reflect` reads their types, and wrote reflection.ts from them:
//   relata reflect examples/plain-classes/classes.ts --out examples/plain-classes/reflection.ts

export class Blog {
  id!: number;
  posts: Post[] = [];

  constructor(public url: string) {}
}

export class Post {
  id!: number;
  summary?: string;
  state: 'draft' | 'live' = 'draft';
  // It cannot be null, so the relationship is required, and deleting a blog deletes its posts.
  blog!: Blog;
  tags = new Set<Tag>();

  constructor(public title: string) {}
}

export class Tag {
  posts: Post[] = [];

  constructor(public id: string) {}
}
