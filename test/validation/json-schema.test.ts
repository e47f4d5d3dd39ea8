import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import * as rules from 'class-validator';
import {
  buildModel,
  Key,
  Navigation,
  Owned,
  Property,
  Required,
  type EntityClass,
  type Model,
  type Ref,
} from 'relata';
import { includeFor, queryFilter } from 'relata/store';
import { jsonSchemaOf, type JsonSchemaOptions } from 'relata/validation';
import { Bill, company, Member, Paper, Team, twoTeams } from '../support/company';
import { onDatabases, openStore } from '../support/databases';
import { make } from '../support/objects';

@Owned()
class Size {
  @rules.IsInt() @rules.IsPositive() width!: number;
}

class Maker {
  @Key() country!: string;
  @Key() number!: number;
  @Property() name?: string;
}

class Label {
  @Key() id!: number;
  @Navigation(() => [Product]) products: Product[] = [];
}

class Review {
  @Key() id!: number;
  @rules.IsInt() @rules.Min(1) @rules.Max(5) stars!: number;
  @Required() productId!: number;
  @Navigation(() => Product) product!: Ref<Product>;
}

class Product {
  @Key() id!: number;
  @rules.Length(2, 8)
  @rules.Matches(/^\w+$/)
  @rules.Contains('a')
  @Property({ comment: 'What it is called' })
  name!: string;
  @rules.IsOptional() @rules.IsEmail() contact?: string;
  @rules.IsOptional() @rules.Matches(/^abc$/i) code?: string;
  @rules.ValidateIf(() => false) @rules.MinLength(9) note?: string;
  @rules.MinLength(9, { groups: ['strict'] }) slogan?: string;
  @Property({ values: ['new', 'used'] }) state?: string;
  @Property({ type: 'decimal', precision: 5, scale: 2 }) price?: string;
  @Property({ type: 'bigint' }) views?: bigint;
  @Property({ type: 'float' }) weight?: number;
  @Property() isSold?: boolean;
  @Property() madeAt?: Date;
  @Property({ type: 'date' }) day?: string;
  @Property({ type: 'time' }) hour?: string;
  @Property({ type: 'uuid' }) token?: string;
  @Property({ type: 'binary', maxLength: 2 }) image?: Uint8Array;
  @Property({ type: 'json' }) extra?: unknown;
  @rules.IsOptional()
  @rules.ArrayMaxSize(2)
  @rules.IsIn(['x', 'y'], { each: true })
  @Property({ type: 'string', array: true })
  marks?: string[];
  @Property({ type: 'int', values: [0, 1] }) level?: string;
  @Navigation(() => Size) size?: Size | null;
  @Required() @Navigation(() => Maker) maker!: Maker;
  @Navigation(() => [Review]) reviews: Review[] = [];
  @Navigation(() => [Label]) labels: Label[] = [];
}

const LEVELS = ['low', 'high'];
const shop = buildModel({
  entities: [Product],
  configure: (builder) =>
    builder
      .entity(Product)
      .property('level')
      .hasConversion({
        type: 'int',
        toDatabase: (name) => LEVELS.indexOf(name),
        fromDatabase: (at: number) => LEVELS[at]!,
      }),
});

function products() {
  const maker = make(Maker, { country: 'NO', number: 1 });
  const full = make(Product, {
    ...{
      id: 1,
      name: 'oar',
      contact: 'a@example.com',
      code: 'ABC',
      note: 'short',
      slogan: 'short',
      state: 'new',
    },
    ...{
      price: '999.9',
      views: 2n ** 60n,
      weight: 1.5,
      isSold: true,
      madeAt: new Date(0),
      day: '2030-01-31',
      hour: '13:45:00',
    },
    ...{
      token: crypto.randomUUID(),
      image: Buffer.of(1, 2),
      extra: { a: [1] },
      marks: ['x'],
      level: 'high',
      maker,
    },
    ...{
      size: make(Size, { width: 1 }),
      reviews: [make(Review, { id: 1, stars: 3 })],
      labels: [make(Label, { id: 1 })],
    },
  });
  return [full, make(Product, { id: 2, name: 'mast', maker })];
}

function validatorOf(model: Model, entityClass: EntityClass, options: JsonSchemaOptions) {
  const ajv = addFormats(new Ajv({ strict: true, allowUnionTypes: true, ownProperties: true }));
  return ajv.compile(jsonSchemaOf(model.entityType(entityClass), options));
}

const asJson = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part)));

const READS: [Model, EntityClass, object][] = [
  [shop, Product, {}],
  [
    shop,
    Product,
    {
      select: ['name', 'makerNumber'],
      include: ['maker', 'reviews.product', 'labels'],
      count: { reviews: true },
    },
  ],
  [
    shop,
    Product,
    { allow: ['name', 'size.width', 'maker.name'], include: { maker: true }, where: { name: 'oar' } },
  ],
  [company, Team, { include: { members: { select: ['id'], include: ['boss', 'papers'] } } }],
  [
    company,
    Paper,
    { select: ['id', 'discriminator'], include: { author: true, ...includeFor(Bill, { payer: true }) } },
  ],
];

