import type { EntityType, Property } from '../../model';
import { readMember } from '../../util/members';
import { shown } from '../../util/text';
import type { DbValue } from '../../values/db-value';
import { currentKeyValue, sameKeyValue } from './data-keys';
import { cannotBeCleared, ownDbValue, readDataValue, refusal } from './data-values';
import type { ObjectPlan, Parent } from './merge-plan';

/** Adds a property's value to the plan, if the data has one that is to be copied. */
export function planProperty(
  plan: ObjectPlan,
  property: Property,
  data: object,
  path: string,
  parent: Parent | undefined,
): void {
  const given = readMember(data, property.name);
  if (given === undefined || !isSettable(plan.type, property) || (given === null && property.isKey)) return;
  const here = `${path}.${property.name}`;
  const value = readDataValue(here, property, given);

  if (parent?.relationship.foreignKey.includes(property)) {
    if (given === null || sameKeyValue(property, parentKeyValue(parent, property), value.dbValue)) return;
    throw refusal(
      here,
      `is ${shown(given)}, which is not the key of the ${parent.plan.type.name} that holds it`,
    );
  }
  if (plan.entry && !plan.entry.isNew && property.isKey) {
    const isPrimary = plan.type.primaryKey.includes(property);
    if (isPrimary || sameKeyValue(property, ownDbValue(plan.existing!, property), value.dbValue)) return;
    throw refusal(here, 'is part of a key, and the key of a stored row cannot change');
  }
  if (given === null && plan.existing && isInRequiredForeignKey(plan.type, property)) {
    throw cannotBeCleared(here);
  }
  if (given === null && property.isRowVersion && hasStoredVersion(plan, property)) {
    throw refusal(here, 'is null. Send the version that was read, or leave it out');
  }
  plan.values.set(property, value);
}

export function isSettable(type: EntityType, property: Property): boolean {
  return !property.isShadow && property.computedColumnSql === undefined && property !== type.discriminator;
}

function hasStoredVersion({ existing, entry }: ObjectPlan, version: Property): boolean {
  return existing !== undefined && !entry?.isNew && ownDbValue(existing, version) !== null;
}

function isInRequiredForeignKey({ relationships }: EntityType, property: Property): boolean {
  return relationships.some(({ isRequired, foreignKey }) => isRequired && foreignKey.includes(property));
}

/** The value that the parent gives to one part of its dependents' foreign key. */
export function parentKeyValue(
  { plan, relationship }: Parent,
  foreignKeyPart: Property,
): DbValue | undefined {
  const property = relationship.principalKey[relationship.foreignKey.indexOf(foreignKeyPart)]!;
  const { existing, entry, values } = plan;
  return values.get(property)?.dbValue ?? (existing && currentKeyValue(existing, entry, property));
}
