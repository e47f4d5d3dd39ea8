// Deletes a blog that has one post, under each delete behaviour, and prints what happened to the post.
import Database from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import { buildModel, DeleteBehavior, Key, ModelError, Navigation, Property, type Ref } from 'relata';
import { Store } from 'relata/store';

class Blog {
  @Key() id!: number;
  @Navigation(() => [Post]) posts: Post[] = [];
}

class Post {
  @Key() id!: number;
  @Property() blogId?: number;
  @Navigation(() => Blog) blog?: Ref<Blog>;
}

async function openStore(behavior: DeleteBehavior, isRequired: boolean): Promise<Store> {
  const model = buildModel({
    entities: [Blog],
    configure(builder) {
      builder.entity(Blog).hasData({ id: 1 });
      builder.entity(Post).hasData({ id: 1, blogId: 1 });
      builder.entity(Post).hasOne('blog').withMany('posts').isRequired(isRequired).onDelete(behavior);
    },
  });
  const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(':memory:') }) });
  const store = new Store({ model, db, dialect: 'sqlite' });
  await store.createSchema();
  return store;
}

async function fateOfPost(behavior: DeleteBehavior, isRequired: boolean, isLoaded: boolean): Promise<string> {
  try {
    const store = await openStore(behavior, isRequired);
    const session = store.session();
    const blog = await session.find(Blog, 1, { include: isLoaded ? ['posts'] : [] });
    session.remove(blog!);
    await session.save();
    return (await store.session().find(Post, 1)) ? 'key set to null' : 'deleted';
  } catch (error) {
    return error instanceof ModelError ? 'not allowed' : `\`${(error as Error).name}\``;
  }
}

async function main(): Promise<void> {
  console.log(
    '| behaviour | required, loaded | required, not loaded | optional, loaded | optional, not loaded |',
  );
  console.log('| --- | --- | --- | --- | --- |');
  for (const behavior of Object.values(DeleteBehavior)) {
    const cells = [`\`${behavior}\``];
    for (const isRequired of [true, false]) {
      for (const isLoaded of [true, false]) cells.push(await fateOfPost(behavior, isRequired, isLoaded));
    }
    console.log(`| ${cells.join(' | ')} |`);
  }
}

void main();
