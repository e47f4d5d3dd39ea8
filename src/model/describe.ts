import { qualified, type Named } from '../util/text';
import { diagnostic, type Diagnostic } from './diagnostic';
import type { Relationship } from './model';

interface Member extends Named {
  readonly declaringType: Named;
}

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

export function invalidSeed(type: Named, member: string | undefined, problem: string): Diagnostic {
  return diagnostic('invalid-seed', type.name, member, `A hasData() row of ${type.name} ${problem}`);
}
