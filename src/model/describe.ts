import { qualified } from '../common/text';
import type { Property, Relationship } from './model';

type Member = Pick<Property, 'name' | 'declaringType'>;

/** `Post.blog`. */
export function memberText(member: Member): string {
  return qualified(member.declaringType, [member]);
}

/** The member that a relationship is known by: a navigation, or else its foreign key. */
export function memberOf({ dependentToPrincipal, principalToDependent, foreignKey }: Relationship): Member {
  return dependentToPrincipal ?? principalToDependent ?? foreignKey[0]!;
}

export function relationshipText(relationship: Relationship): string {
  return memberText(memberOf(relationship));
}
