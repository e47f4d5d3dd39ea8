import { BetterSqliteDriver } from '@mikro-orm/better-sqlite';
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
import { PostgreSqlDriver } from '@mikro-orm/postgresql';
import { connect } from './connect';
import { BENCH_SCHEMA, sampleStore, type StoreOptions } from './steps';

@Entity()
class Blog {
  @PrimaryKey() id!: number;
  @Property({ type: 'text' }) name!: string;
  @OneToMany(() => Post, 'blog', { orphanRemoval: true }) posts = new Collection<Post>(this);
}

@Entity()
class Post {
  @PrimaryKey() id!: number;
  @Property({ type: 'text' }) title!: string;
  @ManyToOne(() => Blog, { deleteRule: 'cascade', index: true }) blog!: Rel<Blog>;
}

export async function sample(options: StoreOptions) {
  const { url } = options;
  if (url) await connect(url);
  const database = url
    ? { driver: PostgreSqlDriver, clientUrl: url, schema: BENCH_SCHEMA }
    : { driver: BetterSqliteDriver, dbName: ':memory:' };
  const orm = await MikroORM.init({ entities: [Blog, Post], ...(database as object) });
  await orm.schema.createSchema();
  let count = 0;
  (orm.em.getConnection() as any).getKnex().on('query', () => count++);
  const em = orm.em.fork();

  return sampleStore<Blog>(
    {
      async save(input) {
        const blogs = input.map(({ name, titles }) => {
          const blog = Object.assign(new Blog(), { name });
          blog.posts.add(titles.map((title) => Object.assign(new Post(), { title })));
          return blog;
        });
        await orm.em.fork().persist(blogs).flush();
        return blogs;
      },
      load: () => em.find(Blog, {}, { populate: ['posts'], strategy: 'select-in' }),
      saveEdits: () => em.flush(),
      remove: (blogs) => em.remove(blogs).flush(),
      statementCount: () => count,
      async countPosts(where) {
        const table = url ? `${BENCH_SCHEMA}.post` : 'post';
        return Number(
          (await em.getConnection().execute(`SELECT count(*) AS n FROM ${table} WHERE ${where}`))[0]!.n,
        );
      },
    },
    options,
  );
}
