import { buildModel, Key, Navigation } from 'relata';

class Post {
  @Key() id!: number;
  @Navigation(() => [Tag]) tags: Tag[] = [];
}

class Tag {
  @Key() id!: string;
  @Navigation(() => [Post]) posts: Post[] = [];
}

// Two collections that point to each other form a many-to-many. The model adds a third type, the join entity.
console.log(buildModel({ entities: [Post] }).toDebugString());
