import { buildModel, Deferrable, Index, Key, Navigation, OnUpdate, Property, type Ref } from 'relata';
import { schemaSql } from 'relata/sql';
import { modelFrom, plan, type Classes, type Configure } from '../migrations/support';
import { diagnosticsOf } from '../support/models';
import { Buyer, Order, ordersOn } from '../support/orders';

const SHOP: Classes = {
  Shop: { name: 'string', size: 'int', tags: ['string?', { array: true }] },
  Till: { shop: 'Shop' },
};
const toShop = (entity: any) => entity('Till').hasOne('shop').withMany();
const messagesOf = (work: () => unknown) => diagnosticsOf(work).map(({ message }) => message);

test('the model has each setting, and its JSON and snapshot have only those that are used', () => {
  const model = ordersOn('postgres');
  const [buyer, order] = [model.entityType(Buyer), model.entityType(Order)];
  expect(buyer.property('email')).toMatchObject({
    collation: 'C',
    comment: 'Où écrire',
    enumType: undefined,
  });
  expect(order.navigation('buyer').relationship).toMatchObject({
    updateBehavior: 'Cascade',
    deferral: 'deferred',
  });
  expect(buyer.indexes[1]).toMatchObject({
    name: 'IX_Buyer_lower_email',
    properties: [],
    parts: [{ sql: 'lower(email)' }],
  });
  expect(order.indexes[0]!.parts).toEqual([
    { property: order.property('at'), descending: true },
    { property: order.property('state'), descending: false },
  ]);
  expect(Object.isFrozen(order.indexes[0]!.parts[0])).toBe(true);
  expect(model.toDebugString()).toMatch('gin index history');

  const settings =
    /"(comment|collation|enumType|parts|method|operatorClass|descending|updateBehavior|deferral)"/g;
  for (const dataOf of [(each: any) => each, (each: any) => plan([], each).snapshot]) {
    expect(new Set(JSON.stringify(dataOf(model)).match(settings)).size).toBe(9);
    const plain = modelFrom(SHOP, (entity) =>
      entity('Shop').hasIndex({ property: 'name', descending: false }),
    );
    expect(JSON.stringify(dataOf(plain))).not.toMatch(settings);
  }
});

test('other parts or another method make another index, and only a B-tree serves a foreign key', () => {
  @Index('name', { method: 'hash' })
  @Index({ property: 'name', descending: true })
  @Index('parentId', { method: 'brin' })
  class Node {
    @Key() id!: number;
    @Property({ type: 'string', unique: true }) name?: string;
    @Deferrable() @OnUpdate('SetNull') @Navigation(() => Node) parent?: Ref<Node>;
  }
  const model = buildModel({
    configure: (builder) =>
      builder
        .entity(Node)
        .hasIndex([{ property: 'name', descending: true }])
        .hasDatabaseName('newest'),
  });
  expect(
    model.entityType(Node).indexes.map(({ name, method, isUnique }) => [name, method, isUnique]),
  ).toEqual([
    ['IX_Node_name', undefined, true],
    ['IX_Node_name1', 'hash', false],
    ['IX_Node_parentId', undefined, false],
    ['IX_Node_parentId1', 'brin', false],
    ['newest', undefined, false],
  ]);
  expect(model.relationships).toMatchObject([{ updateBehavior: 'SetNull', deferral: 'deferred' }]);
});

test("a foreign key gets its key's collation and enum type, and a convention sets only what fits", () => {
  const model = modelFrom(
    {
      Kind: { id: ['string', { values: ['a'], enumType: 'kinds' }] },
      Tag: { id: ['string', { collation: 'C' }] },
      Item: { kind: 'Kind', tag: 'Tag', name: 'string' },
    },
    undefined,
    {
      conventions: [
        ({ properties }) =>
          properties
            .filter((each) => !each.isForeignKey)
            .map((each) => each.hasCollation('POSIX').hasColumnType('text')),
      ],
    },
  );
  expect(model.entityType('Item').properties).toMatchObject([
    { name: 'id', collation: undefined },
    { name: 'name', collation: 'POSIX' },
    { name: 'kindId', enumType: 'kinds', values: ['a'], collation: undefined, columnType: undefined },
    { name: 'tagId', collation: 'C' },
  ]);
});

