import Database from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import { buildModel } from 'relata';
import { Store } from 'relata/store';
import { Blog, Post, Tag } from './classes';
import { reflection } from './reflection';

async function main(): Promise<void> {
  const model = buildModel({ entities: [Blog], reflection });
  console.log(model.toDebugString());

  const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(':memory:') }) });
  const store = new Store({ model, db, dialect: 'sqlite' });
  await store.createSchema();

  const blog = new Blog('https://example.com');
  const post = new Post('Hello');
  post.tags.add(new Tag('news'));
  blog.posts.push(post);
  const session = store.session();
  session.add(blog);
  await session.save();

  for (const { title, state, tags } of await store.session().findMany(Post, { include: ['tags'] })) {
    console.log(`\n${title} (${state}): ${[...tags].map(({ id }) => id).join(', ')}`);
  }
}

void main();
