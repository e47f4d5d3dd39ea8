import { buildModel, Key, Navigation, Property, Required, type Ref } from 'relata';

class Blog {
  @Key() id!: number;
  @Navigation(() => [Post]) posts: Post[] = [];
}

class Post {
  @Key() id!: number;
  @Property() title!: string;
  @Required() blogId!: number;
  @Navigation(() => Blog) blog!: Ref<Blog>;
}

const model = buildModel({ entities: [Blog] });

console.log(model.entityType(Post).navigation('blog').relationship.explain());
