// Never run. Each @ts-expect-error line must fail to compile, and every other line must compile.
import type { Json, Uuid } from 'relata';
import {
  includeFor,
  queryFilter,
  type FindManyOptions,
  type ReadOptions,
  type Session,
  type Where,
} from 'relata/store';

class Address {
  city!: string;
  street?: string;
  label() {
    return this.city;
  }
}
export class User {
  id!: number;
  name!: string;
  token!: Uuid;
  address!: Address;
  articles: Article[] = [];
}
export class Article {
  id!: number;
  title!: string;
  summary?: string;
  createdAt!: Date;
  settings!: Json<{ theme: string }>;
  words!: string[];
  author!: User;
  editor?: User | null;
  comments: Comment[] = [];
  labels = new Set<Label>();
  publish() {}
}
class Video extends Article {
  director!: User;
}
class Comment {
  id!: number;
  hidden!: boolean;
  author!: User;
}
class Label {
  code!: string;
  articles: Article[] = [];
}

type Equal<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
/** Compiles only if the rows have exactly the expected type. */
declare function rowsAre<Expected>(): <Row>(
  rows: Row[],
  ...mismatch: Equal<Row, Expected> extends true ? [] : [Row]
) => void;

export async function filters(session: Session, user: User) {
  const articles: Article[] = await session.findMany(Article, {
    where: {
      author: { name: 'Ada', address: { city: { startsWith: 'L', ignoreCase: true } } },
      editor: null,
      labels: { some: { code: { in: ['ts', 'sql'] } }, none: {} },
      settings: { eq: { theme: 'dark' } },
      $or: [{ title: { contains: '50%' } }, { summary: null }, { author: user }, { editor: { ne: null } }],
      $not: { comments: { every: { hidden: true } } },
    },
    orderBy: [{ comments: { count: 'desc' } }, { author: { address: { city: 'asc nulls last' } } }],
    include: {
      author: true,
      comments: { where: { hidden: false }, orderBy: { id: 'desc' }, limit: 3, include: { author: true } },
      ...includeFor(Video, { director: true }),
    },
    limit: '20',
    allow: ['title', 'author.address.city'],
  });
  const next: Article | undefined = await session.findOne(Article, { after: articles.at(-1) });
  const count: number = await session.count(Article, { where: { author: { articles: { some: {} } } } });
  await session.load(articles, 'author.articles', { comments: { limit: count } });
  await session.merge(Article, { id: next?.id }, { include: { comments: { include: { author: true } } } });
  queryFilter(Article, { author: { id: 1 } });
}

export function generic<T extends object>(
  session: Session,
  type: new () => T,
  where: Where<T>,
  options: FindManyOptions<T>,
) {
  const all: Promise<T[]>[] = [
    session.findMany(type, { where }),
    session.findMany(type, options),
    session.findMany<T>(type),
  ];
  return [...all, session.read(type, { where }), session.count(type, { where })];
}

export async function results(
  session: Session,
  isWanted: boolean,
  paths: string[],
  fromRequest: ReadOptions<User>,
) {
  rowsAre<{
    id: number;
    title: string;
    summary: string | null;
    createdAt: Date;
    settings: Json<{ theme: string }>;
    words: string[];
  }>()(await session.read(Article));
  rowsAre<{ id: number; title: string }>()(
    await session.read(Article, { select: ['id', 'title'], where: { id: 1 } }),
  );
  rowsAre<{
    id: number;
    author: { name: string };
    editor: { id: number; $count: { articles: number } } | null;
    comments: { id: number; hidden: boolean }[];
    labels: { code: string }[];
    $count: { comments: number; labels: number };
  }>()(
    await session.read(Article, {
      select: ['id'],
      include: {
        author: { select: ['name'] },
        editor: { select: ['id'], count: { articles: true } },
        comments: { limit: 1 },
        labels: true,
      },
      count: { comments: { where: { hidden: false } }, labels: true },
    }),
  );
  rowsAre<{ id: number; address: { city: string; street?: string | null } }>()(
    await session.read(User, { select: ['id', 'address'] }),
  );
  rowsAre<{ address: { city: string } }>()(
    await session.read(User, { select: [], include: { address: { select: ['city'] } } }),
  );
  rowsAre<{ title: string; author: { name: string } }>()(
    await session.read(Article, { allow: ['title', 'author.name'], include: ['author'] }),
  );
  rowsAre<{ id: number; labels?: { code: string }[] }>()(
    await session.read(Article, { select: ['id'], include: { labels: isWanted, author: false } }),
  );
  rowsAre<{ id: number; director?: { name: string } }>()(
    await session.read(Article, {
      select: ['id'],
      include: includeFor(Video, { director: { select: ['name'] } }),
    }),
  );
  rowsAre<{ id?: number; hidden?: boolean }>()(await session.read(Comment, { allow: paths }));
  const [requested] = await session.read(User, { ...fromRequest, allow: ['name', 'articles.title'] });
  const titles: (string | undefined)[] | undefined = requested!.articles?.map(({ title }) => title);
  const [untyped] = await session.read(User, JSON.parse('{}'));
  const name: string | undefined = untyped!.name;
  const [byPath] = await session.read(Article, { include: ['comments.author'] });
  const nested: string = byPath!.comments[0]!.author.name;
  for await (const row of session.stream(Article, { select: ['title'] })) rowsAre<{ title: string }>()([row]);
  return [titles, name, nested];
}

