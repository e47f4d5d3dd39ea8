import { TestDatabase } from '../support/databases';
import { make, rejectionOf, times } from '../support/objects';
import { Author, collect, model, openBlog, Post, refusal, Tag } from './blogging';

async function expectRefusal(call: 'read' | 'findMany', options: object, text: string) {
  const database = await TestDatabase.create('sqlite');
  const session = database.storeFor(model).session();
  const query = call === 'read' ? session.read(Post, options) : session.findMany(Post, options);
  expect(await rejectionOf(query)).toMatchObject(refusal(text));
  expect(database.statements).toEqual([]);
}

test.each([
  [{ where: { author: undefined } }, 'not undefined'],
  [{ where: { author: new Author() } }, 'Save it first'],
  [{ where: { author: make(Tag, { id: 1 }) } }, 'an instance of another class'],
  [{ where: { author: { nmae: 'x' } } }, "Did you mean 'name'?"],
  [{ where: { author: [] } }, 'must be an object'],
  [{ where: { tags: { id: 1 } } }, 'Write { some: filter }'],
  [{ where: { tags: {} } }, 'is empty'],
  [{ where: { tags: null } }, 'cannot be null'],
  [{ where: { tags: { some: undefined } } }, 'must be an object'],
  [{ where: { $or: { id: 1 } } }, 'must be an array of filters'],
  [{ where: { $or: [undefined] } }, 'must be an object'],
  [{ where: { $not: null } }, 'must be an object'],
  [{ where: { id: { contains: '1' } } }, 'Post.id is of the type int'],
  [{ where: { title: { contains: null } } }, 'must be a string'],
  [{ where: { title: { ne: 'x', ignoreCase: true } } }, 'works only beside'],
  [{ where: { title: { eq: 'x', ignoreCase: 1 } } }, 'must be true or false'],
  [{ orderBy: { comments: 'asc' } }, "{ count: 'asc' }"],
  [{ orderBy: { author: 'asc' } }, 'must be an object'],
  [{ orderBy: { rating: 'asc nulls' } }, "must be 'asc' or 'desc'"],
  [{ limit: '' }, 'must be a whole number'],
  [{ limit: '1.5' }, 'must be a whole number'],
  [{ include: { author: { limit: 1 } } }, 'it is a reference'],
  [{ include: { author: null } }, 'must be true, false or an object'],
  [{ include: { comments: { take: 1 } } }, "no option called 'take'"],
  [{ include: JSON.parse('{"__proto__":true}') }, 'not a navigation'],
  [{ select: ['author'] }, 'name it in include'],
  [{ select: 'id' }, 'must be an array'],
  [{ count: { author: true } }, 'Only a collection'],
  [{ count: { tags: { limit: 1 } } }, "no option called 'limit'"],
  [{ after: { id: 1 }, offset: 1 }, 'beside offset'],
  [{ after: { id: 1, rating: 1 }, orderBy: { rating: 'asc' } }, 'it may be null'],
  [{ after: { id: 1 }, orderBy: { author: { name: 'asc' } } }, 'in another row'],
  [{ after: { id: 1 }, orderBy: { tags: { count: 'asc' } } }, 'it is a count'],
  [{ after: { title: 'x' }, orderBy: { title: 'asc' } }, "no value for 'id'"],
  [{ after: { id: { gt: 1 } } }, 'must be a whole number'],
  [{ allow: ['author.nmae'] }, "Did you mean 'name'?"],
  [{ allow: 'title' }, 'must be an array'],
])('%j is refused before any SQL', (options, text) => expectRefusal('read', options, text));

test('an option of read is refused where entities are loaded', async () => {
  await expectRefusal('findMany', { include: { tags: { select: ['id'] } } }, 'an option of read()');
  const { session } = await openBlog('sqlite');
  const merging = session.merge(Post, { id: 1 }, { include: { tags: { limit: 1 } } as never });
  await expect(merging).rejects.toMatchObject(refusal('must see the whole collection'));
});

