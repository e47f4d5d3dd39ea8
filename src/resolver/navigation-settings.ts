import { strongerSetting, withSameSource, type MemberName, type Setting } from '../declare';
import type { DeclaredSettings, NavigationDraft, RelationshipDraft, TypeDraft } from './drafts';
import { endsDisagree } from './problems/pairing';
import type { Resolution } from './resolution';
import { findProperty } from './type-drafts';

/**
 * Copies the settings that were declared on a relationship's navigations (such as `@OnDelete`) to the
 * relationship.
 */
export function applyNavigationSettings(resolution: Resolution, relationship: RelationshipDraft): void {
  const { settings, dependentToPrincipal, principalToDependent } = relationship;
  settings.isRequired = strongerSetting(dependentToPrincipal?.settings.isRequired, settings.isRequired);
  if (hasRelationshipSettings(dependentToPrincipal) || hasRelationshipSettings(principalToDependent)) {
    applyAgreedSettings(resolution, relationship);
  }
}

function applyAgreedSettings(resolution: Resolution, relationship: RelationshipDraft): void {
  const { settings, dependentToPrincipal, principalToDependent } = relationship;
  const navigations = [dependentToPrincipal, principalToDependent].filter(
    (navigation) => navigation !== undefined,
  );
  const naming = navigations.filter((navigation) => namesForeignKeyOf(relationship, navigation));
  settings.foreignKey ??= toMemberNames(agreedSetting(resolution, naming, 'foreignKey'));
  settings.deleteBehavior ??= agreedSetting(resolution, navigations, 'deleteBehavior');
  settings.updateBehavior ??= agreedSetting(resolution, navigations, 'updateBehavior');
  settings.deferral ??= agreedSetting(resolution, navigations, 'deferral');
}

function hasRelationshipSettings(navigation: NavigationDraft | undefined): boolean {
  return (
    navigation !== undefined &&
    (navigation.settings.foreignKey ?? foreignKeyRuleIn(navigation.settings)) !== undefined
  );
}

/** The first of a navigation's settings that is a rule of its foreign key, such as `@OnDelete`. */
export function foreignKeyRuleIn(settings: DeclaredSettings): Setting<unknown> | undefined {
  return settings.deleteBehavior ?? settings.updateBehavior ?? settings.deferral;
}

export function toMemberNames(
  names: Setting<readonly string[]> | undefined,
): Setting<MemberName[]> | undefined {
  return (
    names &&
    withSameSource(
      names.value.map((name) => ({ name, isShadow: undefined })),
      names,
    )
  );
}

/**
 * `@ForeignKey` on a reference usually names properties of its own class. Returns `true` if only the target
 * class has the named properties.
 */
export function namesPropertiesOfTarget({ declaringType, target, settings }: NavigationDraft): boolean {
  const hasAll = (type: TypeDraft): boolean =>
    settings.foreignKey!.value.every((name) => findProperty(type, name));
  return !hasAll(declaringType) && hasAll(target);
}

/**
 * Whether the navigation's `@ForeignKey` applies. In a one-to-one it does not if a fluent call chose the
 * other end as the dependent.
 */
function namesForeignKeyOf(relationship: RelationshipDraft, navigation: NavigationDraft): boolean {
  if (!navigation.settings.foreignKey) return false;
  if (!relationship.isUnique || relationship.isOwnership) return true;
  return namesPropertiesOfTarget(navigation) === (navigation === relationship.principalToDependent);
}

function agreedSetting<Name extends 'foreignKey' | 'deleteBehavior' | 'updateBehavior' | 'deferral'>(
  resolution: Resolution,
  navigations: readonly NavigationDraft[],
  name: Name,
): NavigationDraft['settings'][Name] {
  const [first, second] = navigations.filter((navigation) => navigation.settings[name]);
  if (
    first &&
    second &&
    JSON.stringify(first.settings[name]!.value) !== JSON.stringify(second.settings[name]!.value)
  ) {
    resolution.report(
      endsDisagree(first, second, first.settings[name]!.reason),
      first.declaringType,
      second.declaringType,
    );
  }
  return first?.settings[name];
}
