/* eslint-disable @typescript-eslint/no-require-imports -- A program loads only the driver that it uses. */
import {
  Collection,
  Entity,
  ManyToOne,
  MikroORM,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from '@mikro-orm/core';
import { POSTGRES_OPTIONS, type Server, type ServerOptions } from './server';

@Entity()
class Blog {
  @PrimaryKey() id!: number;
  @Property({ type: 'text' }) name!: string;
  @OneToMany(() => Post, 'blog') posts = new Collection<Post>(this);
}

@Entity()
class Post {
  @PrimaryKey() id!: number;
  @Property({ type: 'text' }) title!: string;
  @ManyToOne(() => Blog) blog!: Rel<Blog>;
}

export async function open({ url, file }: ServerOptions): Promise<Server> {
  const database = url
    ? {
        driver: require('@mikro-orm/postgresql').PostgreSqlDriver,
        clientUrl: url,
        driverOptions: { connection: { options: POSTGRES_OPTIONS } },
      }
    : { driver: require('@mikro-orm/better-sqlite').BetterSqliteDriver, dbName: file };
  const { em } = await MikroORM.init({ entities: [Blog, Post], ...database });
  return {
    query: (sql) => em.getConnection().execute(sql),
    findPost: (id) => em.fork().findOne(Post, id),
    findBlogWithPosts: (id) => em.fork().findOne(Blog, id, { populate: ['posts'] }),
    async editPost(id, title) {
      const fork = em.fork();
      (await fork.findOneOrFail(Post, id)).title = title;
      await fork.flush();
    },
    async addBlog(name, titles) {
      const blog = Object.assign(new Blog(), { name });
      blog.posts.add(titles.map((title) => Object.assign(new Post(), { title })));
      await em.fork().persist(blog).flush();
      return blog.id;
    },
  };
}
