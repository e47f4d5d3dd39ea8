import { buildModel, Key, Navigation, Required, snakeCase, type Ref } from 'relata';
import { Store } from 'relata/store';
import { connect } from './connect';
import type { Server, ServerOptions } from './server';

class Blog {
  @Key() id!: number;
  @Required() name!: string;
  @Navigation(() => [Post]) posts: Post[] = [];
}

class Post {
  @Key() id!: number;
  @Required() title!: string;
  @Required() blogId!: number;
  @Navigation(() => Blog) blog!: Ref<Blog>;
}

function addRules() {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only this variant loads it.
  const { IsString, Length } = require('class-validator') as typeof import('class-validator');
  for (const rule of [IsString(), Length(1, 200)]) {
    rule(Blog.prototype, 'name');
    rule(Post.prototype, 'title');
  }
}

export async function open(options: ServerOptions): Promise<Server> {
  if (options.rules) addRules();
  const { db, query } = connect(options);
  const model = buildModel({ entities: [Blog], naming: snakeCase });
  const store = new Store({ model, db, dialect: options.url ? 'postgres' : 'sqlite' });
  return {
    query,
    findPost: (id) => store.session().find(Post, id),
    findBlogWithPosts: (id) => store.session().find(Blog, id, { include: ['posts'] }),
    async editPost(id, title) {
      const session = store.session();
      (await session.find(Post, id))!.title = title;
      await session.save();
    },
    async addBlog(name, titles) {
      const session = store.session();
      const posts = titles.map((title) => Object.assign(new Post(), { title }));
      const blog = Object.assign(new Blog(), { name, posts });
      session.add(blog);
      await session.save();
      return blog.id;
    },
  };
}
