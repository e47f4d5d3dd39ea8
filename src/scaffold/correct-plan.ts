import { sameItems } from '../common/collections';
import { namesOf } from '../common/text';
import type { EntityType, Model, Relationship } from '../model/model';
import { fitName } from '../sql/schema/fit-name';
import type { ColumnMapping } from '../sql/schema/mappings';
import type { SchemaMapping } from '../sql/schema/schema-mapping';
import type { ScaffoldContext } from './plan/context';
import type { KeyPlan, ModelPlan, PropertyPlan, RelationshipPlan, TypePlan } from './plan/plan';

// Compares a trial model with the plan, and states what differs. Each function tells whether it stated anything.

function state<Setting>(
  plan: { readonly stated: Set<Setting> },
  setting: Setting,
  isWrong: boolean,
): boolean {
  if (!isWrong || plan.stated.has(setting)) return false;
  plan.stated.add(setting);
  return true;
}

/** Takes the next step: `@ForeignKey` and, if that was not enough, a fluent call. */
export function stateForeignKey(relationship: RelationshipPlan): boolean {
  return state(relationship, 'foreignKey', true) || state(relationship, 'ends', true);
}

function haveSameNames(a: readonly { name: string }[], b: readonly { name: string }[]): boolean {
  return sameItems(namesOf(a), namesOf(b));
}

/** The model's counterpart of each relationship. */
function relationshipsIn(
  model: Model,
  { relationships, manyToManys }: ModelPlan,
): Map<RelationshipPlan, Relationship | undefined> {
  const found = new Map<RelationshipPlan, Relationship | undefined>();
  for (const { relationship, collection } of manyToManys.flatMap(({ ends }) => ends)) {
    found.set(
      relationship,
      model.entityType(collection.owner.name).findSkipNavigation(collection.name)?.relationship,
    );
  }
  for (const relationship of relationships) {
    const { dependent, reference } = relationship;
    if (reference) {
      found.set(relationship, model.entityType(dependent.name).findNavigation(reference.name)?.relationship);
    }
  }
  return found;
}

/** Foreign keys go first, because the other settings follow from them. */
export function correctStructure(plan: ModelPlan, model: Model): boolean {
  const isRight = (wanted: RelationshipPlan, actual: Relationship | undefined): boolean =>
    actual?.dependent.name === wanted.dependent.name &&
    actual.dependentToPrincipal?.name === wanted.reference?.name &&
    actual.principalToDependent?.name === wanted.inverse?.name &&
    haveSameNames(actual.foreignKey, wanted.foreignKey);
  const wrong = [...relationshipsIn(model, plan)].filter(([wanted, actual]) => !isRight(wanted, actual));
  const stated = wrong.filter(([wanted]) => stateForeignKey(wanted));
  if (wrong.length > 0 && stated.length === 0) {
    throw new Error(
      `Scaffolding could not express a foreign key of ${wrong[0]![0].dependent.table.name}. Leave the table out with --tables.`,
    );
  }
  return wrong.length > 0;
}

/** Each step waits for those before it, whose statements may put its own settings right. */
export function correctSettings(context: ScaffoldContext, plan: ModelPlan, mapping: SchemaMapping): boolean {
  const { model } = mapping;
  const inEachType = (correct: (type: TypePlan, actual: EntityType) => boolean[]): boolean[] =>
    plan.types.flatMap((type) => correct(type, model.entityType(type.name)));
  const inEachProperty = (
    correct: (type: TypePlan, property: PropertyPlan, actual: ColumnMapping) => boolean,
  ): boolean[] =>
    inEachType((type, actual) =>
      type.properties.map((property) =>
        correct(type, property, mapping.columnOf(actual.property(property.name))),
      ),
    );
  const relationships = [...relationshipsIn(model, plan)] as [RelationshipPlan, Relationship][];
  const hasOtherName = (wanted: string | undefined, actual: string): boolean =>
    wanted !== undefined && wanted !== fitName(actual, context.dialect);

  const steps = [
    () => [
      ...inEachType(correctKeysAndIndexes),
      ...inEachProperty((_, property, actual) =>
        state(property, 'generated', property.isIdentity !== actual.column.isIdentity),
      ),
      ...keysFirst('size', inEachProperty, (_, property, actual) => hasOtherSize(property, actual)),
      ...relationships.map(([wanted, actual]) =>
        state(wanted, 'deleteBehavior', hasOtherDeleteRule(wanted, actual)),
      ),
    ],
    () =>
      keysFirst('columnType', inEachProperty, (type, property, actual) =>
        hasOtherType(context, type, property, actual),
      ),
    () => [
      ...relationships.map(([wanted, actual]) =>
        state(wanted, 'name', hasOtherName(wanted.name, actual.constraintName)),
      ),
      ...inEachType((type, actual) =>
        constraintsOf(type, actual).map(([wanted, name]) =>
          state(wanted, 'name', name !== undefined && hasOtherName(wanted.name, name)),
        ),
      ),
    ],
  ];
  return steps.some((step) => step().includes(true));
}

