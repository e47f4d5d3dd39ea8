import {
  buildModel,
  ConcurrencyCheck,
  Entity,
  Key,
  Navigation,
  Owned,
  Property,
  Required,
  Version,
  type Ref,
} from 'relata';
import { queryFilter } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf, times } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

class Cook {
  @Key() id!: number;
  @Property() name?: string;
}

class Label {
  @Key() @Property({ maxLength: 10 }) code!: string;
  @Property() colour?: string;
}

@Owned()
class Source {
  @Required() book!: string;
  @Property() page?: number;
}

@Owned()
class Step {
  @Required() text!: string;
}

class Review {
  @Key() id!: number;
  @Property() text?: string;
  @Required() recipeId!: number;
  @Navigation(() => Recipe) recipe!: Ref<Recipe>;
}

class Photo {
  @Key() @Property({ maxLength: 10 }) file!: string;
  @Property({ type: 'int' }) recipeId?: number | null;
}

class Amount {
  @Key() recipeId!: number;
  @Key() @Property({ maxLength: 10 }) food!: string;
  @Property() grams?: number;
}

class Recipe {
  @Key() id!: number;
  @Version() version!: number;
  @Required() title!: string;
  @Property({ type: 'string' }) summary?: string | null;
  @Property() cookedAt?: Date;
  @Property({ type: 'int' }) cookId?: number | null;
  @Navigation(() => Cook) cook?: Cook | null;
  @Navigation(() => Source) source?: Source | null;
  @Navigation(() => [Step]) steps: Step[] = [];
  @Navigation(() => [Review]) reviews: Review[] = [];
  @Navigation(() => [Photo]) photos: Set<Photo> = new Set();
  @Navigation(() => [Amount]) amounts: Amount[] = [];
  @Navigation(() => [Label]) labels: Label[] = [];
}

const model = buildModel({ configure: (builder) => builder.entity(Recipe).hasMany('labels').withMany() });
const include = ['cook', 'reviews', 'photos', 'amounts', 'labels'] as const;