describe('limits', () => {
  const cyclic = (make: (self: object) => object) => {
    const self = {};
    return Object.assign(self, make(self));
  };
  const doubled = times(30, () => 0).reduce((inner: object) => ({ $or: [inner, inner] }), {});
  const tree = cyclic((self) => ({ tags: { include: { posts: { include: self } } } }));
  const wideTree = times(10, () => 0).reduce((include: object) => {
    const back = { include: { posts: { include } } };
    return { tags: back, author: back };
  }, {});

  test.each([
    ['32 levels', { where: cyclic(($not) => ({ $not })) }],
    ['32 levels', { where: cyclic((some) => ({ author: { posts: { some } } })) }],
    ['32 levels', { include: tree }],
    ['2,000 conditions', { where: doubled }],
    ['2,000 conditions', { where: { $or: times(2001, (id) => ({ id })) } }],
    ['2,000 conditions', { where: { $and: times(2001, () => ({ $or: [] })) } }],
    ['2,000 conditions', { orderBy: times(2001, () => ({})) }],
    ['100 filters and counts', { where: { $or: times(101, () => ({ author: {} })) } }],
    ['250,000 values', { where: { id: { in: new Array(1e9) } } }],
    ['250,000 values', { where: { $or: times(3, () => ({ id: { notIn: new Array(100_000).fill(1) } })) } }],
    ['500 include steps', { include: wideTree }],
  ])('more than %s are refused (%#)', (text, options) => expectRefusal('read', options, text));
});

describe('allow', () => {
  const allow = ['title', 'author.name', 'comments'];

  test.each([
    { where: { rating: 5 } },
    { where: { author: { passwordHash: { startsWith: 's' } } } },
    { where: { $not: { $or: [{ author: { id: 1 } }] } } },
    { where: { author: { in: [{ passwordHash: 'secret' }] } } },
    { where: { comments: { some: { id: 1 } } } },
    { orderBy: { author: { passwordHash: 'asc' } } },
    { orderBy: { tags: { count: 'asc' } } },
    { include: ['author.posts'] },
    { include: { comments: { where: { postId: 1 } } } },
    { include: { author: { select: ['passwordHash'] } } },
    { include: { author: { count: { posts: true } } } },
    { count: { comments: { where: { id: 1 } } } },
    { select: ['id'] },
  ])('refuses %j', (options) =>
    expectRefusal('read', { ...options, allow }, 'the allow option does not list'),
  );

  test('every query takes it, and its refusal does not show which members exist', async () => {
    const { session } = await openBlog('sqlite');
    const where = { author: { passwordHas: 'x' } } as object;
    const errors = await Promise.all(
      [
        session.findMany(Post, { where, allow }),
        session.findOne(Post, { where, allow }),
        session.count(Post, { where, allow }),
        collect(session.stream(Post, { where, allow })),
        session.find(Post, 1, { include: ['tags'], allow }),
      ].map(rejectionOf),
    );
    expect(errors).toMatchObject(times(5, () => refusal('does not list')));
    expect(errors.join()).not.toContain('passwordHash');
  });

  test('read and stream return only the listed properties', async () => {
    const { session } = await openBlog('sqlite');
    const options = {
      where: { author: { name: 'Ada' }, comments: { some: {} } },
      include: { author: true, comments: { limit: 1 } },
      count: { comments: true },
      limit: 1,
      allow: [...allow, 'author.address.city'],
    };
    const author = { name: 'Ada', address: { city: 'London' } };
    const expected = [{ title: 'one', author, comments: [{}], $count: { comments: 3 } }];
    expect([await session.read(Post, options), await collect(session.stream(Post, options))]).toEqual([
      expected,
      expected,
    ]);
  });
});

test('after needs the key in allow, unless it is an entity that the session has loaded', async () => {
  await expectRefusal('read', { after: { id: 1 }, allow: ['title'] }, 'after compares the key Post.id');
  const { session } = await openBlog('sqlite');
  const [first, ...rest] = await session.findMany(Post);
  expect(await session.findMany(Post, { after: first, allow: ['title'] })).toEqual(rest);
});
