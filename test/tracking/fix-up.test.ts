import { buildModel, Key, Navigation, Property, Required, type Ref } from 'relata';
import { Tracker } from 'relata/store';
import { Author, Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { modelOf } from '../support/models';
import { errorOf, idsOf, make } from '../support/objects';

function attached() {
  const graph = twoBlogs();
  const tracker = new Tracker(blogging);
  tracker.attach(graph.blogs);
  const preview = () => tracker.preview().map(({ description }) => description);
  return { ...graph, tracker, preview, post: graph.posts[0] };
}

type Graph = ReturnType<typeof attached>;

test('attaching a graph fills in foreign keys and inverses, and leaves nothing to save', () => {
  const { post, first, author, tags, preview } = attached();
  expect(post).toMatchObject({ blogId: 1, authorId: 1 });
  expect(post.blog).toBe(first);
  expect([idsOf(author.posts), idsOf(tags[0].posts)]).toEqual([[1], [1]]);
  expect(preview()).toEqual([]);
});

describe.each<[string, (graph: Graph) => unknown]>([
  ['its foreign key', ({ post }) => (post.blogId = 2)],
  ['its reference', ({ post, second }) => (post.blog = second)],
  ['the new collection alone', ({ post, second }) => second.posts.push(post)],
  ['both collections', ({ first, second }) => second.posts.push(first.posts.shift()!)],
  ['key and reference that agree', ({ post, second }) => Object.assign(post, { blog: second, blogId: 2 })],
  ['its key, with the reference cleared', ({ post }) => Object.assign(post, { blog: null, blogId: 2 })],
])('a dependent moved by %s', (_, move) => {
  test('has key, reference and both collections in step', () => {
    const graph = attached();
    move(graph);
    graph.tracker.detectChanges();
    expect(graph.post.blogId).toBe(2);
    expect(graph.post.blog).toBe(graph.second);
    expect([idsOf(graph.first.posts), idsOf(graph.second.posts)]).toEqual([[2], [3, 1]]);
    expect(graph.preview()).toEqual(['Post 1 will be updated, because it moves to Blog 2.']);
  });
});

test('a key and a reference that disagree are refused until one is undone', () => {
  const { tracker, post, second, preview } = attached();
  Object.assign(post, { blog: second, blogId: 7 });
  for (let attempt = 0; attempt < 2; attempt++) {
    expect(errorOf(() => tracker.detectChanges())).toMatchObject({
      name: 'RelationshipError',
      code: 'conflicting-edits',
      message: expect.stringContaining('Post.blogId is 7, but its blog is Blog 2'),
    });
  }
  post.blogId = 1;
  expect(preview()).toEqual(['Post 1 will be updated, because it moves to Blog 2.']);
});

test('a dependent in two new collections is refused', () => {
  const { tracker, first, second } = attached();
  const post = make(Post);
  first.posts.push(post);
  second.posts.push(post);
  expect(() => tracker.detectChanges()).toThrow(
    'it is in the posts of Blog 1, and it is in the posts of Blog 2',
  );
});

test('a key to a row that is not tracked clears the reference, and connects when the row arrives', () => {
  const { tracker, post, first } = attached();
  post.blogId = 9;
  tracker.detectChanges();
  expect([post.blog, idsOf(first.posts)]).toEqual([null, [2]]);
  const ninth = make(Blog, { id: 9 });
  tracker.attach(ninth);
  expect([post.blog === ninth, idsOf(ninth.posts)]).toEqual([true, [1]]);
});

test('a child that leaves one parent is moved, not deleted, whatever is read before it joins another', () => {
  const { tracker, post, first, second, preview } = attached();
  first.posts.shift();
  expect(tracker.entry(post).state).toBe('unchanged');
  expect(preview()).toContain(
    'Post 1 will be deleted, because it no longer has its Blog and Post.blog cascades.',
  );
  expect(tracker.entry(post).state).toBe('modified');
  second.posts.push(post);
  expect(preview()).toEqual(['Post 1 will be updated, because it moves to Blog 2.']);
  expect(idsOf(post.tags)).toEqual([1, 2]);
});

test('a new object that was seen in a collection and taken out again is not inserted', () => {
  const { tracker, post, preview } = attached();
  post.tags.push(make(Tag));
  post.author = make(Author);
  tracker.detectChanges();
  post.tags.pop();
  post.author = null;
  expect(preview()).toEqual([
    'Post 1 will be updated, because it no longer has its Author and Post.author is optional.',
  ]);
});

test('a missing collection says nothing, and is made again with all that it should hold', () => {
  const { first, posts, preview } = attached();
  first.posts = undefined as never;
  expect(preview()).toEqual([]);
  posts[2].blog = first;
  preview();
  expect(idsOf(first.posts)).toEqual([1, 2, 3]);
});

test("a new principal's key reaches its dependents whenever it is set", () => {
  const tracker = new Tracker(blogging);
  const blog = make(Blog, { posts: [make(Post)] });
  tracker.add(blog);
  tracker.detectChanges();
  for (const id of [5, 6]) {
    blog.id = id;
    tracker.detectChanges();
    expect(blog.posts[0]!.blogId).toBe(id);
  }
});

test("a class's placeholder for a foreign key yields to a navigation", () => {
  const { tracker, first } = attached();
  const post = make(Post, { blogId: 0, blog: first });
  tracker.add(post);
  tracker.detectChanges();
  expect(post.blogId).toBe(1);
});

describe('a skip navigation', () => {
  test('keeps its inverse in step, with one join row for a link made from both ends', () => {
    const { posts, tags, preview } = attached();
    posts[1].tags.push(tags[0]);
    tags[0].posts.add(posts[1]);
    tags[1].posts.delete(posts[0]);
    expect(preview()).toEqual([
      'The new PostTag (2, 1) will be inserted, because Tag 1 is in the tags of Post 2.',
      'PostTag (1, 2) will be deleted, because the pair that it joins was taken out of Tag.posts.',
    ]);
    expect(idsOf(posts[0].tags)).toEqual([1]);
  });

  test('keeps the join row of a pair that is unlinked and linked again', () => {
    const { tracker, post, tags, preview } = attached();
    post.tags.pop();
    tracker.detectChanges();
    expect(tags[1].posts.size).toBe(0);
    tags[1].posts.add(post);
    expect([preview(), idsOf(post.tags)]).toEqual([[], [1, 2]]);
  });
});

describe('a navigation behind a getter', () => {
  class Item {
    @Key() id!: number;
    @Navigation(() => Basket) basket?: Ref<Basket>;
  }
  class Basket {
    @Key() id!: number;
    private readonly held: Item[] = [];
    @Navigation(() => [Item]) get items(): readonly Item[] {
      return [...this.held];
    }
  }

  test('is edited through its field', () => {
    const model = buildModel({
      configure: (builder) => builder.entity(Basket).navigation('items').hasField('held'),
    });
    const basket = make(Basket, { id: 1 });
    new Tracker(model).attach(make(Item, { id: 1, basket }));
    expect(idsOf(basket.items)).toEqual([1]);
  });

  test('is refused if it has no field and hands out copies', () => {
    const item = make(Item, { id: 1, basket: make(Basket, { id: 1 }) });
    expect(errorOf(() => new Tracker(modelOf(Basket)).attach(item))).toMatchObject({
      code: 'read-only-navigation',
      message: expect.stringContaining("navigation('items').hasField"),
    });
  });
});

describe('two foreign keys that share a property', () => {
  class Project {
    @Key() tenantId!: number;
    @Key() id!: number;
  }
  class Worker {
    @Key() tenantId!: number;
    @Key() id!: number;
  }
  class Job {
    @Key() id!: number;
    @Required() tenantId!: number;
    @Property() projectId?: number;
    @Property() workerId?: number;
    @Navigation(() => Project) project?: Project;
    @Navigation(() => Worker) worker?: Worker;
  }
  const model = buildModel({
    configure(builder) {
      builder.entity(Job).hasOne('project').withMany().hasForeignKey('tenantId', 'projectId');
      builder.entity(Job).hasOne('worker').withMany().hasForeignKey('tenantId', 'workerId');
    },
  });
  const jobOf = (workersTenant: number) =>
    make(Job, {
      id: 1,
      project: make(Project, { tenantId: 1, id: 2 }),
      worker: make(Worker, { tenantId: workersTenant, id: 3 }),
    });

  test('are severed one at a time', () => {
    const [tracker, job] = [new Tracker(model), jobOf(1)];
    tracker.attach(job);
    job.project = undefined;
    tracker.detectChanges();
    expect(job).toMatchObject({ tenantId: 1, projectId: null, workerId: 3, worker: { id: 3 } });
  });

  test('must agree on it', () => {
    const tracker = new Tracker(model);
    tracker.add(jobOf(2));
    expect(errorOf(() => tracker.preview()).code).toBe('conflicting-edits');
  });
});

describe('a long collection that is filled one attach at a time', () => {
  function filled() {
    const [tracker, blog] = [new Tracker(blogging), make(Blog, { id: 1 })];
    for (let id = 1; id <= 200; id++) tracker.attach(make(Post, { id, blog }));
    return { tracker, blog };
  }

  test('holds each object once, also if the user has put it there first', () => {
    const { tracker, blog } = filled();
    const [pushed, inserted] = [make(Post, { id: 201, blog }), make(Post, { id: 202, blog })];
    blog.posts.push(pushed);
    tracker.attach(pushed);
    blog.posts.unshift(inserted);
    tracker.attach(inserted);
    expect([blog.posts.length, tracker.preview()]).toEqual([202, []]);
  });

  test('holds an object once after the user has written it over another', () => {
    const { tracker, blog } = filled();
    tracker.attach((blog.posts[5] = make(Post, { id: 201, blog })));
    expect(tracker.preview()).toMatchObject([{ kind: 'delete', entity: { id: 6 } }]);
    expect(idsOf(blog.posts).filter((id) => id === 201)).toEqual([201]);
  });
});

describe("a foreign key's setter that runs a fix-up of its own", () => {
  let onNextSet: (() => void) | undefined;
  class Shelf {
    @Key() id!: number;
    @Navigation(() => [Box]) boxes: Box[] = [];
  }
  class Box {
    @Key() id!: number;
    @Navigation(() => Shelf) shelf?: Ref<Shelf> | null;
    #shelfId: number | null | undefined;

    @Property({ type: 'int' })
    get shelfId() {
      return this.#shelfId;
    }
    set shelfId(value) {
      this.#shelfId = value;
      const action = onNextSet;
      onNextSet = undefined;
      action?.();
    }
  }
  const model = buildModel({ entities: [Shelf] });

  test('connects a new dependent once', () => {
    const [tracker, shelf, box] = [new Tracker(model), make(Shelf, { id: 1 }), make(Box, { id: 1 })];
    tracker.attach(shelf);
    shelf.boxes.push(box);
    onNextSet = () => tracker.detectChanges();
    tracker.acceptChanges();
    expect(box.shelfId).toBe(1);
    shelf.boxes.pop();
    tracker.detectChanges();
    expect([box.shelfId, shelf.boxes]).toEqual([null, []]);
  });

  test('may take away a sibling that has not been given the key yet', () => {
    const boxes = [new Box(), new Box(), new Box()];
    const [tracker, shelf] = [new Tracker(model), make(Shelf, { boxes: [...boxes] })];
    tracker.add(shelf, boxes);
    tracker.detectChanges();
    shelf.id = 1;
    onNextSet = () => {
      boxes[1]!.shelf = null;
      tracker.detectChanges();
    };
    tracker.detectChanges();
    expect(boxes.map(({ shelfId }) => shelfId)).toEqual([1, null, 1]);
  });
});