export async function uncertainResults(
  session: Session,
  flag: boolean,
  name: 'id' | 'hidden',
  paths: ('labels' | 'comments')[],
  nested: 'author' | 'author.articles',
) {
  type Labels = { code: string }[];
  type Comments = { id: number; hidden: boolean }[];
  rowsAre<{ labels?: Labels; comments?: Comments }>()(
    await session.read(Article, { select: [], include: paths }),
  );
  rowsAre<{ labels: Labels; comments?: Comments }>()(
    await session.read(Article, { select: [], include: [...paths, 'labels'] }),
  );
  rowsAre<{ labels: Labels; comments?: Comments }>()(
    await session.read(Article, {
      select: [],
      include: flag ? (['labels'] as const) : (['comments', 'labels'] as const),
    }),
  );
  rowsAre<{ labels?: Labels }>()(
    await session.read(Article, { select: [], include: flag ? ['labels'] : undefined }),
  );
  rowsAre<{ labels?: Labels; comments?: Comments }>()(
    await session.read(Article, { select: [], include: flag ? { labels: true } : { comments: true } }),
  );
  rowsAre<{ id?: number; hidden?: boolean }>()(await session.read(Comment, { select: [name] }));
  rowsAre<{ id?: number; hidden?: boolean }>()(await session.read(Comment, { allow: [name] }));
  rowsAre<{ id: number; hidden?: boolean }>()(
    await session.read(Comment, { select: flag ? (['id'] as const) : (['id', 'hidden'] as const) }),
  );
  rowsAre<{ comments: { id?: number; hidden?: boolean }[] }>()(
    await session.read(Article, { select: [], include: { comments: { select: [name] } } }),
  );
  const [comment] = await session.read(Comment, { include: [nested] });
  // @ts-expect-error The path may end at the author.
  void [comment!.author.name, comment!.author.articles.length];
  const [allowed] = await session.read(Comment, { include: ['author'], allow: ['id', 'author'] });
  // @ts-expect-error Nothing beneath the author is allowed.
  void allowed!.author.name;
  // @ts-expect-error Nothing at all is allowed.
  void (await session.read(Comment, { allow: [] }))[0]!.id;
}

export async function mistaken(session: Session) {
  // @ts-expect-error A misspelt name under a reference.
  await session.findMany(Article, { where: { author: { id: 1, nmae: 'x' } } });
  // @ts-expect-error A collection with no quantifier.
  await session.findMany(Article, { where: { comments: { hidden: true } } });
  // @ts-expect-error A collection with an empty filter.
  await session.findMany(Article, { where: { comments: {} } });
  // @ts-expect-error A collection compared with null.
  await session.findMany(Article, { where: { comments: null } });
  // @ts-expect-error A quantifier on a reference.
  await session.findMany(Article, { where: { author: { some: {} } } });
  // @ts-expect-error A range on a reference.
  await session.findMany(Article, { where: { author: { gt: new User() } } });
  // @ts-expect-error A text test on a number.
  await session.findMany(Article, { where: { id: { contains: '1' } } });
  // @ts-expect-error A text test on a UUID.
  await session.findMany(User, { where: { token: { contains: '1' } } });
  // @ts-expect-error A filter inside JSON.
  await session.findMany(Article, { where: { settings: { theme: 'dark' } } });
  // @ts-expect-error A misspelt name in a list.
  await session.count(Article, { where: { $or: [{ titel: 'x' }] } });
  // @ts-expect-error A direction for a reference.
  await session.findMany(Article, { orderBy: { author: 'asc' } });
  // @ts-expect-error An order through a collection.
  await session.findMany(Article, { orderBy: { comments: { id: 'asc' } } });
  // @ts-expect-error A property in an include tree.
  await session.findMany(Article, { include: { title: true } });
  // @ts-expect-error A limit on a reference.
  await session.findMany(Article, { include: { author: { limit: 1 } } });
  // @ts-expect-error Entities are loaded whole.
  await session.findMany(Article, { include: { comments: { select: ['id'] } } });
  // @ts-expect-error A filter in a merge.
  await session.merge(Article, {}, { include: { comments: { limit: 1 } } });
  // @ts-expect-error A misspelt allowed path.
  await session.findMany(Article, { allow: ['title', 'author.nmae'] });
  // @ts-expect-error A misspelt option beside a sound one.
  await session.read(Article, { select: ['id'], limt: 1 });
  // @ts-expect-error A misspelt name, deep in the tree.
  await session.read(Article, { include: { comments: { where: { id: 1, hiden: true } } } });
  // @ts-expect-error A misspelt path.
  await session.read(Article, { include: ['comments.autor'] });
  // @ts-expect-error A navigation in select.
  await session.read(Article, { select: ['author'] });
  // @ts-expect-error A method in select.
  await session.read(Article, { select: ['publish'] });
  // @ts-expect-error A count of a reference.
  await session.read(Article, { count: { author: true } });
  // @ts-expect-error A count where there is no collection.
  await session.read(Comment, { count: { author: true } });
  // @ts-expect-error A navigation that the subclass does not have.
  includeFor(Video, { producer: true });
  // @ts-expect-error A misspelt name in a query filter.
  queryFilter(Article, { titel: 'x' });
}
