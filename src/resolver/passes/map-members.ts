import { outranks, type CollectionKind, type MemberSettings, type Settings } from '../../declare';
import type { Diagnostic } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import type { NavigationDraft, TypeDraft } from '../drafts';
import { foreignKeyRuleIn } from '../navigation-settings';
import { callTarget, isClassInPlaceOfCallback, isNavigation } from '../navigation-target';
import {
  fieldModeWithoutField,
  navigationIsAlsoProperty,
  navigationLacksTarget,
  propertyHoldsEntity,
  reflectedNavigationHasProperty,
  shadowIsMember,
  targetIsNoClass,
  targetLacksArrow,
  typeCannotBeMapped,
} from '../problems/members';
import { mistakeIn, ownedTypeOwnsItself } from '../problems/types';
import { addProperty } from '../property-drafts';
import type { Resolution } from '../resolution';
import { addMember, newTypeOfClass } from '../type-drafts';

type Declared = Settings<MemberSettings>;

const COLLECTION_CLASSES = new Map<string, CollectionKind>([
  ['Array', 'array'],
  ['Set', 'set'],
]);

/**
 * A declared member is a navigation if it has a target class, and otherwise a property. Each navigation to an
 * owned class gets an owned type of its own.
 */
export function mapMembers(resolution: Resolution): void {
  // New owned types are appended to `resolution.types`, so this loop maps them too.
  for (const type of resolution.types) mapMembersOf(resolution, type);
}

export function mapMembersOf(resolution: Resolution, type: TypeDraft): void {
  type.declared.forEach((settings, name) => {
    if (settings.isIgnored?.value) {
      addMember(type, { kind: 'ignored', name });
      return;
    }
    const map = isNavigation(settings) ? mapNavigation : mapProperty;
    const countBefore = type.properties.length + type.navigations.length;
    const problem = map(resolution, type, name, settings);
    if (problem) resolution.report(problem, type);
    if (type.properties.length + type.navigations.length === countBefore) {
      addMember(type, { kind: 'broken', name });
    }
  });
}

function mapProperty(
  resolution: Resolution,
  type: TypeDraft,
  name: string,
  settings: Declared,
): Diagnostic | undefined {
  const navigationOnly = settings.isNavigation ?? settings.inverse ?? foreignKeyRuleIn(settings);
  if (navigationOnly) {
    return hasMistake(type, name) ? undefined : navigationLacksTarget(type, name, navigationOnly);
  }
  if (settings.isShadow && type.class && isOnTheClass(settings)) return shadowIsMember(type, name);
  if (type.root.isIncomplete && hasMistake(type, name) && !settings.isScalar && !settings.isKey) {
    return undefined;
  }

  if (lacksMappableType(settings)) return typeCannotBeMapped(type, name, settings.reflectedType!.value);

  const emittedType = settings.type || settings.isShadow ? undefined : designType(resolution, type, name);
  const heldType = emittedType ? resolution.typesByClass.get(emittedType as EntityClass) : undefined;
  if (heldType) return propertyHoldsEntity(type, name, heldType);
  addProperty(type, name, settings, emittedType);
  return undefined;
}

/** Whether reflection found a type that relata cannot map, and no other source gives one. */
function lacksMappableType({ reflectedType, type, typeFamily, values, isArray }: Declared): boolean {
  if (!reflectedType || reflectedType.value.kind === 'scalar') return false;
  return !(type ?? typeFamily ?? values ?? isArray?.value);
}

function hasMistake(type: TypeDraft, name: string): boolean {
  return type.facts.some((facts) => facts.mistakes.some((mistake) => mistake.member === name));
}

function isOnTheClass(settings: Declared): boolean {
  return (
    settings.isScalar !== undefined ||
    Object.values(settings).some((setting) => setting?.source !== 'fluent call')
  );
}

function mapNavigation(
  resolution: Resolution,
  type: TypeDraft,
  name: string,
  settings: Declared,
): Diagnostic | undefined {
  const declaration = settings.target!;
  const propertyOnly =
    settings.isScalar ??
    settings.isKey ??
    settings.isShadow ??
    settings.isConcurrencyToken ??
    settings.isRowVersion;
  if (
    propertyOnly?.source === 'decorator' &&
    propertyOnly === settings.isScalar &&
    declaration.source === 'reflected type'
  ) {
    return reflectedNavigationHasProperty(type, name);
  }
  if (propertyOnly && !outranks(declaration, propertyOnly)) {
    return navigationIsAlsoProperty(type, name, propertyOnly.reason);
  }
  if (settings.accessMode?.value === 'Field' && !settings.field) return fieldModeWithoutField(type, name);

  const target = callTarget(declaration.value);
  const collection = settings.reflectedType?.value.collection ?? declaredCollection(resolution, type, name);
  if (!target.class) {
    return isClassInPlaceOfCallback(declaration.value)
      ? targetLacksArrow(type, name, declaration.value, collection !== undefined)
      : targetIsNoClass(type, name, target);
  }
  const isCollection = target.isInArray || collection !== undefined;
  const owner = type.ownedThrough?.declaringType;
  const leadsToOwner = owner?.class === target.class && !isCollection && !settings.ownership;
  const existingTarget = leadsToOwner ? owner : resolution.typesByClass.get(target.class);
  if (!existingTarget && isOwnedWithin(type, target.class)) {
    return ownedTypeOwnsItself(type, name, target.class);
  }

  const navigation: NavigationDraft = {
    kind: 'navigation',
    name,
    declaringType: type,
    settings,
    isCollection,
    isSet: collection === 'set',
    target: existingTarget ?? addOwnedType(resolution, target.class, settings),
    pair: undefined,
    relationship: undefined,
    skip: undefined,
  };
  if (!existingTarget) navigation.target.ownedThrough = navigation;
  addMember(type, navigation);
  return undefined;
}

function designType({ declarations }: Resolution, type: TypeDraft, name: string): unknown {
  return type.class && declarations.designType(type.class, name);
}

function declaredCollection(
  resolution: Resolution,
  type: TypeDraft,
  name: string,
): CollectionKind | undefined {
  const emittedType = designType(resolution, type, name);
  return typeof emittedType === 'function' ? COLLECTION_CLASSES.get(emittedType.name) : undefined;
}

/** Whether the class is that of the type, of its owner, of the owner's owner, and so on. */
function isOwnedWithin(type: TypeDraft, entityClass: EntityClass): boolean {
  const owner = type.ownedThrough?.declaringType;
  return type.class === entityClass || (owner !== undefined && isOwnedWithin(owner, entityClass));
}

function addOwnedType(resolution: Resolution, ownedClass: EntityClass, { ownership }: Declared): TypeDraft {
  const type = newTypeOfClass(resolution.declarations, ownedClass, ownership?.value.facts);
  type.isIncomplete = type.facts.some((facts) => facts.mistakes.length > 0);
  for (const mistake of ownership?.value.facts.mistakes ?? []) {
    resolution.report(mistakeIn(type.name, mistake));
  }
  resolution.types.push(type);
  return type;
}
