import { buildModel, Entity, Key, Navigation, Owned, Property, type ConventionModel } from 'relata';
import { planMigration } from 'relata/migrations';
import { blogging } from '../support/blogging';
import { modelOf, namesOf, problemOf } from '../support/models';

const widget = { kind: 'text', rows: [1, 2] };

@Owned()
class Place {
  @Property({ annotations: { label: 'Town' } }) town?: string;
}

@Entity({ annotations: { label: 'Shop', icon: 'cart' } })
class Shop {
  @Key() id!: number;
  @Property({ annotations: { widget, label: 'Name', unset: undefined } }) name?: string;
  @Navigation(() => Place) place?: Place;
  @Navigation(() => [Brand], { annotations: { label: 'Brands' } }) brands: Brand[] = [];
}

class Kiosk extends Shop {
  @Property({ annotations: { widget, label: 'Name' } }) declare name?: string;
}

class Brand {
  @Key() id!: number;
  @Navigation(() => [Shop]) shops: Shop[] = [];
  @Navigation(() => Brand, { annotations: { picker: true } }) parent?: Brand;
}

test('annotations are frozen copies, on the model and in its JSON', () => {
  const model = modelOf(Shop, Kiosk);
  const { annotations } = model.entityType(Kiosk).property('name');
  expect(annotations).toStrictEqual({ label: 'Name', widget });
  expect(Object.isFrozen((annotations.widget as typeof widget).rows)).toBe(true);
  expect(Object.isFrozen(widget)).toBe(false);
  expect(model.entityType(Kiosk).annotations).toStrictEqual({});
  expect(model.entityType(Place).property('town').annotations).toEqual({ label: 'Town' });

  const json = (name: string) => model.toJSON().entityTypes.find((type) => type.name === name)!;
  expect(json('Shop')).toMatchObject({
    annotations: { icon: 'cart', label: 'Shop' },
    properties: expect.arrayContaining([expect.objectContaining({ annotations })]),
    skipNavigations: [{ annotations: { label: 'Brands' } }],
  });
  expect(json('Brand').navigations).toMatchObject([{ annotations: { picker: true } }]);
  expect(JSON.stringify(blogging)).not.toContain('annotations');
});

test('each name is decided by its strongest source', () => {
  function labelEverything({ entityTypes, properties, navigations }: ConventionModel) {
    for (const part of [...entityTypes, ...properties, ...navigations]) {
      part
        .hasAnnotation('label', part.name.toUpperCase())
        .hasAnnotation('had', Object.keys(part.annotations));
    }
  }
  const model = buildModel({
    entities: [Shop, Kiosk],
    conventions: [labelEverything],
    configure(builder) {
      builder.entity(Shop).hasAnnotation('icon', null).navigation('place').hasAnnotation('__proto__', 1);
      builder.entity(Shop).property('name').hasAnnotation('help', 'Short');
    },
  });
  const shop = model.entityType(Shop);
  expect(shop.annotations).toEqual({ icon: null, label: 'Shop', had: ['icon', 'label'] });
  expect(shop.property('name').annotations).toMatchObject({ label: 'Name', widget, help: 'Short' });
  expect(Object.keys(shop.navigation('place').annotations)).toEqual(['__proto__', 'had', 'label']);
  expect(model.entityType(Kiosk).annotations.label).toBe('KIOSK');
  expect(shop.skipNavigation('brands').joinEntityType.annotations.label).toBe('BRANDSHOP');
  expect(modelOf(Shop).entityType(Brand).skipNavigation('shops').annotations).toEqual({});
});

test('a convention sees the navigations, and the members of each type', () => {
  const seen: string[] = [];
  function look({ navigations, entityTypes }: ConventionModel) {
    for (const { declaringType, name, target, kind, isCollection, isOnDependent } of navigations) {
      seen.push(`${declaringType.name}.${name} ${target.name} ${kind} ${isCollection} ${isOnDependent}`);
    }
    const kiosk = entityTypes.find((type) => type.class === Kiosk)!;
    seen.push(namesOf([...kiosk.properties, ...kiosk.navigations]).join(' '));
  }
  buildModel({ entities: [Shop, Kiosk], conventions: [look] });
  expect(seen).toEqual([
    'Brand.shops Shop skip-navigation true false',
    'Brand.parent Brand navigation false true',
    'Shop.place Place navigation false false',
    'Shop.brands Brand skip-navigation true false',
    'id name discriminator place brands',
  ]);
});

test('a migration holds no annotation', () => {
  const first = planMigration([], modelOf(Shop), { name: 'first' });
  expect(JSON.stringify(first)).not.toContain('label');
});

const cycle: Record<string, unknown> = {};
cycle.self = [cycle];

test.each([() => 1, new Date(), NaN, 1n, { at: new Map() }, [undefined], cycle, undefined])(
  'a value that is not JSON data is refused (%#)',
  (value) => {
    const problem = problemOf({
      entities: [Shop],
      configure: (builder) => builder.entity(Shop).property('name').hasAnnotation('widget', value),
    });
    expect(problem.message).toMatch(/Shop\.name.*'widget' that is not JSON data/);
  },
);
