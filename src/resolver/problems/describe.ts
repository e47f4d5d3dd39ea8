import { memberText } from '../../model';
import type { NavigationDraft, Pair, PairEnd, RelationshipDraft, TypeDraft } from '../drafts';

/** `hasOne()`, `hasMany()`, `withOne()` or `withMany()`. */
export function callText(verb: 'has' | 'with', isCollection: boolean): string {
  return `${verb}${isCollection ? 'Many' : 'One'}()`;
}

export function endText({ type, navigation }: PairEnd): string {
  return navigation ? memberText(navigation) : type.name;
}

export function pairText({ near, far }: Pair): string {
  return `${endText(near)} and ${endText(far)}`;
}

/** The entity and member under which a problem with a relationship is reported. */
export function placeOfRelationship(
  relationship: RelationshipDraft,
): [entity: string, member: string | undefined] {
  const navigation = relationship.dependentToPrincipal ?? relationship.principalToDependent;
  if (navigation) return [navigation.declaringType.name, navigation.name];
  return [relationship.dependent.name, relationship.foreignKey[0]?.name];
}

export function placeOfPair({ near, far }: Pair): [entity: string, member: string | undefined] {
  const { type, navigation } = near.navigation || !far.navigation ? near : far;
  return [type.name, navigation?.name];
}

export function relationshipText(
  { dependentToPrincipal, principalToDependent, dependent, principal }: RelationshipDraft,
  article: 'The' | 'the' = 'The',
): string {
  const navigation = dependentToPrincipal ?? principalToDependent;
  return navigation
    ? memberText(navigation)
    : `${article} relationship from ${dependent.name} to ${principal.name}`;
}

/** The name by which the user's code refers to a type's class. `@Entity({ name })` does not change it. */
export function classText(type: TypeDraft): string {
  const isReflectedName = type.settings.name?.source === 'reflected type';
  return isReflectedName ? type.settings.name!.value : (type.class?.name ?? type.name);
}

/** A statement that makes the calls on a type's builder. An owned type is configured through its owner. */
export function builderText(type: TypeDraft, calls: string): string {
  const navigation = type.ownedThrough;
  if (!navigation) return `builder.entity(${classText(type)}).${calls}`;
  const method = navigation.isCollection ? 'ownsMany' : 'ownsOne';
  return builderText(
    navigation.declaringType,
    `${method}(${classText(type)}, '${navigation.name}', (owned) => owned.${calls})`,
  );
}

/** The fluent statement that declares a pair, as the user would write it. */
export function statementText({ near, far }: Pick<Pair, 'near' | 'far'>, furtherCalls = ''): string {
  const first = near.navigation ? `'${near.navigation.name}'` : classText(far.type);
  const second = far.navigation ? `'${far.navigation.name}'` : '';
  const has = near.hasMany ? 'hasMany' : 'hasOne';
  return builderText(
    near.type,
    `${has}(${first}).${far.hasMany ? 'withMany' : 'withOne'}(${second})${furtherCalls}`,
  );
}

/** The decorator or call that the user can write to name a relationship's foreign key. */
export function foreignKeyAdvice(relationship: RelationshipDraft, names: string): string {
  const navigation = relationship.dependentToPrincipal ?? relationship.principalToDependent;
  if (!navigation) return `.hasForeignKey(${names})`;
  if (isDecorated(navigation)) return `@ForeignKey(${names}) on ${memberText(navigation)}`;
  const { dependent, principal, dependentToPrincipal, principalToDependent, isUnique } = relationship;
  const near = { type: dependent, navigation: dependentToPrincipal, hasMany: false };
  const far = { type: principal, navigation: principalToDependent, hasMany: !isUnique };
  return statementText(
    { near, far },
    `.hasForeignKey(${isUnique ? `${classText(dependent)}, ` : ''}${names})`,
  );
}

/** Advice uses decorators for a navigation that has one, and the fluent builder for any other. */
export function isDecorated({ settings }: NavigationDraft): boolean {
  return settings.target?.source === 'decorator';
}

/** Lists the ways to solve a problem, one on each line. */
export function choicesText(choices: readonly string[]): string {
  return choices
    .map(
      (choice, position) => `
  ${position + 1}. ${choice}`,
    )
    .join('');
}