onDatabases((dialect) => {
  test('what read gives validates, and no longer does with a member more or less', async () => {
    const sessions = new Map([
      [shop, (await openStore(dialect, shop, ...products())).session],
      [company, (await openStore(dialect, company, ...twoTeams())).session],
    ]);
    for (const [model, entityClass, options] of READS) {
      const validate = validatorOf(model, entityClass, { for: 'read', ...options });
      const rows = asJson(await sessions.get(model)!.read(entityClass, options));
      expect(rows).not.toEqual([]);
      for (const row of rows) {
        expect(validate(row) || validate.errors).toBe(true);
        expect(validate({ ...row, more: 1 })).toBe(false);
        for (const name of Object.keys(row))
          expect([name, validate(asJson({ ...row, [name]: undefined }))]).toEqual([name, false]);
      }
    }
  });
});

test('a required reference may be null only under a filter that can hide it', async () => {
  const { store } = await openStore('sqlite', shop, ...products());
  const filters = [queryFilter(Maker, { country: 'SE' })];
  const [row] = asJson(await store.session({ filters }).read(Product, { include: ['maker'] }));
  expect(validatorOf(shop, Product, { for: 'read', include: ['maker'] })(row)).toBe(false);
  expect(validatorOf(shop, Product, { for: 'read', include: ['maker'], filters })(row)).toBe(true);
});

/** Each of these values is tried as the one member of a body. */
const VALUES: Record<string, unknown[]> = {
  name: ['boat', 'a', 'a-b', 'hull', 'catamarans', null, 5],
  contact: ['b@example.com', 'b', null],
  code: ['aBc'],
  note: [''],
  slogan: [''],
  state: ['used', 'lost', null],
  price: ['1.5', '1.500', 1.5, '1.555', '1000', 1000, 'free', null],
  views: ['-12', '1.5', true],
  weight: [2.5, 'heavy'],
  isSold: [false, 'perhaps'],
  madeAt: ['2030-01-31T10:00:00Z', 'today', 5],
  day: ['2030-02-28', '2030-02-30'],
  hour: ['23:59:59', '25:00:00'],
  token: ['00000000-0000-4000-8000-000000000000', 'abc'],
  image: [[7], [1, 2, 3], [256]].map((data) => ({ type: 'Buffer', data })),
  extra: [[1], 'text', null],
  marks: [['y'], ['z'], [null], ['x', 'x', 'y'], 7],
  level: ['low', 'middle'],
  size: [{ width: 2 }, { width: 0 }, { depth: 1 }, null, 3],
  maker: [['NO', 1], { country: 'NO', number: 1, name: 5 }, { country: 'NO' }, ['NO'], null],
  reviews: [
    [],
    [1],
    [{ stars: 5, productId: null, product: 'ignored' }],
    [{ id: 1, stars: 6 }],
    [null],
    {},
    null,
  ],
  labels: [[1], [{ id: 1 }], [{}], ['one'], null],
  unmapped: [1],
};

test.each([
  { include: ['maker', 'reviews', 'labels'] },
  { include: ['maker', 'reviews'], allow: ['name', 'size.width', 'maker', 'reviews.stars', 'labels'] },
  {},
])('a body validates exactly when merge and save take it, with %j', async (options) => {
  const { database, store } = await openStore('sqlite', shop, ...products());
  const validate = validatorOf(shop, Product, { for: 'merge', ...options });
  const isSaved = async (body: object) => {
    const transaction = await database.db.startTransaction().execute();
    const session = store.session({ transaction });
    const saving = session.merge(Product, body, options as never).then(() => session.save());
    return saving
      .then(
        () => true,
        () => false,
      )
      .finally(() => transaction.rollback().execute());
  };
  for (const [name, values] of Object.entries(VALUES)) {
    for (const value of values) {
      const body = { id: 1, [name]: value };
      expect([body, validate(body)]).toEqual([body, await isSaved(body)]);
    }
  }
  expect(validate({})).toBe(true);
});

test("a hierarchy's body may have the members of any class, and one of their discriminators", () => {
  const validate = validatorOf(company, Member, { for: 'merge', include: ['papers.payer'] });
  const papers = [{ discriminator: 'Bill', payer: 2 }, { id: 1, payer: 'two' }, { discriminator: 'Poem' }];
  expect(papers.map((paper) => validate({ papers: [paper] }))).toEqual([true, false, false]);
});

test('a schema has the comments, and wrong arguments are refused', () => {
  const type = shop.entityType(Product);
  expect(jsonSchemaOf(type, { for: 'read' }).properties!.name).toMatchObject({
    description: 'What it is called',
    maxLength: 8,
  });
  expect(() => jsonSchemaOf(Product as never, { for: 'read' })).toThrow('model.entityType(');
  expect(() => jsonSchemaOf(type, {} as never)).toThrow("for: 'read'");
  expect(() => jsonSchemaOf(type, { for: 'read', select: ['nmae'] })).toThrow("Did you mean 'name'?");
  expect(() => jsonSchemaOf(type, { for: 'merge', select: ['name'] })).toThrow("no option called 'select'");
});
