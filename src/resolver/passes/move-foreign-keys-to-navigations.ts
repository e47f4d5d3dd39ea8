import { byDecorator } from '../../declare';
import { append } from '../../util/collections';
import type { NavigationDraft, PropertyDraft, TypeDraft } from '../drafts';
import {
  foreignKeyDecoratorsDisagree,
  foreignKeyNamesNoReference,
  propertiesNameOneNavigation,
} from '../problems/foreign-keys';
import type { Resolution } from '../resolution';
import { changeSetting, findMember } from '../type-drafts';

/**
 * `@ForeignKey('blog')` on `blogId` means the same as `@ForeignKey('blogId')` on `blog`. This pass turns the
 * first form into the second.
 */
export function moveForeignKeysToNavigations(resolution: Resolution): void {
  for (const type of resolution.types) {
    if (!type.properties.some((property) => property.settings.foreignKey)) continue;
    for (const [navigation, properties] of propertiesByNavigation(resolution, type)) {
      moveForeignKey(resolution, navigation, properties);
    }
  }
}

function propertiesByNavigation(
  resolution: Resolution,
  type: TypeDraft,
): Map<NavigationDraft, PropertyDraft[]> {
  const groups = new Map<NavigationDraft, PropertyDraft[]>();
  for (const property of type.properties) {
    for (const name of property.settings.foreignKey?.value ?? []) {
      const member = findMember(type, name);
      if (member?.kind === 'broken' || member?.kind === 'ignored') continue;
      if (member?.kind === 'navigation' && canUseOwnProperties(member, type)) {
        append(groups, member, property);
      } else resolution.report(foreignKeyNamesNoReference(property, name), type);
    }
  }
  return groups;
}

function canUseOwnProperties(navigation: NavigationDraft, type: TypeDraft): boolean {
  return navigation.declaringType === type && (!navigation.isCollection || navigation.target === type);
}

function moveForeignKey(
  resolution: Resolution,
  navigation: NavigationDraft,
  properties: PropertyDraft[],
): void {
  const names = properties.map((property) => property.name);
  const declared = navigation.settings.foreignKey?.value;
  if (declared && names.every((name) => declared.includes(name))) return;
  if (declared) {
    resolution.report(foreignKeyDecoratorsDisagree(navigation, properties[0]!), navigation.declaringType);
  } else if (names.length > 1) {
    resolution.report(propertiesNameOneNavigation(navigation, properties), navigation.declaringType);
  }
  if (!declared) changeSetting(navigation, 'foreignKey', byDecorator(names, '@ForeignKey()'));
}
