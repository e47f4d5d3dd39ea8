import { getOrAdd } from '../../util/collections';
import { isClass, type EntityClass } from '../../util/entity-class';
import { shown } from '../../util/text';
import { isName, recordInvalidArgument, type DeclarationSite } from '../facts/arguments';
import { newTypeFacts, type MemberName, type Mistake, type TypeFacts } from '../facts/facts';

/** Everything that one `configure` function declared. */
export class Recording {
  readonly factsByClass = new Map<EntityClass, TypeFacts>();
  readonly ownedClasses = new Set<EntityClass>();
  /** Mistakes that belong to no class. */
  readonly mistakes: Mistake[] = [];

  factsOf(entityClass: EntityClass): TypeFacts {
    return getOrAdd(this.factsByClass, entityClass, newTypeFacts);
  }
}

/** Tells whether an argument is a class, and records a mistake if it is not. */
export function checkClass(place: DeclarationSite, call: string, value: unknown): value is EntityClass {
  if (isClass(value)) return true;
  if (value !== undefined) {
    recordInvalidArgument(place, `${call} was given ${shown(value)}. Pass a class.`);
    return false;
  }
  const problem =
    `${call} was given undefined in place of a class. The usual cause is an import cycle: ` +
    'call buildModel() from a file that no entity file imports.';
  place.facts.mistakes.push({ code: 'undefined-class', member: place.member, problem });
  return false;
}

/** Tells whether an argument is a member's name, and records a mistake if it is not. */
export function checkName(place: DeclarationSite, call: string, value: unknown): value is string {
  if (isName(value)) return true;
  recordInvalidArgument(place, `${call} was given ${shown(value)}. Pass a member's name, as a string.`);
  return false;
}

/** Reads a string or a `shadow(name)`. The name is not checked yet. */
export function toMemberName(argument: unknown): MemberName {
  const { name, isShadow } = (argument ?? {}) as Partial<MemberName>;
  return isShadow ? { name: name as string, isShadow } : { name: argument as string, isShadow: false };
}
