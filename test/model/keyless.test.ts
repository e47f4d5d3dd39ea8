import { buildModel, Key, Navigation, Owned, Property, shadow, type ModelBuilder, type Ref } from 'relata';
import { schemaSql } from 'relata/sql';
import { namesOf, problemOf, relationshipsOf } from '../support/models';

class Shop {
  @Key() id!: number;
  @Property() name!: string;
  sales!: Sale[];
  lastSale!: Sale;
}

@Owned()
class Place {
  @Property() city!: string;
}

class Sale {
  @Property() id!: number;
  @Property() shopId!: number;
  @Navigation(() => Shop) shop!: Ref<Shop>;
  shops!: Shop[];
  place!: Place;
}

class Refund extends Sale {
  @Property() reason!: string;
}

const modelWith = (configure: (builder: ModelBuilder) => unknown) => buildModel({ configure });

test('a table with no key has its foreign keys and their indexes, but no primary key', () => {
  const model = modelWith((builder) => builder.entity(Sale).hasNoKey());
  const sale = model.entityType(Sale);
  expect(sale).toMatchObject({ isKeyless: true, isView: false, primaryKey: [], keys: [] });
  expect(sale.property('id')).toMatchObject({ isKey: false, generation: undefined });
  expect(relationshipsOf(model)).toEqual(['Sale(shopId) -> Shop(id) one-to-many optional ClientSetNull']);
  expect(namesOf(sale.indexes)).toEqual(['IX_Sale_shopId']);
  expect(model.toDebugString()).toContain('Sale (table Sale, no key)');
  for (const dialect of ['sqlite', 'postgres', 'mysql', 'sqlserver'] as const) {
    const statement = schemaSql(model, dialect).find((sql) => /^CREATE TABLE .Sale/.test(sql));
    expect(statement).toContain('FOREIGN KEY');
    expect(statement).not.toContain('PRIMARY KEY');
  }
});

test('a view has no key and no statement in the schema', () => {
  const model = modelWith((builder) => builder.entity(Sale).toView('recent_sales', 'reports'));
  expect(model.toJSON().entityTypes[0]).toMatchObject({
    table: 'recent_sales',
    schema: 'reports',
    isView: true,
    isKeyless: true,
    keys: [],
    indexes: [],
  });
  expect(model.entityType(Sale).navigation('shop').target.name).toBe('Shop');
  expect(schemaSql(model, 'postgres').join()).not.toMatch(/sales|reports/i);
});

test('of hasKey() and hasNoKey(), and of toTable() and toView(), the later call wins', () => {
  const saleAfter = (configure: (builder: ModelBuilder) => unknown) => modelWith(configure).entityType(Sale);
  expect(saleAfter((builder) => builder.entity(Sale).hasNoKey().hasKey('id')).isKeyless).toBe(false);
  expect(saleAfter((builder) => builder.entity(Sale).hasKey('id').hasNoKey()).isKeyless).toBe(true);
  expect(saleAfter((builder) => builder.entity(Sale).toView('v').toTable('t')).isKeyless).toBe(false);
  expect(modelWith((builder) => builder.entity(Shop).hasNoKey()).entityType(Shop).keys).toEqual([]);
});

test('a key that is declared for a view gives a warning', () => {
  const model = modelWith((builder) => builder.entity(Sale).toView('v').hasKey('id'));
  expect(model.entityType(Sale).isKeyless).toBe(true);
  expect(model.warnings.map(({ message }) => message)).toEqual([expect.stringContaining('Remove hasKey()')]);
});

test('a subclass shares the view of its base class', () => {
  const model = modelWith((builder) => [builder.entity(Sale).toView('v'), builder.entity(Refund)]);
  expect(model.entityType(Refund)).toMatchObject({ table: 'v', isView: true, isKeyless: true });
  expect(
    problemOf({ entities: [Sale], configure: (builder) => builder.entity(Refund).hasNoKey() }).code,
  ).toBe('invalid-inheritance');
});

test.each<[string, (builder: ModelBuilder) => unknown]>([
  ['Shop.sales cannot be mapped', (builder) => builder.entity(Shop).hasMany(Sale, 'sales').withOne('shop')],
  ['Shop.lastSale cannot be mapped', (builder) => builder.entity(Shop).hasOne(Sale, 'lastSale')],
  ['Sale.shops cannot be mapped', (builder) => builder.entity(Sale).hasMany(Shop, 'shops').withMany()],
  ['Sale.place cannot be mapped', (builder) => builder.entity(Sale).ownsOne(Place, 'place')],
  [
    'the principal of Shop',
    (builder) => builder.entity(Shop).hasOne(Sale).withMany().hasForeignKey(shadow('x')),
  ],
  ['an alternate key', (builder) => builder.entity(Sale).hasAlternateKey('id')],
  ['hasData() rows', (builder) => builder.entity(Sale).hasData({ id: 1 })],
  ['a check constraint', (builder) => builder.entity(Sale).toView('v').hasCheckConstraint('c', 'id > 0')],
])('what needs a key is refused, with one error: %s', (text, configure) => {
  const problem = problemOf({
    configure: (builder) => [builder.entity(Sale).hasNoKey(), configure(builder)],
  });
  expect(problem.code).toBe('invalid-keyless-type');
  expect(problem.message).toContain(text);
});
