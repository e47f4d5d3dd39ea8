import { buildModel, Key, Navigation } from 'relata';

class Post {
  @Key() id!: number;
  @Navigation(() => [Tag]) tags: Tag[] = [];
}

class Tag {
  @Key() id!: string;
  @Navigation(() => [Post]) posts: Post[] = [];
}

// Two collections that lead to each other need no more than this. The model has a third type, the join.
console.log(buildModel({ entities: [Post] }).toDebugString());
