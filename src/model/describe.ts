import { qualified } from '../util/text';
import type { Property, Relationship } from './model';

type Member = Pick<Property, 'name' | 'declaringType'>;

/** `Post.blog`. */
export function memberText(member: Member): string {
  return qualified(member.declaringType, [member]);
}

/**
 * The member that names a relationship in messages: one of its navigations, or else its first foreign key
 * property.
 */
export function memberOf({ dependentToPrincipal, principalToDependent, foreignKey }: Relationship): Member {
  return dependentToPrincipal ?? principalToDependent ?? foreignKey[0]!;
}

export function relationshipText(relationship: Relationship): string {
  return memberText(memberOf(relationship));
}