/** A foreign key inherits this setting from its key, so it waits while the key's is being stated. */
function keysFirst(
  setting: 'size' | 'columnType',
  inEachProperty: (
    visit: (type: TypePlan, property: PropertyPlan, actual: ColumnMapping) => boolean,
  ) => unknown,
  isWrong: (type: TypePlan, property: PropertyPlan, actual: ColumnMapping) => boolean,
): boolean[] {
  const wrong = new Set<PropertyPlan>();
  inEachProperty(
    (type, property, actual) =>
      !property.stated.has(setting) && isWrong(type, property, actual) && Boolean(wrong.add(property)),
  );
  const ready = [...wrong].filter(({ references }) => !references || !wrong.has(references));
  // Keys that refer to each other in a ring have no first.
  return (ready.length > 0 ? ready : [...wrong]).map((property) => state(property, setting, true));
}

/** Each key and index of the plan, with its name in the model, or `undefined` if the model lacks it. */
function constraintsOf(
  { primaryKey, alternateKeys, indexes }: TypePlan,
  actual: EntityType,
): [KeyPlan, string | undefined][] {
  const nameOfKey = (key: KeyPlan): string | undefined =>
    actual.keys.find(
      (each) => each.isPrimary === (key === primaryKey) && haveSameNames(each.properties, key.properties),
    )?.name;
  return [
    ...[...(primaryKey ? [primaryKey] : []), ...alternateKeys].map((key): [KeyPlan, string | undefined] => [
      key,
      nameOfKey(key),
    ]),
    ...indexes.map((index): [KeyPlan, string | undefined] => [
      index,
      actual.indexes.find(
        ({ properties, isUnique, filter }) =>
          isUnique === index.isUnique &&
          filter === index.filter &&
          haveSameNames(properties, index.properties),
      )?.name,
    ]),
  ];
}

function correctKeysAndIndexes(type: TypePlan, actual: EntityType): boolean[] {
  // Declarations on the same columns are merged unless their names differ, so a partial index always has its name.
  const isAmongPartial = (index: KeyPlan): boolean =>
    type.indexes.some((each) => each.filter !== undefined && sameItems(each.properties, index.properties));
  return constraintsOf(type, actual).flatMap(([wanted, name]) => [
    state(wanted, 'itself', name === undefined),
    state(wanted, 'name', name === undefined && wanted.name !== undefined && isAmongPartial(wanted)),
  ]);
}

function hasOtherSize({ size }: PropertyPlan, { property }: ColumnMapping): boolean {
  if (size.maxLength) return size.maxLength !== property.maxLength;
  return (
    size.precision !== undefined &&
    (size.precision !== property.precision || size.scale !== (property.scale ?? 0))
  );
}

function hasOtherDeleteRule({ deleteBehavior }: RelationshipPlan, actual: Relationship): boolean {
  // The convention for an optional relationship gives NO ACTION too.
  return (
    deleteBehavior !== actual.deleteBehavior &&
    !(deleteBehavior === 'NoAction' && actual.deleteBehavior === 'ClientSetNull')
  );
}

function hasOtherType(
  { introspector }: ScaffoldContext,
  { table }: TypePlan,
  { column, sqlType }: PropertyPlan,
  actual: ColumnMapping,
): boolean {
  // A view is never created, so its types matter only where they change how a value is read.
  if (table.kind === 'view' && sqlType.kind !== 'other') return false;
  const { storeType } = actual.column;
  const collation = /\b(collate|character set)\s.*/i.exec(storeType.replace(/'.*'/s, ''))?.[0];
  return (
    introspector.parseType(storeType).canonical !== sqlType.canonical ||
    collation?.toLowerCase() !== column.collationSql?.toLowerCase()
  );
}
