import { buildModel, Index, Key, Navigation, Property, Required, type Ref } from 'relata';
import { Tracker } from 'relata/store';
import { Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { modelOf } from '../support/models';
import { errorOf, make } from '../support/objects';

test('an entity goes from detached through added, unchanged, modified and deleted to detached', () => {
  const tracker = new Tracker(blogging);
  const blog = make(Blog, { id: 1 });
  const entry = tracker.entry(blog);
  const steps = [
    () => {},
    () => tracker.add(blog),
    () => tracker.acceptChanges(),
    () => (blog.name = 'new'),
    () => tracker.remove(blog),
    () => tracker.acceptChanges(),
  ];
  const states = steps.map((step) => {
    step();
    return entry.state;
  });
  expect(states).toEqual(['detached', 'added', 'unchanged', 'modified', 'deleted', 'detached']);
});

test('an edit that is undone is no change, and add undoes remove', () => {
  const tracker = new Tracker(blogging);
  const { first } = twoBlogs();
  tracker.attach(first);
  first.name = 'other';
  first.name = 'first';
  tracker.remove(first);
  tracker.add(first);
  expect([tracker.entry(first).state, tracker.preview()]).toEqual(['unchanged', []]);
});

test('an edit inside a Date, a JSON value or bytes is a change', () => {
  class Sample {
    @Key() id = 1;
    @Property() at: Date = new Date(0);
    @Property({ type: 'json' }) data = { list: [1] };
    @Property({ type: 'binary' }) bytes = new Uint8Array(2);
  }
  const tracker = new Tracker(modelOf(Sample));
  const sample = new Sample();
  tracker.attach(sample);
  sample.at.setTime(1);
  sample.data.list.push(2);
  sample.bytes[0] = 1;
  expect(tracker.preview()).toMatchObject([{ kind: 'update', properties: ['at', 'data', 'bytes'] }]);
});

test('a removed new entity is not inserted, though a collection still holds it', () => {
  const tracker = new Tracker(blogging);
  const post = make(Post);
  const blog = make(Blog, { id: 1, posts: [post] });
  tracker.add(blog);
  tracker.remove(post);
  expect(tracker.entry(post).state).toBe('detached');
  expect(tracker.preview().map(({ entity }) => entity)).toEqual([blog]);
  tracker.acceptChanges();
  expect(blog.posts).toEqual([]);
});

test('attach takes what has a key to exist, and what has none to be new', () => {
  const tracker = new Tracker(blogging);
  const blog = make(Blog, { id: 1, posts: [make(Post, { id: 1 }), make(Post)] });
  tracker.attach(blog);
  expect(blog.posts.map((post) => tracker.entry(post).state)).toEqual(['unchanged', 'added']);
});

test('an object that add led to can be attached afterwards, and a new link to it is still inserted', () => {
  const tracker = new Tracker(blogging);
  const post = make(Post, { blog: make(Blog, { id: 1 }), tags: [make(Tag, { id: 1 })] });
  tracker.add(post);
  tracker.attach(post.blog, post.tags);
  expect(tracker.preview().map(({ kind, entityType }) => `${kind} ${entityType.name}`)).toEqual([
    'insert Post',
    'insert PostTag',
  ]);
});

test('an attach that is refused tracks nothing, and works once it is corrected', () => {
  const tracker = new Tracker(blogging);
  const post = make(Post, { id: 1, blogId: 2, blog: make(Blog, { id: 1 }) });
  expect(errorOf(() => tracker.attach(post)).code).toBe('conflicting-edits');
  expect(tracker.entry(post).state).toBe('detached');
  post.blogId = 1;
  tracker.attach(post);
  expect([tracker.entry(post).state, tracker.preview()]).toEqual(['unchanged', []]);
});

test('the preview gives every row with its reason, in the order of saving', () => {
  const tracker = new Tracker(blogging);
  const { blogs, first, second, posts, author } = twoBlogs();
  tracker.attach(blogs);
  tracker.remove(second, author);
  first.posts.push(make(Post));
  posts[1].title = 'edited';
  expect(tracker.preview().map(({ description }) => description)).toEqual([
    'A new Post will be inserted, because it is in the posts of Blog 1.',
    'Post 2 will be updated, because its title changed.',
    'Post 1 will be updated, because Author 1 is being deleted and Post.author is set to null (ClientSetNull).',
    'Post 3 will be deleted, because Blog 2 is being deleted and Post.blog cascades.',
    'Blog 2 will be deleted, because it was removed.',
    'Author 1 will be deleted, because it was removed.',
  ]);
  expect(posts[0].authorId).toBe(1);
});

describe('shadow properties', () => {
  class Folder {
    @Key() id!: number;
  }
  class Note {
    @Key() id!: number;
    folderId?: number;
    @Navigation(() => Folder) folder?: Ref<Folder>;
  }
  const model = modelOf(Note);

  test('are read and written through the entry', () => {
    const tracker = new Tracker(model);
    const [note, other] = [make(Note, { id: 1, folder: make(Folder, { id: 1 }) }), make(Folder, { id: 2 })];
    tracker.attach(note, other);
    expect(tracker.entry(note).get('folderId')).toBe(1);
    tracker.entry(note).set('folderId', 2);
    tracker.detectChanges();
    expect(note.folder).toBe(other);
    expect(() => tracker.entry(note).get('folderID')).toThrow("Did you mean 'folderId'?");
    expect(errorOf(() => tracker.entry(new Note()).get('folderId')).code).toBe('not-tracked');
  });

  test('never hide the value of an undecorated member of their name', () => {
    const tracker = new Tracker(model);
    tracker.add(make(Note, { folderId: 3 }));
    expect(errorOf(() => tracker.preview())).toMatchObject({
      code: 'undecorated-member',
      message: expect.stringContaining('Decorate it: @Property() folderId'),
    });
  });
});

describe('keys', () => {
  test('a changed key is refused until it is changed back', () => {
    const tracker = new Tracker(blogging);
    const { first } = twoBlogs();
    tracker.attach(first);
    first.id = 8;
    expect(errorOf(() => tracker.detectChanges())).toMatchObject({
      name: 'TrackingError',
      code: 'changed-key',
      message: expect.stringContaining('Blog.id was changed from 1 to 8'),
    });
    first.id = 1;
    expect(tracker.preview()).toEqual([]);
  });

  test.each(['add', 'attach'] as const)(
    '%s refuses a second object for a key, and tracks none of its graph',
    (call) => {
      const tracker = new Tracker(blogging);
      tracker.attach(make(Blog, { id: 1 }));
      const twin = make(Blog, { id: 1, posts: [make(Post)] });
      expect(errorOf(() => tracker[call](twin)).code).toBe('duplicate-key');
      expect([tracker.entry(twin.posts[0]!).state, tracker.preview()]).toEqual(['detached', []]);
    },
  );

  test('a second object for a key is found in a collection too', () => {
    const tracker = new Tracker(blogging);
    const { first } = twoBlogs();
    tracker.attach(first);
    first.posts.push(make(Post, { id: 2 }));
    expect(() => tracker.preview()).toThrow('Two different objects have the key Post.id = 2.');
  });

  test('an entity with no key cannot be attached, removed or taken as saved', () => {
    const tracker = new Tracker(blogging);
    expect(errorOf(() => tracker.attach(new Blog())).code).toBe('missing-key');
    expect(errorOf(() => tracker.remove(new Blog())).code).toBe('missing-key');
    tracker.add(new Blog());
    expect(errorOf(() => tracker.acceptChanges()).code).toBe('missing-key');
  });

  test('a row whose key contains its foreign key cannot move', () => {
    const model = buildModel({ configure: (builder) => builder.entity(Post).hasKey('blogId', 'id') });
    const tracker = new Tracker(model);
    const { blogs, first, second, posts } = twoBlogs();
    tracker.attach(blogs);
    tracker.remove(first);
    for (const blog of [second, make(Blog, { id: 1 })]) {
      posts[1].blog = blog;
      expect(errorOf(() => tracker.preview())).toMatchObject({
        name: 'RelationshipError',
        code: 'identifying-move',
      });
    }
  });
});

test.each([
  ['a plain object', { id: 1 }, 'but got a plain object'],
  ['null', null, 'but got null'],
  ['an instance of another class', new Map(), 'but got an instance of Map'],
  [
    'a literal in a collection',
    make(Blog, { posts: [{ id: 1 } as Post] }),
    'Blog.posts holds a plain object',
  ],
  ['an entity of the wrong class', make(Blog, { posts: [new Blog() as never] }), 'holds an instance of Blog'],
  ['text for a collection', make(Blog, { posts: 'abc' as never }), 'Give it an array or a Set'],
])('%s is not tracked', (_, value, text) => {
  expect(errorOf(() => new Tracker(blogging).add(value as object))).toMatchObject({
    code: 'not-an-entity',
    message: expect.stringContaining(text),
  });
});

test('unique texts that are only similar do not make a cycle', () => {
  @Index(['code'], { unique: true })
  class Gate {
    @Key() id!: number;
    @Required() code!: string;
  }
  const tracker = new Tracker(modelOf(Gate));
  const [first, second] = [make(Gate, { id: 1, code: 'a' }), make(Gate, { id: 2, code: 'b' })];
  tracker.attach(first, second);
  [first.code, second.code] = ['B', 'A'];
  expect(tracker.preview()).toHaveLength(2);
});
