import { isProperty, memberText, type EntityType, type Member, type Property } from '../../../model';
import { readMember } from '../../../util/members';
import { qualified, shown } from '../../../util/text';
import { isMissing, isObject } from '../../../util/type-guards';
import type { DbValue } from '../../../values/db-value';
import { invalidQuery, type QueryError } from '../../errors';
import { isToOwned, staysInRow } from '../members';
import { argumentValue, isRecord, refuseKeyless } from '../query-arguments';
import type { AllowedPaths } from './allowed-paths';
import { storedValueOf } from './entity-values';
import type { QueryingSession } from './parsing';
import { completeOrder, type OrderTerm, type Selection } from './query';

/** The value that the `after` row has for each term of the selection's complete order. */
export function parseAfter(
  session: QueryingSession,
  selection: Selection,
  after: unknown,
  allowed: AllowedPaths | undefined,
): DbValue[] {
  refuseKeyless(selection.type, 'after', 'Page with offset');
  if (selection.offset !== undefined) {
    throw invalidQuery(
      'after cannot be used beside offset, because rows could be skipped. Use one of the two.',
    );
  }
  if (!isRecord(after)) {
    throw invalidQuery(
      `after must be the last row of the page before, not ${shown(after)}. Leave it out for the first page.`,
    );
  }
  const terms = completeOrder(selection);
  const properties = terms.map(pagedPropertyOf);
  const entry = session.findEntry(after);
  // A request cannot make up a stored entity, and so cannot try out keys with one.
  if (allowed && !entry?.original) refuseUnlistedKey(selection.type, allowed);
  // An unsaved edit has not moved the row, so the next page starts where the stored values are.
  return properties.map(
    (property, position) => storedValueOf(entry, property) ?? givenValueOf(after, terms[position]!, property),
  );
}

/** The key is the last term of every order, so `after` compares it although `orderBy` does not name it. */
function refuseUnlistedKey(type: EntityType, allowed: AllowedPaths): void {
  const unlisted = type.primaryKey.filter(({ name }) => !allowed.has(name));
  if (unlisted.length === 0) return;
  throw invalidQuery(
    `after compares the key ${qualified(type, unlisted)}, which the allow option does not list. List it, or page with offset.`,
  );
}

export function cannotPageBy(member: Member, problem: string): QueryError {
  return invalidQuery(
    `after cannot page by ${memberText(member)}, because ${problem}. Order by another property, or page with offset.`,
  );
}

function pagedPropertyOf({ path, member }: OrderTerm): Property {
  if (!isProperty(member)) throw cannotPageBy(member, 'it is a count, and not a property');
  if (!path.every((navigation) => staysInRow(navigation) && isToOwned(navigation))) {
    throw cannotPageBy(member, 'it is in another row');
  }
  if (member.isNullable || path.some(({ isRequired }) => !isRequired)) {
    throw cannotPageBy(member, 'it may be null, and rows with null would be skipped');
  }
  return member;
}

function givenValueOf(row: object, { path }: OrderTerm, property: Property): DbValue {
  const names = [...path, property].map(({ name }) => name);
  const given = names.reduce<unknown>(
    (holder, name) => (isObject(holder) ? readMember(holder, name) : undefined),
    row,
  );
  const value = isMissing(given) ? null : argumentValue(property, given);
  if (value !== null) return value;
  const fix = property.isShadow
    ? 'It is a shadow property: select it, or pass an entity that this session has loaded.'
    : 'It needs each property of the order, and the primary key.';
  throw invalidQuery(`after has no value for ${shown(names.join('.'))}. ${fix}`);
}
