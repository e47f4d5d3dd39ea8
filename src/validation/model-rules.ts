import {
  hasAllowedValues,
  sizeProblem,
  type EntityType,
  type Navigation,
  type NavigationBase,
  type Property,
  type Relationship,
} from '../model';
import { readMember } from '../util/members';
import { shown } from '../util/text';
import { isCollection, isMissing, isObject } from '../util/type-guards';
import { expectedOf, INVALID, toDbValue } from '../values/db-value';
import type { Violation } from './issue';

/** An object to validate, with facts that cannot be read from the object itself. */
export interface ValidationTarget {
  readonly type: EntityType;
  readonly entity: object;
  readonly path: string;
  /**
   * Whether the object has a principal by some means other than its own reference, such as by being in the
   * principal's collection.
   */
  hasPrincipal(relationship: Relationship): boolean;
  /** Whether the property's value is known at all. A shadow property's is known only to a tracker. */
  isKnown(property: Property): boolean;
  /** Whether it is known what the navigation holds. An attached object may have left out an owned object. */
  isNavigationKnown?(navigation: NavigationBase): boolean;
  shadowValue(property: Property): unknown;
}

/**
 * The members that may have no value yet, because the value will be generated or will come from a related
 * object.
 */
export function membersThatMayBeMissing(checked: ValidationTarget): Set<string> {
  const { type, entity } = checked;
  const names = new Set<string>();
  for (const property of type.properties) {
    if (willBeGenerated(checked, property) || property === type.discriminator || !checked.isKnown(property)) {
      names.add(property.name);
    }
  }
  for (const navigation of type.navigations) {
    if (checked.isNavigationKnown?.(navigation) === false) names.add(navigation.name);
  }
  for (const relationship of type.relationships) {
    const { foreignKey, dependentToPrincipal: reference } = relationship;
    const isSupplied =
      relationship.isOwnership ||
      checked.hasPrincipal(relationship) ||
      !isMissing(reference?.getValue(entity));
    const missing = foreignKey.filter((property) => isMissing(valueOf(checked, property)));
    // A missing principal is reported only once: at the foreign key if the class has that property, and
    // otherwise at the reference.
    const isReportedAtReference = reference !== undefined && missing.every((property) => property.isShadow);
    if (isSupplied || isReportedAtReference) missing.forEach((property) => names.add(property.name));
    if (reference && (isSupplied || missing.length === 0 || !isReportedAtReference)) {
      names.add(reference.name);
    }
  }
  return names;
}

function willBeGenerated(checked: ValidationTarget, property: Property): boolean {
  if (property.isRowVersion || property.computedColumnSql !== undefined) return true;
  // A default replaces only `undefined`. An explicit null is stored as null.
  if (property.generation === 'default') return valueOf(checked, property) === undefined;
  return property.generation !== undefined;
}

/** Checks required values and navigations, types, allowed values, lengths and precision. */
export function checkModelRules(checked: ValidationTarget, mayBeMissing: ReadonlySet<string>): Violation[] {
  const { type, entity } = checked;
  const violations = [
    ...type.properties.map((property) => checkProperty(property, valueOf(checked, property), mayBeMissing)),
    ...type.navigations.map(
      (navigation) => checkRequired(navigation, entity, mayBeMissing) ?? checkShape(navigation, entity),
    ),
    ...type.skipNavigations.map((navigation) => checkShape(navigation, entity)),
  ];
  return violations.filter((violation) => violation !== undefined);
}

function valueOf(checked: ValidationTarget, property: Property): unknown {
  return property.isShadow ? checked.shadowValue(property) : readMember(checked.entity, property.name);
}

function broken({ name }: { readonly name: string }, rule: string, text: string): Violation {
  return { member: name, rule, message: `${name} ${text}` };
}

function checkProperty(
  property: Property,
  value: unknown,
  mayBeMissing: ReadonlySet<string>,
): Violation | undefined {
  const cell = toDbValue(property, value);
  if (cell === INVALID) return broken(property, 'type', `must be ${expectedOf(property)}`);
  if (cell === null) {
    return property.isNullable || mayBeMissing.has(property.name)
      ? undefined
      : broken(property, 'required', 'is required');
  }
  if (!hasAllowedValues(property, cell)) {
    const allowed = property.values!.map(shown).join(', ');
    return broken(property, 'values', `must ${property.isArray ? 'hold only' : 'be one of'} ${allowed}`);
  }
  const problem = sizeProblem(property, cell);
  return problem && broken(property, problem.rule, problem.text);
}

function checkRequired(
  navigation: Navigation,
  entity: object,
  mayBeMissing: ReadonlySet<string>,
): Violation | undefined {
  if (!navigation.isRequired || mayBeMissing.has(navigation.name)) return undefined;
  const value = navigation.getValue(entity);
  const { principalToDependent, isOwnership } = navigation.relationship;
  // For a dependent that has its own row, `undefined` may only mean that it is not loaded.
  const isAbsent = navigation === principalToDependent && !isOwnership ? value === null : isMissing(value);
  return isAbsent ? broken(navigation, 'required', 'is required') : undefined;
}

function checkShape(navigation: NavigationBase, entity: object): Violation | undefined {
  const value = navigation.getValue(entity);
  if (isMissing(value)) return undefined;
  const { target } = navigation;
  if (!navigation.isCollection) {
    return isObject(value) && !isCollection(value)
      ? undefined
      : broken(navigation, 'type', `must be one ${target.name}, not ${shown(value)}`);
  }
  const isValid = isCollection(value) && [...value].every(isObject);
  return isValid
    ? undefined
    : broken(navigation, 'type', `must be an array or a Set of ${target.name} objects`);
}