onDatabases((dialect) => {
  async function openRecipes() {
    const labels = ['hot', 'quick'].map((code) => make(Label, { code, colour: 'red' }));
    const soup = make(Recipe, {
      title: 'Soup',
      summary: 'Warm',
      cookedAt: new Date(0),
      cook: make(Cook, { id: 1, name: 'Ada' }),
      source: make(Source, { book: 'Basics', page: 3 }),
      steps: ['chop', 'boil'].map((text) => make(Step, { text })),
      reviews: ['good', 'thin'].map((text) => make(Review, { text })),
      photos: new Set([make(Photo, { file: 'a.png' })]),
      amounts: [make(Amount, { food: 'leek', grams: 200 })],
      labels: labels.slice(0, 1),
    });
    const bread = make(Recipe, {
      title: 'Bread',
      reviews: [new Review()],
      photos: new Set([make(Photo, { file: 'b.png' })]),
    });
    const opened = await openStore(dialect, model, soup, bread, labels, make(Cook, { id: 2, name: 'Bo' }));
    async function saveAndLoad(id = 1) {
      await opened.session.save();
      return (await opened.store.session().find(Recipe, id, { include }))!;
    }
    return { ...opened, saveAndLoad };
  }

  test('merge copies the members that are present, and ignores navigations that are not included', async () => {
    const { session, saveAndLoad } = await openRecipes();
    const data = {
      id: 1,
      title: undefined,
      summary: null,
      cookedAt: '2030-01-02T03:04:05.000Z',
      source: { page: 4 },
      reviews: [],
      other: 1,
    };
    expect(await session.merge(Recipe, data)).toBe(await session.find(Recipe, 1));
    expect(await saveAndLoad()).toMatchObject({
      title: 'Soup',
      summary: null,
      cookedAt: new Date('2030-01-02T03:04:05Z'),
      source: { book: 'Basics', page: 4 },
      steps: { length: 2 },
      reviews: { length: 2 },
    });
  });

  test('merging what was loaded, after a trip through JSON, writes nothing', async () => {
    const { session, saveAndLoad } = await openRecipes();
    const json = JSON.stringify(await saveAndLoad(), (name, value) =>
      name === 'recipe' ? undefined : value instanceof Set ? [...value] : value,
    );
    await session.merge(Recipe, JSON.parse(json), { include });
    expect(await session.save()).toEqual(NOTHING);
  });

  test('dependents are matched by key, added if they have none, and severed if they are left out', async () => {
    const { session, saveAndLoad, database } = await openRecipes();
    const data = {
      id: 1,
      reviews: [{ text: 'new' }, { id: 2, text: 'thick' }],
      photos: [{ file: 'c.png' }],
      amounts: [
        { food: 'leek', grams: 300 },
        { food: 'salt', recipeId: 1 },
      ],
      steps: [{ text: 'stir' }],
    };
    const merged = await session.merge(Recipe, data, { include });
    expect(merged.reviews.map(({ recipe }) => recipe === merged)).toEqual([true, true]);
    expect(await saveAndLoad()).toMatchObject({
      reviews: [
        { id: 2, text: 'thick' },
        { id: 4, text: 'new' },
      ],
      amounts: [{ food: 'leek', grams: 300 }, { food: 'salt' }],
      steps: [{ text: 'stir' }],
      labels: { length: 1 },
    });
    expect(await database.rows('Photo', 'file', 'recipeId')).toEqual([
      ['a.png', null],
      ['b.png', 2],
      ['c.png', 1],
    ]);
  });

  test('principals and many-to-many targets are linked by key, and never edited', async () => {
    const { session, saveAndLoad } = await openRecipes();
    await session.merge(
      Recipe,
      { id: 1, cookId: 1, cook: { id: 2, name: 'Eve' }, labels: [{ code: 'quick', colour: 'blue' }] },
      { include },
    );
    expect(await saveAndLoad()).toMatchObject({
      cook: { id: 2, name: 'Bo' },
      labels: [{ code: 'quick', colour: 'red' }],
    });
    await session.merge(Recipe, { id: 1, cookId: 1, cook: { id: 2 } }, { include });
    expect((await saveAndLoad()).cookId).toBe(1);
    await session.merge(Recipe, { id: 1, cook: null, source: null }, { include });
    expect(await saveAndLoad()).toMatchObject({ cookId: null, source: null });
  });

  test('data with no key gives a new entity, as does a key with no row if the application assigns keys', async () => {
    const { session, saveAndLoad } = await openRecipes();
    const data = {
      title: 'Pie',
      cook: { id: 2 },
      reviews: [{ text: 'fine' }],
      labels: [{ code: 'cold' }],
      source: { book: 'Pies' },
    };
    await session.merge(Label, { code: 'cold' });
    const pie = await session.merge(Recipe, data, { include });
    expect([pie instanceof Recipe, pie.source instanceof Source, session.entry(pie).state]).toEqual([
      true,
      true,
      'added',
    ]);
    expect(await saveAndLoad(3)).toMatchObject(data);
  });

  test('the number of statements does not depend on the number of items', async () => {
    const { session, database } = await openRecipes();
    const codes = times(200, (n) => ({ code: `l${n}` }));
    session.add(codes.map((values) => make(Label, values)));
    await session.save();
    const data = { id: 1, labels: codes, photos: times(200, (n) => ({ file: `${n}.png` })) };
    expect((await database.statementsOf(() => session.merge(Recipe, data, { include }))).length).toBeLessThan(
      12,
    );
  });

  test.each<[string, object, string]>([
    ['a generated key with no row', { id: 9 }, 'names a row that does not exist: Recipe.id = 9'],
    [
      "another parent's dependent",
      { reviews: [{ id: 3 }] },
      'Recipe.reviews[0] has a key that no Review of this Recipe has',
    ],
    ["another parent's assigned key", { photos: [{ file: 'b.png' }] }, 'does not belong to this parent'],
    [
      "another parent's key in a foreign key",
      { amounts: [{ recipeId: 2, food: 'rye' }] },
      'Recipe.amounts[0].recipeId is 2',
    ],
    ['one key twice', { reviews: [{ id: 1 }, { id: 1 }] }, 'the same key as an earlier item'],
    ['a principal with no row', { cook: { id: 9 } }, 'Recipe.cook names a row that does not exist'],
    ['a principal with no key', { cook: { name: 'Eve' } }, 'never creates one'],
    ['a target with no row', { labels: [{ code: 'none' }] }, "Label.code = 'none'"],
    ['a reference and a foreign key that disagree', { cook: { id: 2 }, cookId: 7 }, 'Send only one of them'],
    ['a value of the wrong type', { cookedAt: 'soon' }, 'Recipe.cookedAt must be a valid Date'],
    ['null for the version of a stored row', { version: null }, 'Recipe.version is null'],
    ['null for a collection', { steps: null }, 'Recipe.steps must be an array'],
    ['an array for an object', { source: [] }, 'Recipe.source must be an object'],
  ])('%s is refused, and no object changes', async (_, values, text) => {
    const { session } = await openRecipes();
    const soup = (await session.find(Recipe, 1, { include }))!;
    const data = { id: 1, title: 'Changed', steps: [], reviews: [], ...values };
    expect(await rejectionOf(session.merge(Recipe, data, { include }))).toMatchObject({
      name: 'QueryError',
      message: expect.stringContaining(text),
    });
    expect([soup.title, session.preview()]).toEqual(['Soup', []]);
  });

  test("an attached entity's unknown owned object is not overwritten by a part of it", async () => {
    const { session, saveAndLoad } = await openRecipes();
    const stub = make(Recipe, { id: 1, version: 1 });
    session.attach(stub);
    const data = { id: 1, source: { book: 'Soups' } };
    await session.merge(Recipe, data);
    expect((await saveAndLoad()).source).toEqual({ book: 'Soups', page: 3 });
  });

  test('null in a required relationship is refused, so that a merge never deletes its own root', async () => {
    const { session } = await openRecipes();
    for (const values of [{ recipeId: null }, { recipe: null }]) {
      await expect(session.merge(Review, { id: 1, ...values }, { include: ['recipe'] })).rejects.toThrow(
        'the relationship is required',
      );
    }
  });

  test('with allow, any other member but a key is refused', async () => {
    const { session } = await openRecipes();
    const options = { include, allow: ['title', 'reviews.text', 'labels', 'source'] };
    for (const values of [
      { summary: 'x' },
      { isAdmin: true },
      { reviews: [{ recipeId: 1 }] },
      { cook: { id: 2 } },
      { source: { page: 1 } },
    ]) {
      await expect(session.merge(Recipe, { id: 1, ...values } as never, options)).rejects.toThrow(
        'allow option does not list',
      );
    }
    await session.merge(
      Recipe,
      {
        id: 1,
        title: 'Broth',
        summary: undefined,
        reviews: [{ id: 1, text: 'ok' }],
        labels: [{ code: 'hot' }],
      },
      options,
    );
    expect(await session.save()).toEqual({ inserted: 0, updated: 2, deleted: 1 });
  });

  test('the version in the data is the one compared, even if only a dependent changes', async () => {
    const { store } = await openRecipes();
    const put = async (values: object) => {
      const session = store.session();
      const recipe = await session.merge(Recipe, { id: 1, ...values }, { include });
      await session.save();
      return recipe.version;
    };
    expect(await put({ version: 1, title: 'Broth' })).toBe(2);
    for (const values of [{ title: 'Stew' }, { reviews: [] }]) {
      expect((await rejectionOf(put({ version: 1, ...values }))).code).toBe('stale-row');
    }
  });

  test('so is any other concurrency token', async () => {
    class Draft {
      @Key() id!: number;
      @Property() text?: string;
      @ConcurrencyCheck() editedAt!: Date;
    }
    const { store } = await openStore(dialect, modelOf(Draft), make(Draft, { editedAt: new Date(5) }));
    const [stale, fresh] = [store.session(), store.session()];
    await stale.merge(Draft, { id: 1, text: 'a', editedAt: new Date(4).toJSON() });
    expect((await rejectionOf(stale.save())).code).toBe('stale-row');
    await fresh.merge(Draft, { id: 1, text: 'b', editedAt: new Date(5).toJSON() });
    expect(await fresh.save()).toMatchObject({ updated: 1 });
  });

  test('a foreign key inside a primary key cannot refer to a row that the filters hide', async () => {
    class Shift {
      @Key() chefId!: number;
      @Key() kitchenId!: number;
      @Navigation(() => Kitchen) kitchen!: Ref<Kitchen>;
    }
    class Kitchen {
      @Key() id!: number;
    }
    class Chef {
      @Key() id!: number;
      @Navigation(() => [Shift]) shifts: Shift[] = [];
    }
    const { store, database } = await openStore(
      dialect,
      modelOf(Chef),
      new Chef(),
      times(2, () => new Kitchen()),
    );
    const session = store.session({ filters: [queryFilter(Kitchen, { id: 1 })] });
    const put = (kitchenId: number) =>
      session.merge(Chef, { id: 1, shifts: [{ kitchenId }] }, { include: ['shifts'], allow: ['shifts'] });
    await expect(put(2)).rejects.toThrow('Chef.shifts[0] names a row that does not exist: Kitchen.id = 2');
    await expect(session.merge(Shift, { chefId: 1, kitchenId: 2 })).rejects.toThrow('Kitchen.id = 2');
    session.add(make(Kitchen, { id: 7 }));
    await put(7);
    await put(1);
    await session.save();
    expect(await database.rows('Shift', 'chefId', 'kitchenId')).toEqual([[1, 1]]);
  });

  test('a keyless owned item that is sent back keeps the members that allow does not list', async () => {
    @Owned()
    class Phone {
      @Required() digits!: string;
      @Property() note?: string;
      @Navigation(() => Source) source?: Source | null;
    }
    class Shop {
      @Key() id!: number;
      @Navigation(() => [Phone]) phones: Phone[] = [];
    }
    const phones = ['1', '2'].map((digits) =>
      make(Phone, { digits, note: `note ${digits}`, source: make(Source, { book: `book ${digits}` }) }),
    );
    const { store } = await openStore(dialect, modelOf(Shop), make(Shop, { phones }));
    const put = async (...numbers: string[]) => {
      const session = store.session();
      const data = { id: 1, phones: numbers.map((digits) => ({ digits })) };
      await session.merge(Shop, data, { allow: ['phones.digits'] });
      return session.save();
    };
    expect(await put('1', '2')).toEqual(NOTHING);
    await put('3', '2', '1', '2');
    const shop = (await store.session().find(Shop, 1))!;
    expect(shop.phones.map(({ digits, note, source }) => [digits, note, source?.book])).toEqual([
      ['3', null, undefined],
      ['2', 'note 2', 'book 2'],
      ['1', 'note 1', 'book 1'],
      ['2', null, undefined],
    ]);
  });

  test('a converted object may be its JSON text, and a value that its conversion throws for is refused', async () => {
    class Site {
      @Key() id!: number;
      address!: URL;
    }
    const sites = buildModel({
      entities: [Site],
      configure: (builder) =>
        builder
          .entity(Site)
          .property('address')
          .hasConversion({
            type: 'string',
            toDatabase: (url: URL) => url.href.toString(),
            fromDatabase: (text: string) => new URL(text),
          }),
    });
    const { session } = await openStore(
      dialect,
      sites,
      make(Site, { address: new URL('https://a.example/') }),
    );
    const site = await session.merge(Site, { id: 1, address: 'https://b.example/' });
    expect([site.address instanceof URL, (await session.save()).updated]).toEqual([true, 1]);
    expect(await session.count(Site, { where: { address: 'https://b.example/' as never } })).toBe(1);
    const refused = { code: 'invalid-query', message: expect.stringContaining('its conversion accepts') };
    for (const address of ['junk', 5, { href: 'junk' }] as never[]) {
      await expect(session.merge(Site, { id: 1, address })).rejects.toMatchObject(refused);
    }
    for (const address of ['junk', 5] as never[]) {
      await expect(session.count(Site, { where: { address } })).rejects.toMatchObject(refused);
    }
  });

  test('a principal or a target may be just its key', async () => {
    const { session, saveAndLoad } = await openRecipes();
    await session.merge(Recipe, { id: 1, cook: 2, labels: ['quick'] }, { include });
    expect(await saveAndLoad()).toMatchObject({ cookId: 2, labels: [{ code: 'quick' }] });
  });

  test('a setter that throws undoes the whole merge', async () => {
    class Shelf {
      @Key() id!: number;
      @Property() name?: string;
      @Navigation(() => [Jar]) jars: Jar[] = [];
    }
    class Jar {
      @Key() id!: number;
      #size = 1;
      @Property() get size(): number {
        return this.#size;
      }
      set size(size: number) {
        if (size < 0) throw new RangeError('A size cannot be negative.');
        this.#size = size;
      }
    }
    const { session } = await openStore(
      dialect,
      modelOf(Shelf),
      make(Shelf, { jars: [new Jar(), new Jar()] }),
    );
    const data = { id: 1, name: 'top', jars: [{ id: 2, size: 2 }, { size: -1 }] };
    await expect(session.merge(Shelf, data, { include: ['jars'] })).rejects.toThrow(RangeError);
    expect([idsOf((await session.find(Shelf, 1))!.jars), session.preview()]).toEqual([[1, 2], []]);
  });

  test('in a hierarchy, a stored row keeps its class, and the discriminator chooses the class of a new one', async () => {
    @Entity({ abstract: true })
    abstract class Pan {
      @Key() id!: number;
    }
    class Wok extends Pan {
      @Property() depth?: number;
    }
    class Skillet extends Pan {}
    const { session } = await openStore(dialect, modelOf(Pan, Wok, Skillet), new Wok());
    const merge = (data: object) => session.merge(Pan, data);
    expect(await merge({ id: 1, depth: 9 })).toEqual(make(Wok, { id: 1, depth: 9 }));
    expect(await merge({ discriminator: 'Skillet' })).toBeInstanceOf(Skillet);
    await expect(merge({})).rejects.toThrow('Pan.discriminator must be');
    await expect(merge({ id: 1, discriminator: 'Skillet' })).rejects.toThrow("must be 'Wok'");
  });
});