test.each<[string, Configure]>([
  [
    'Shop.name has the enum type e, but it has no allowed values',
    (e) => e('Shop').property('name').hasEnumType('e'),
  ],
  ['its allowed values are numbers', (e) => e('Shop').property('size').hasValues(1).hasEnumType('e')],
  [
    'both hasEnumType() and hasColumnType()',
    (e) => e('Shop').property('name').hasValues('a').hasEnumType('e').hasColumnType('x'),
  ],
  [
    'both hasCollation() and hasEnumType()',
    (e) => e('Shop').property('name').hasValues('a').hasEnumType('e').hasCollation('C'),
  ],
  [
    'Shop.tags shares the enum type e with Shop.name, but not its values',
    (e) => [
      e('Shop').property('name').hasValues('a', 'b').hasEnumType('e'),
      e('Shop').property('tags').hasValues('b', 'a').hasEnumType('e'),
    ],
  ],
  [
    'Shop.size is of type int, but only a string has a collation',
    (e) => e('Shop').property('size').hasCollation('C'),
  ],
  ['hasComment() was given 3', (e) => e('Shop').hasComment(3)],
  ['needs either property or sql', (e) => e('Shop').hasIndex({ property: 'name', sql: 'x' })],
  [
    "has no option 'decending'. Did you mean",
    (e) => e('Shop').hasIndex({ property: 'name', decending: true }),
  ],
  [
    "'operatorClass' in hasIndex() was given 'a b'",
    (e) => e('Shop').hasIndex({ property: 'name', operatorClass: 'a b' }),
  ],
  ['different member names', (e) => e('Shop').hasIndex('name', { property: 'name', descending: true })],
  ["hasMethod() was given 'gin (a)'", (e) => e('Shop').hasIndex('name').hasMethod('gin (a)')],
  ["onUpdate() was given 'ClientCascade'", (e) => toShop(e).onUpdate('ClientCascade')],
  [
    'Till.shop has the update rule SetNull, but Till.shopId cannot be null',
    (e) => toShop(e).onUpdate('SetNull'),
  ],
  ['isDeferrable() was given true', (e) => toShop(e).isDeferrable(true)],
])('a wrong setting is one error: %s', (message, configure) => {
  expect(messagesOf(() => modelFrom(SHOP, configure))).toEqual([expect.stringContaining(message)]);
});

test.each<[string, string, Configure]>([
  ['sqlite mysql sqlserver', 'the method gin', (e) => e('Shop').hasIndex('name').hasMethod('gin')],
  [
    'sqlite mysql sqlserver',
    'operatorClass x_ops',
    (e) => e('Shop').hasIndex({ property: 'name', operatorClass: 'x_ops' }),
  ],
  ['sqlserver', 'the expression size + 1', (e) => e('Shop').hasIndex({ sql: 'size + 1' })],
  ['mysql sqlserver', 'Till.shop is deferrable', (e) => toShop(e).isDeferrable('immediate')],
  [
    'sqlite mysql sqlserver',
    'Shop.tags has a collation',
    (e) => e('Shop').property('tags').hasCollation('C'),
  ],
  [
    'sqlite postgres mysql sqlserver',
    'the method hash',
    (e) => e('Shop').hasIndex('size').hasMethod('hash').isUnique(),
  ],
  ['postgres', 'a table has that name', (e) => e('Shop').property('name').hasValues('a').hasEnumType('Till')],
  ['postgres', 'a type of its own', (e) => e('Shop').property('name').hasValues('a').hasEnumType('name')],
  [
    'postgres',
    'limit of 63 bytes',
    (e) => e('Shop').property('name').hasValues('é'.repeat(32)).hasEnumType('e'),
  ],
  [
    'postgres',
    'limit of 63 bytes',
    (e) => e('Shop').property('name').hasValues('a').hasEnumType('e'.repeat(64)),
  ],
  ['mysql', 'limit of 1024 characters', (e) => e('Shop').property('name').hasComment('a'.repeat(1025))],
])('only %s refuse it, and by name: %s', (refusing, message, configure) => {
  const model = modelFrom(SHOP, configure);
  for (const dialect of ['sqlite', 'postgres', 'mysql', 'sqlserver'] as const) {
    if (!refusing.split(' ').includes(dialect)) schemaSql(model, dialect);
    else expect(messagesOf(() => schemaSql(model, dialect))).toEqual([expect.stringContaining(message)]);
  }
});

test('SQL Server refuses an update that would cascade in a cycle', () => {
  const model = modelFrom({ Node: { parent: 'Node?' } }, (e) =>
    e('Node').hasOne('parent').withMany().onUpdate('Cascade'),
  );
  expect(messagesOf(() => schemaSql(model, 'sqlserver'))).toEqual([
    expect.stringMatching('Changing a key of Node'),
  ]);
});

test('an enum type is in the schema of its tables, or in the default one if they have several', () => {
  const state: any = ['string', { values: ['a'], enumType: 'e' }];
  const typeWith = (other: string) => {
    const model = modelFrom({ A: { state }, B: { state } }, (e) => [
      e('A').toTable('A', 'x'),
      e('B').toTable('B', other),
    ]);
    return schemaSql(model, 'postgres').filter((sql) => sql.startsWith('CREATE TYPE'));
  };
  expect([typeWith('x'), typeWith('y')]).toEqual([
    [`CREATE TYPE "x"."e" AS ENUM ('a')`],
    [`CREATE TYPE "e" AS ENUM ('a')`],
  ]);
});
