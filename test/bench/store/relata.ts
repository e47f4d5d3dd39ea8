import { buildModel, Key, Navigation, Required, type Ref } from 'relata';
import { Store } from 'relata/store';
import { connect } from './connect';
import { sampleStore, type StoreOptions } from './steps';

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

const model = buildModel({ entities: [Blog] });

export async function openStore(url: string | undefined) {
  const connection = await connect(url);
  const store = new Store({
    model,
    db: connection.db,
    dialect: url ? 'postgres' : 'sqlite',
  });
  await store.createSchema();
  return { ...connection, store };
}

export async function sample(options: StoreOptions) {
  const { store, ...connection } = await openStore(options.url);
  const session = store.session();
  return sampleStore<Blog>(
    {
      ...connection,
      async save(input) {
        const blogs = input.map(({ name, titles }) =>
          Object.assign(new Blog(), {
            name,
            posts: titles.map((title) => Object.assign(new Post(), { title })),
          }),
        );
        const saving = store.session();
        saving.add(blogs);
        await saving.save();
        return blogs;
      },
      load: () => session.findMany(Blog, { include: ['posts'] }),
      saveEdits: () => session.save(),
      remove(blogs) {
        session.remove(blogs);
        return session.save();
      },
    },
    options,
  );
}
