import { findMember, membersOf, type EntityType, type Member } from '../../../model';
import type { Entry } from '../../../tracking';
import { didYouMean } from '../../../util/nearest-name';
import { namesOf, shown } from '../../../util/text';
import { invalidQuery } from '../../errors';
import { hierarchyMembersOf } from '../members';
import { allowedBeneath, type AllowedPaths } from './allowed-paths';
import type { Budget } from './limits';

/** What parsing needs from the session. */
export interface QueryingSession {
  /** The values of the session's query filters. Each statement's arguments start with them. */
  readonly filterArgs: readonly unknown[];
  readonly findEntry: (entity: object) => Entry | undefined;
}

/** The state of parsing the options of one statement. */
export interface Parsing {
  readonly session: QueryingSession;
  /** Shared by all the statements of a query. */
  readonly budget: Budget;
  readonly args: unknown[];
}

/** Where in the model an option is read. */
export interface Place {
  readonly type: EntityType;
  /** `undefined` if everything is allowed. */
  readonly allowed: AllowedPaths | undefined;
  readonly depth: number;
}

export function startStatement(session: QueryingSession, budget: Budget): Parsing {
  return { session, budget, args: session.filterArgs.slice() };
}

/** Adds a value to the statement's arguments, and returns its position. */
export function addArgument({ args }: Parsing, value: unknown): number {
  return args.push(value) - 1;
}

/** The member that `where` or `orderBy` names, and what is allowed beneath it. */
export function namedMember(
  option: string,
  { type, allowed }: Place,
  name: string,
  keywords: readonly string[] = [],
): { member: Member; allowed: AllowedPaths | undefined } {
  const beneath = allowedBeneath(allowed, option, type, name);
  const member = findMember(type, name);
  if (member) return { member, allowed: beneath };
  const subclass = hierarchyMembersOf(type).byName.get(name)?.[0]?.declaringType;
  const advice = subclass
    ? ` It belongs to the subclass ${subclass.name}: query that class.`
    : didYouMean(name, [...namesOf(membersOf(type)), ...keywords]);
  throw invalidQuery(
    `${option} names ${shown(name)}, which is not a property or a navigation of ${type.name}.${advice}`,
  );
}
