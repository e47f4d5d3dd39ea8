import { Key, Navigation, Owned, Property, Required } from 'relata';
import { dialectNamed } from '../../src/dialects/registry';
import { SchemaMapping } from '../../src/relational/schema/schema-mapping';
import { modelOf } from '../support/models';

@Owned()
class Address {
  @Required() city!: string;
}

class Shop {
  @Key() code!: string;
  @Navigation(() => Address) address?: Address;
}

class Outlet extends Shop {
  @Required() @Property({ type: 'int', default: 10 }) discount!: number;
}

class Sale {
  @Key() id!: number;
  @Required() @Navigation(() => Shop) shop!: Shop;
}

const schema = new SchemaMapping(modelOf(Sale, Outlet), dialectNamed('mysql'));

test('the schema has a column for each property of a subclass and of an owned object, with its type decided', () => {
  const columns = schema.tables.flatMap((table) =>
    table.columns.map(
      ({ name, storeType, isNullable }) => `${table.name}.${name} ${storeType}${isNullable ? '?' : ''}`,
    ),
  );
  expect(columns).toEqual([
    'Shop.code varchar(255)',
    'Shop.discriminator longtext',
    'Shop.discount int?',
    'Shop.address_city longtext?',
    'Sale.id int',
    'Sale.shopCode varchar(255)',
  ]);
});

test('a foreign key names its columns, and knows the relationship that it stores', () => {
  expect(schema.tables[1]!.foreignKeys).toMatchObject([
    {
      name: 'FK_Sale_Shop_shopCode',
      columns: ['shopCode'],
      principalTable: { name: 'Shop' },
      principalColumns: ['code'],
      onDelete: 'CASCADE',
      source: { dependentToPrincipal: { name: 'shop' } },
    },
  ]);
});
