import {
  Column,
  DataSource,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import { POSTGRES_OPTIONS, type Server, type ServerOptions } from './server';

@Entity()
class Blog {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @OneToMany(() => Post, 'blog', { cascade: true }) posts!: Post[];
}

@Entity()
class Post {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') title!: string;
  @ManyToOne(() => Blog, 'posts', { nullable: false }) @JoinColumn({ name: 'blog_id' }) blog!: Relation<Blog>;
}

export async function open({ url, file }: ServerOptions): Promise<Server> {
  const entities = [Blog, Post];
  const source = new DataSource(
    url
      ? { type: 'postgres', url, extra: { options: POSTGRES_OPTIONS }, entities }
      : { type: 'better-sqlite3', database: file, entities },
  );
  const { manager } = await source.initialize();
  return {
    query: (sql) => manager.query(sql),
    findPost: (id) => manager.findOneBy(Post, { id }),
    findBlogWithPosts: async (id) =>
      (await manager.find(Blog, { where: { id }, relations: { posts: true } }))[0],
    async editPost(id, title) {
      const post = await manager.findOneByOrFail(Post, { id });
      post.title = title;
      await manager.save(post);
    },
    async addBlog(name, titles) {
      const posts = titles.map((title) => Object.assign(new Post(), { title }));
      return (await manager.save(Object.assign(new Blog(), { name, posts }))).id;
    },
  };
}
