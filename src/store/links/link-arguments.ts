import {
  isKindOf,
  memberText,
  type EntityType,
  type Model,
  type Relationship,
  type SkipNavigation,
} from '../../model';
import type { LinkArgument, UnitOfWork } from '../../tracking';
import type { EntityClass } from '../../util/entity-class';
import { classOf, readMember } from '../../util/members';
import { didYouMean } from '../../util/nearest-name';
import { namesOf, qualified, shown } from '../../util/text';
import { isMissing, isObject, isPlainObject } from '../../util/type-guards';
import { invalidQuery } from '../errors';
import { argumentValue } from '../query/query-arguments';

/** Checks all the arguments of `link` or `unlink`, and only then records the request for the next save. */
export function requestLinks(
  unitOfWork: UnitOfWork,
  model: Model,
  call: 'link' | 'unlink',
  entity: unknown,
  name: unknown,
  targets: readonly unknown[],
): void {
  const navigation = skipNavigationOf(call, typeOf(model, entity), entity, name);
  const source = endOfEntity(unitOfWork, navigation.relationship, entity as object);
  const ends = targets
    .flatMap((target) => (isListOfTargets(model, navigation, target) ? target : [target]))
    .map((target) => endOfTarget(unitOfWork, model, navigation, target));
  unitOfWork.requestLinks(navigation, source, ends, call === 'link');
}

function typeOf(model: Model, value: unknown): EntityType | undefined {
  return isObject(value) ? model.findEntityType(classOf(value) as EntityClass) : undefined;
}

function skipNavigationOf(
  call: string,
  type: EntityType | undefined,
  entity: unknown,
  name: unknown,
): SkipNavigation {
  if (!type) throw invalidQuery(`The first argument of ${call}() must be an entity, not ${shown(entity)}.`);
  const navigation = type.findSkipNavigation(name as string);
  if (navigation) return navigation;
  const advice = type.findNavigation(name as string)
    ? " Set the dependent's foreign key or reference instead."
    : didYouMean(String(name), namesOf(type.skipNavigations));
  throw invalidQuery(
    `${call}() names ${shown(name)}, which is not a many-to-many collection of ${type.name}.${advice}`,
  );
}

/** An array is one composite key if the key has several parts and the array holds only values. */
function isListOfTargets(
  model: Model,
  { targetRelationship }: SkipNavigation,
  value: unknown,
): value is unknown[] {
  if (!Array.isArray(value)) return false;
  const isTarget = (item: unknown): boolean => Array.isArray(item) || typeOf(model, item) !== undefined;
  return targetRelationship.principalKey.length === 1 || value.every(isTarget);
}

function endOfTarget(
  unitOfWork: UnitOfWork,
  model: Model,
  navigation: SkipNavigation,
  target: unknown,
): LinkArgument {
  const { targetRelationship: relationship } = navigation;
  const type = typeOf(model, target);
  if (type && isKindOf(type, navigation.target)) {
    return endOfEntity(unitOfWork, relationship, target as object);
  }
  const { principalKey } = relationship;
  const parts: unknown[] = Array.isArray(target) ? target : [target];
  const isValue = (part: unknown): boolean =>
    !isMissing(part) && !isPlainObject(part) && !Array.isArray(part);
  if (type || parts.length !== principalKey.length || !parts.every(isValue)) {
    const key = `${principalKey.length === 1 ? 'a value' : 'an array of the values'} of ${qualified(navigation.target, principalKey)}`;
    throw invalidQuery(
      `A target of ${memberText(navigation)} must be a ${navigation.target.name} or ${key}, not ${type ? `a ${type.name}` : shown(target)}.`,
    );
  }
  return {
    kind: 'key',
    key: principalKey.map((property, position) => argumentValue(property, parts[position])),
  };
}

/** An untracked object that has its key only names a row, so it need not be tracked. */
function endOfEntity(unitOfWork: UnitOfWork, { principalKey }: Relationship, entity: object): LinkArgument {
  const values = principalKey.map(({ name }) => readMember(entity, name));
  if (unitOfWork.findEntry(entity) || values.some(isMissing)) return { kind: 'entity', entity };
  return {
    kind: 'key',
    key: principalKey.map((property, position) => argumentValue(property, values[position])),
  };
}
