import { buildModel, Key, Navigation, Owned, Property, Required } from 'relata';
import { openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

type Accessor = { get?(this: any, held: any): unknown; set?(this: any, value: any): unknown };

/** Puts a member behind accessors. `get` is given the value that `set` returned. */
function defineAccessor(target: { prototype: object }, name: string, { get, set }: Accessor) {
  const held = new WeakMap<object, unknown>();
  Object.defineProperty(target.prototype, name, {
    get() {
      return get ? get.call(this, held.get(this)) : held.get(this);
    },
    set(value) {
      held.set(this, value);
      if (set) held.set(this, set.call(this, value) ?? value);
    },
  });
}

/** Shelf 1 has the books 'a' and 'hidden', which both have label 1. Shelf 2 is empty. */
async function openShelves(accessors: Record<string, Accessor>) {
  const classes: Record<string, any> = { Shelf: class Shelf {}, Book: class Book {}, Label: class Label {} };
  const { Shelf, Book, Label } = classes;
  const declare = (target: any, member: string, ...decorators: any[]) =>
    decorators.forEach((decorator) => decorator(target.prototype, member));
  for (const [path, accessor] of Object.entries(accessors)) {
    const [className, member] = path.split('.') as [string, string];
    defineAccessor(classes[className], member, accessor);
  }
  for (const target of [Shelf, Book, Label]) {
    declare(target, 'id', Key(), Property({ type: 'int' }));
    declare(target, 'name', Property({ type: 'string' }));
  }
  declare(Book, 'shelfId', Required(), Property({ type: 'int' }));
  declare(
    Book,
    'shelf',
    Navigation(() => Shelf),
  );
  for (const target of [Shelf, Label])
    declare(
      target,
      'books',
      Navigation(() => [Book]),
    );
  const model = buildModel({
    entities: [Shelf],
    configure: (builder: any) => builder.entity(Label).hasMany('books').withMany(),
  });
  const { database, session } = await openStore('sqlite', model);
  await database.run('INSERT INTO "Shelf" ("id") VALUES (1), (2)');
  await database.run('INSERT INTO "Label" ("id") VALUES (1)');
  await database.run(`INSERT INTO "Book" ("id", "name", "shelfId") VALUES (1, 'a', 1), (2, 'hidden', 1)`);
  await database.run('INSERT INTO "BookLabel" VALUES (1, 1), (2, 1)');
  const load = (target: any, ...include: string[]) =>
    session.findMany<any, any>(target, { include } as never);
  const saveTwice = async () => [await session.save(), await session.save()];
  const stored = () => database.rows('Book', 'id', 'name', 'shelfId');
  return { Shelf, Book, Label, session, load, saveTwice, stored };
}

const isShown = ({ name }: { name: string }) => name !== 'hidden';
const filtering: Accessor = { get: (books) => books?.filter(isShown) };

describe('an entity that an accessor hides', () => {
  test.each<[string, Record<string, Accessor>]>([
    ['a getter that filters', { 'Shelf.books': filtering }],
    ['a getter that filters a many-to-many', { 'Label.books': filtering }],
    ['a setter that filters', { 'Shelf.books': { set: (books) => books.filter(isShown) } }],
    ['a getter that shows nothing', { 'Shelf.books': { get: () => [] } }],
    ['a getter that hides a principal', { 'Book.shelf': { get: () => null } }],
  ])('is not deleted after loading through %s', async (_, accessors) => {
    const { Shelf, Label, load, session } = await openShelves(accessors);
    await load(Shelf, 'books');
    await load(Label, 'books');
    expect(await session.save()).toEqual(NOTHING);
  });

  test('is not deleted if the object itself has the accessor', async () => {
    const { Shelf, load, session } = await openShelves({});
    const [shelf] = await load(Shelf, 'books');
    let { books } = shelf;
    Object.defineProperty(shelf, 'books', {
      get: () => books.filter(isShown),
      set: (value) => (books = value),
    });
    expect(await session.save()).toEqual(NOTHING);
  });

  test('is updated by the edit that hides it', async () => {
    const { Shelf, load, saveTwice } = await openShelves({ 'Shelf.books': filtering });
    const [shelf] = await load(Shelf, 'books');
    shelf.books[0].name = 'hidden';
    expect(await saveTwice()).toEqual([{ ...NOTHING, updated: 1 }, NOTHING]);
  });

  test('stays when another entity is taken out', async () => {
    const { Shelf, load, session, stored } = await openShelves({ 'Shelf.books': filtering });
    const [shelf] = await load(Shelf, 'books');
    shelf.books = [];
    await session.save();
    expect([await stored(), shelf.books]).toEqual([[[2, 'hidden', 1]], []]);
  });

  test("is looked for without undoing a move, although the collection's setter claims its items", async () => {
    const { Shelf, load, session, stored } = await openShelves({
      'Shelf.books': {
        get: (books) => books && [...books],
        set(books) {
          for (const book of books) book.shelf = this;
        },
      },
    });
    const [first, second] = await load(Shelf, 'books');
    first.books[0].shelf = second;
    first.books = first.books.slice(1);
    await session.save();
    expect((await stored())[0]).toEqual([1, 'a', 2]);
  });
});

describe('a setter that changes other members', () => {
  const copiesKey: Accessor = {
    set(shelf) {
      this.shelfId = shelf?.id ?? null;
    },
  };
  const clearsReference: Accessor = {
    set() {
      this.shelf = null;
    },
  };
  const stamps: Accessor = {
    set() {
      this.name = 'stamped';
    },
  };

  test('does not clear the foreign key of a principal that is not loaded', async () => {
    const { Book, load, session, saveTwice, stored } = await openShelves({ 'Book.shelf': copiesKey });
    const [book] = await load(Book);
    expect([book.shelfId, await session.save()]).toEqual([1, NOTHING]);
    book.shelfId = 2;
    await saveTwice();
    expect((await stored())[0]).toEqual([1, 'a', 2]);
  });

  test('does not clear the reference when relata writes the foreign key', async () => {
    const { Shelf, Book, load, session, saveTwice } = await openShelves({ 'Book.shelfId': clearsReference });
    const [first, second] = await load(Shelf, 'books');
    first.books[0].shelf = second;
    session.add(make<any>(Shelf, { books: [new Book()] }));
    expect(await saveTwice()).toEqual([{ inserted: 2, updated: 1, deleted: 0 }, NOTHING]);
    expect(idsOf(second.books)).toEqual([1]);
  });

  test('edits nothing during a load, but does during a move', async () => {
    const { Shelf, load, session, stored } = await openShelves({
      'Book.shelf': stamps,
      'Shelf.books': stamps,
    });
    const [first, second] = await load(Shelf, 'books');
    expect([first.name, await session.save()]).toEqual([null, NOTHING]);
    second.books.push(first.books[0]);
    await session.save();
    await session.save();
    expect((await stored())[0]).toEqual([1, 'stamped', 2]);
  });
});

describe('a getter that returns a cached copy of its collection', () => {
  class Book {
    @Key() id!: number;
    @Required() shelfId!: number;
    @Property() name?: string;
  }
  const openWith = (Shelf: new () => any) => {
    const shelf = new Shelf();
    for (const name of ['a', 'hidden', 'b']) shelf.put(make(Book, { name }));
    return openStore('sqlite', modelOf(Shelf), shelf);
  };

  test('is edited through its setter, by loads and merges', async () => {
    class Shelf {
      @Key() id!: number;
      #books: Book[] = [];
      #copy?: Book[];
      @Navigation(() => [Book]) get books() {
        return (this.#copy ??= this.#books.filter((book) => book.id !== 2));
      }
      set books(books) {
        [this.#books, this.#copy] = [[...books], undefined];
      }
      put(book: Book) {
        [this.#books, this.#copy] = [[...this.#books, book], undefined];
      }
    }
    const { session, database } = await openWith(Shelf);
    const shelf = await session.merge(Shelf, { id: 1, books: [3, { name: 'c' }] }, { include: ['books'] });
    shelf.put(make(Book, { name: 'd' }));
    await session.save();
    expect((await database.rows('Book', 'name')).flat()).toEqual(['b', 'c', 'd', 'hidden']);
  });

  test('is refused if it has no setter, once it has lost the loaded entities', async () => {
    class Shelf {
      @Key() id!: number;
      #books: Book[] = [];
      #copy?: Book[];
      @Navigation(() => [Book]) get books() {
        return (this.#copy ??= [...this.#books]);
      }
      put(book: Book) {
        [this.#books, this.#copy] = [[...this.#books, book], undefined];
      }
    }
    const { session } = await openWith(Shelf);
    (await session.find(Shelf, 1, { include: ['books'] }))!.put(new Book());
    expect((await rejectionOf(session.save())).code).toBe('read-only-navigation');
  });

  test("does not replace an attached owner's stored rows", async () => {
    @Owned()
    class Tag {
      @Property() name?: string;
    }
    class Shelf {
      @Key() id!: number;
      #tags: Tag[] = [];
      #copy?: Tag[];
      @Navigation(() => [Tag]) get tags() {
        return (this.#copy ??= [...this.#tags]);
      }
      set tags(tags) {
        [this.#tags, this.#copy] = [tags, undefined];
      }
      put(tag: Tag) {
        [this.#tags, this.#copy] = [[...this.#tags, tag], undefined];
      }
    }
    const { session } = await openStore('sqlite', modelOf(Shelf), make(Shelf, { tags: [{ name: 'old' }] }));
    const stub = make(Shelf, { id: 1 });
    session.attach(stub);
    stub.put(new Tag());
    expect(await session.save()).toEqual({ ...NOTHING, inserted: 1 });
  });

  test('is not mistaken for a class that replaces its real collection', async () => {
    class Shelf {
      @Key() id!: number;
      #books: Book[] = [];
      @Navigation(() => [Book]) get books() {
        return this.#books;
      }
      put(book: Book) {
        this.#books = book.name ? [...this.#books, book] : [];
      }
    }
    const { session } = await openWith(Shelf);
    (await session.find(Shelf, 1, { include: ['books'] }))!.put(new Book());
    expect(await session.save()).toEqual({ ...NOTHING, deleted: 3 });
  });
});

describe('a setter that changes only some values', () => {
  function classWith(type: 'string' | 'int' | 'float', set: (value: any) => unknown, isOnObject = false) {
    const accessor = (held = new WeakMap<object, unknown>()) => ({
      get(this: object) {
        return held.get(this);
      },
      set(this: object, value: unknown) {
        held.set(this, set(value));
      },
    });
    class Gauge {
      @Key() id!: number;
      @Property() note?: string;
      declare value: any;
      constructor() {
        if (isOnObject) Object.defineProperty(this, 'value', accessor());
      }
    }
    Property({ type })(Gauge.prototype, 'value');
    if (!isOnObject) Object.defineProperty(Gauge.prototype, 'value', accessor());
    return Gauge;
  }

  test.each([
    ['decodes text', classWith('string', decodeURIComponent), 'a', '%2541'],
    ['decodes text, and throws for the result', classWith('string', decodeURIComponent), 'a', '%25'],
    ['scales a number', classWith('int', (value) => value * 100), 0, 3],
    ['is defined by the constructor', classWith('float', (value) => value / 2, true), 0, 3],
  ])('is refused for those values, in any kind of write, if it %s', async (_, Gauge, harmless, changed) => {
    const { store } = await openStore('sqlite', modelOf(Gauge), make(Gauge, { value: harmless }));
    const [adding, loading, attaching] = [store.session(), store.session(), store.session()];
    const [added, stub] = [new Gauge(), make(Gauge, { id: 1 })];
    adding.add(added);
    attaching.attach(stub);
    for (const gauge of [added, stub, (await loading.find(Gauge, 1))!]) gauge.value = changed;
    for (const session of [adding, loading, attaching]) {
      expect((await rejectionOf(session.save())).code).toBe('unloadable-entity');
    }
  });

  test('may move the last digit of a float', async () => {
    const Gauge = classWith('float', (value) => value * (1 + 2 ** -52));
    await openStore('sqlite', modelOf(Gauge), make(Gauge, { value: 0.1 }));
  });
});

describe('a getter that returns copies of its items', () => {
  test('is refused for stored entities', async () => {
    const copyOf = (book: any) => make(book.constructor, book);
    const { Shelf, load, session } = await openShelves({
      'Shelf.books': { get: (books) => books?.map(copyOf) },
    });
    await load(Shelf, 'books');
    expect(await rejectionOf(session.save())).toMatchObject({
      code: 'read-only-navigation',
      message: expect.stringContaining('Shelf.books returns new copies'),
    });
  });

  test('works for owned objects, which are written only if their values change', async () => {
    @Owned()
    class Line {
      @Property() text?: string;
    }
    class Order {
      @Key() id!: number;
      #lines: Line[] = [];
      @Navigation(() => [Line]) get lines(): Line[] {
        return this.#lines.map((line) => ({ ...line }));
      }
      set lines(lines: Line[]) {
        this.#lines = lines;
      }
    }
    const { session, store } = await openStore(
      'sqlite',
      modelOf(Order),
      make(Order, { lines: [{ text: 'a' }] }),
    );
    const order = (await session.find(Order, 1))!;
    expect(await session.save()).toEqual(NOTHING);
    order.lines = [...order.lines, { text: 'b' }];
    await session.save();
    expect(await session.save()).toEqual(NOTHING);
    expect((await store.session().find(Order, 1))!.lines).toEqual([{ text: 'a' }, { text: 'b' }]);
    order.lines = [];
    expect(await session.save()).toEqual({ ...NOTHING, deleted: 2 });
  });
});

describe('a row that its navigations would keep from loading is not stored:', () => {
  @Owned()
  class Line {
    @Property() text?: string;
  }
  class Customer {
    @Key() id!: number;
  }
  class Guarded {
    @Key() id!: number;
    #customer?: Customer = undefined;
    @Navigation(() => Customer) get customer(): Customer {
      if (!this.#customer) throw new Error('Not loaded.');
      return this.#customer;
    }
    set customer(customer: Customer) {
      this.#customer = customer;
    }
  }
  class Derived {
    @Key() id!: number;
    @Navigation(() => Customer) customer?: Customer;
    @Property({ type: 'int' }) get customerId() {
      return this.customer?.id;
    }
  }
  class Sealed {
    @Key() id!: number;
    readonly #lines = [new Line()];
    @Navigation(() => [Line]) get lines(): Line[] {
      return [...this.#lines];
    }
  }

  test.each([
    [
      'a getter that throws while it has no value',
      make(Guarded, { customer: new Customer() }),
      'Guarded.customer',
    ],
    [
      'a foreign key that is read from the reference',
      make(Derived, { customer: new Customer() }),
      'Derived.customerId',
    ],
    ['an owned collection that cannot be filled', new Sealed(), 'Sealed.lines'],
  ])('%s', async (_, entity, member) => {
    const { session, database } = await openStore('sqlite', modelOf(entity.constructor as never));
    session.add(entity);
    expect(await rejectionOf(session.save())).toMatchObject({
      name: 'TrackingError',
      message: expect.stringContaining(member),
    });
    expect(await database.count(entity.constructor.name)).toBe(0);
  });
});
