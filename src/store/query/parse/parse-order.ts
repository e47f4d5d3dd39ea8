import { isProperty, memberText, type Member, type Navigation } from '../../../model';
import { sameItems } from '../../../util/collections';
import { shown } from '../../../util/text';
import { isPlainObject } from '../../../util/type-guards';
import { invalidQuery } from '../../errors';
import { staysInRow } from '../members';
import { entriesOf } from '../query-arguments';
import { deeper, type Budget } from './limits';
import { namedMember, type Place } from './parsing';
import type { OrderTerm } from './query';

type Direction = Pick<OrderTerm, 'isDescending' | 'nulls'>;

const DIRECTIONS = new Map<unknown, Direction>([
  ['asc', { isDescending: false, nulls: undefined }],
  ['desc', { isDescending: true, nulls: undefined }],
  ['asc nulls first', { isDescending: false, nulls: 'first' }],
  ['asc nulls last', { isDescending: false, nulls: 'last' }],
  ['desc nulls first', { isDescending: true, nulls: 'first' }],
  ['desc nulls last', { isDescending: true, nulls: 'last' }],
]);

export function parseOrder(budget: Budget, { type, allowed }: Place, orderBy: unknown): OrderTerm[] {
  const terms: OrderTerm[] = [];

  function addTerms(place: Place, path: readonly Navigation[], members: unknown): void {
    const entries = entriesOf(`orderBy on ${place.type.name}`, members);
    budget.spend('conditions', entries.length || 1);
    for (const [name, value] of entries) {
      const { member, allowed } = namedMember('orderBy', place, name);
      if (isProperty(member)) {
        addTerm({ path, member, ...directionOf(member, value) });
      } else if (member.isCollection) {
        budget.spend('subqueries');
        addTerm({ path, member, ...directionOf(member, countDirectionIn(member, value)) });
      } else {
        if (!staysInRow(member)) budget.spend('joins');
        const depth = deeper('orderBy', place.depth);
        addTerms({ type: member.target, allowed, depth }, [...path, member as Navigation], value);
      }
    }
  }

  /** As in SQL, only the first term for a member counts: the rows that it leaves tied have the same value. */
  function addTerm(term: OrderTerm): void {
    const isRepeated = terms.some(({ member, path }) => member === term.member && sameItems(path, term.path));
    if (!isRepeated) terms.push(term);
  }

  if (orderBy === undefined) return terms;
  for (const members of Array.isArray(orderBy) ? orderBy : [orderBy]) {
    addTerms({ type, allowed, depth: 0 }, [], members);
  }
  return terms;
}

function countDirectionIn(collection: Member, value: unknown): unknown {
  if (isPlainObject(value) && sameItems(Object.keys(value), ['count'])) return value.count;
  throw invalidQuery(
    `orderBy on the collection ${memberText(collection)} must be { count: 'asc' } or { count: 'desc' }. To order its items, put orderBy in the include.`,
  );
}

function directionOf(member: Member, value: unknown): Direction {
  const direction = DIRECTIONS.get(value);
  if (direction) return direction;
  throw invalidQuery(
    `orderBy on ${memberText(member)} must be 'asc' or 'desc', perhaps followed by 'nulls first' or 'nulls last', not ${shown(value)}.`,
  );
}
