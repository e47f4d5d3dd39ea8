import { buildModel, Entity, Key, Navigation, Owned, Property, Required, shadow } from 'relata';
import { modelOf, namesOf } from '../support/models';

describe('inheritance', () => {
  abstract class Animal {
    @Key() id!: number;
  }
  class Cat extends Animal {
    @Required() name!: string;
  }
  class Dog extends Animal {
    @Property() name!: string;
  }

  test('a base outside the model only lends its members', () => {
    expect(modelOf(Cat, Dog).entityTypes).toMatchObject([
      { table: 'Cat', baseType: undefined, discriminator: undefined, primaryKey: [{ name: 'id' }] },
      { table: 'Dog' },
    ]);
  });

  test('a base inside it shares its table, and siblings with one member name get a column each', () => {
    const model = modelOf(Animal, Cat, Dog);
    const cat = model.entityType(Cat);
    expect(cat).toMatchObject({ table: 'Animal', baseType: { name: 'Animal' }, discriminatorValue: 'Cat' });
    expect(cat.discriminator).toMatchObject({ name: 'discriminator', isShadow: true, isNullable: false });
    expect(namesOf(cat.properties)).toEqual(['id', 'discriminator', 'name']);
    expect([Cat, Dog].map((each) => model.entityType(each).property('name').column)).toEqual([
      'cat_name',
      'dog_name',
    ]);
  });

  test('the discriminator takes a name and values, and an abstract class needs none', () => {
    const model = buildModel({
      configure: (builder) =>
        builder
          .entity(Animal)
          .isAbstract()
          .hasDiscriminator(shadow('kind'))
          .hasValue(Cat, 1)
          .hasValue(Dog, 2),
    });
    expect(model.entityTypes.map(({ discriminatorValue }) => discriminatorValue)).toEqual([undefined, 1, 2]);
    expect(model.entityType(Dog).discriminator).toMatchObject({ name: 'kind', type: 'int' });
  });

  test('a subclass of an @Entity class is not marked by it', () => {
    @Entity({ table: 'shapes' })
    class Shape {
      @Key() id!: number;
    }
    class Circle extends Shape {}
    expect(buildModel().findEntityType(Circle)).toBeUndefined();
  });
});

describe('owned types', () => {
  @Owned()
  class Address {
    @Required() city!: string;
  }

  test('one class in two places is two types, each configured by itself', () => {
    class Order {
      @Key() id!: number;
      @Navigation(() => Address) billing!: Address;
      @Navigation(() => Address) shipping!: Address;
    }
    const model = buildModel({
      configure: (builder) =>
        builder.entity(Order).ownsOne(Address, 'billing', (address) => address.toTable('Billing')),
    });
    expect(
      model
        .entityType(Order)
        .navigations.map(({ target }) => [target.name, target.table, target.property('city').column]),
    ).toEqual([
      ['Order.billing#Address', 'Billing', 'city'],
      ['Order.shipping#Address', 'Order', 'shipping_city'],
    ]);
    expect(() => model.entityType(Address)).toThrow('owned in several places');
  });

  test("a collection has a table of its own, keyed by its owner's key and a number", () => {
    class Firm {
      @Key() id!: number;
      @Navigation(() => [Address]) sites!: Address[];
    }
    expect(modelOf(Firm).entityType(Address)).toMatchObject({
      table: 'Address',
      primaryKey: [{ name: 'firmId' }, { name: 'id', generation: 'ordinal' }],
      ownership: { isOwnership: true, isRequired: true, deleteBehavior: 'Cascade' },
    });
  });
});
