import { memberText, type AnyNavigation, type EntityType, type Navigation } from '../../model';
import type { Hint } from './findings';
import type { WrittenMember } from './written-members';

/** The ways in which a member's declaration disagrees with its navigation. */
export function navigationHints(navigation: AnyNavigation, member: WrittenMember): (Hint | undefined)[] {
  return [collectionHint(navigation, member) ?? nullabilityHint(navigation, member)];
}

/** For a member that holds one of the model's classes, but is not in the model. */
export function unmappedNavigationHint(
  type: EntityType,
  { name, written }: WrittenMember,
  target: string,
): Hint {
  const member = `${type.name}.${name}`;
  const message =
    `${member} holds ${target}, but it is not mapped, so it is neither loaded nor saved. ` +
    `Write @Navigation(() => ${written.collection ? `[${target}]` : target}) on ${member}. If it should not be mapped, write @NotMapped() instead.`;
  return { code: 'unmapped-navigation', message };
}

function collectionHint(
  navigation: AnyNavigation,
  { written, declaration }: WrittenMember,
): Hint | undefined {
  if (written.kind !== 'class') return undefined;
  const name = memberText(navigation);
  const target = written.class.name;
  if (navigation.isCollection !== (written.collection !== undefined)) {
    const [declared, mapped, line] = written.collection
      ? ['a collection', 'a reference', `[${target}]`]
      : ['a reference', 'a collection', target];
    const message = `${name} is declared as ${declared}, but it is ${mapped} in the model. Write @Navigation(() => ${line}) on ${name} instead.`;
    return { code: 'type-mismatch', message };
  }
  const hasInitializer = (declaration as { initializer?: unknown } | undefined)?.initializer !== undefined;
  if (written.collection !== 'set' || navigation.isSet || hasInitializer || navigation.field) {
    return undefined;
  }
  const message = `${name} is declared as a Set, but relata cannot see that, so it may load as an array. Initialize it: = new Set<${target}>().`;
  return { code: 'type-mismatch', message };
}

/** A nullable reference in a required relationship is not reported, because it is missing until it is loaded. */
function nullabilityHint(navigation: AnyNavigation, { written }: WrittenMember): Hint | undefined {
  const { dependentToPrincipal, isOwnership, foreignKey } = navigation.relationship;
  if (navigation.isCollection || written.isNullable || (navigation as Navigation).isRequired) {
    return undefined;
  }
  // If the class has the foreign key, the hint is given for that property.
  const canBeRequired =
    navigation === dependentToPrincipal ? foreignKey.every(({ isShadow }) => isShadow) : isOwnership;
  if (!canBeRequired) return undefined;
  const name = memberText(navigation);
  const effect = isOwnership ? '' : ' A required relationship cascades deletes by default.';
  const message =
    `${name} cannot be null in TypeScript, but it is optional in the model, so it may load as null. ` +
    `Write @Required() on ${name}, or add \`| null\` to its type.${effect}`;
  return { code: 'nullability-mismatch', message };
}
