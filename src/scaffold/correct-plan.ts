import type { EntityType, Model, Relationship } from '../model';
import { fitName, type MappedColumn, type SchemaMapping } from '../relational';
import { sameItems } from '../util/collections';
import { namesOf } from '../util/text';
import { isColumnTypeOf, typeMatters } from './code/column-types';
import type { ScaffoldContext } from './plan/context';
import {
  hasTwin,
  type KeyPlan,
  type ModelPlan,
  type PropertyPlan,
  type RelationshipPlan,
  type TypePlan,
} from './plan/plan';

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

export function correctSettings(context: ScaffoldContext, plan: ModelPlan, mapping: SchemaMapping): boolean {
  const { model } = mapping;
  const hasOtherName = (wanted: string | undefined, actual: string | undefined): boolean =>
    wanted !== undefined && actual !== undefined && wanted !== fitName(actual, context.dialect);
  const changes = correctProperties(context, plan, mapping);
  for (const [wanted, actual] of relationshipsIn(model, plan)) {
    changes.push(
      state(wanted, 'deleteBehavior', hasOtherDeleteRule(wanted, actual!)),
      state(wanted, 'name', hasOtherName(wanted.name, actual!.constraintName)),
    );
  }
  for (const type of plan.types) {
    for (const [wanted, name] of constraintsOf(type, model.entityType(type.name))) {
      changes.push(
        state(wanted, 'itself', name === undefined),
        state(wanted, 'name', hasOtherName(wanted.name, name) || needsNameToStayApart(type, wanted)),
      );
    }
  }
  return changes.includes(true);
}

function correctProperties(
  { introspector }: ScaffoldContext,
  plan: ModelPlan,
  mapping: SchemaMapping,
): boolean[] {
  const changes: boolean[] = [];
  const wrong = new Map<PropertyPlan, 'size' | 'columnType'>();
  for (const type of plan.types) {
    const entityType = mapping.model.entityType(type.name);
    for (const property of type.properties) {
      const { stated, isIdentity } = property;
      const actual = mapping.columnOf(entityType.property(property.name));
      changes.push(state(property, 'generated', isIdentity !== actual.isIdentity));
      if (!stated.has('size') && hasOtherSize(property, actual)) wrong.set(property, 'size');
      else if (
        !stated.has('columnType') &&
        typeMatters(type, property) &&
        !isColumnTypeOf(property, actual.storeType, introspector)
      ) {
        wrong.set(property, 'columnType');
      }
    }
  }
  // A foreign key inherits these from its key, so it waits for that. Keys that refer to each other in a ring cannot wait.
  const ready = [...wrong].filter(([{ references }]) => !references || !wrong.has(references));
  return [
    ...changes,
    ...(ready.length > 0 ? ready : [...wrong]).map(([property, setting]) => state(property, setting, true)),
  ];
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

/** Declarations on the same columns are merged into one index, unless their filters or their names differ. */
function needsNameToStayApart(type: TypePlan, index: KeyPlan): boolean {
  return index.name !== undefined && hasTwin(type, index);
}

function hasOtherSize({ size }: PropertyPlan, { property }: MappedColumn): boolean {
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
