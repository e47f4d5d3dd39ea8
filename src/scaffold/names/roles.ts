import { sameItems } from '../../util/collections';
import type { PropertyPlan, RelationshipPlan } from '../plan/plan';
import { wordsOf } from './words';

/** The words that mark a column as holding a key, at either end of its name. */
const KEY_WORDS = ['id', 'fk', 'uuid', 'guid', 'key', 'ref'];

/** What the principal is to the dependent, as words: `original_language_id` gives `original` and `language`. */
export function roleOf({ foreignKey, principalKey, principal, dependent }: RelationshipPlan): string[] {
  const pairs = foreignKey.map((property, position) => [property, principalKey[position]!] as const);
  // A column that is named as its key is, such as tenant_id in a composite key, says nothing of the role.
  const isSharedKey = sameItems(foreignKey, dependent.primaryKey?.properties ?? []);
  const telling =
    pairs.length > 1 || isSharedKey ? pairs.filter(([a, b]) => !sameItems(wordsIn(a), wordsIn(b))) : pairs;
  const role = commonStart(telling.map(([property, key]) => stemOf(property, key)));
  // Prisma calls the columns of a join table A and B.
  const isOnlyLetter = /^[ab]$/.test(role.join(' ')) && dependent.table.name.startsWith('_');
  return role.length > 0 && !isOnlyLetter ? role : wordsOf(principal.name);
}

/** Whether a lone foreign key is named as its navigation would be, as `created_by` is. */
export function isNamedAsRole(relationship: RelationshipPlan): boolean {
  const [property, second] = relationship.foreignKey;
  return !second && sameItems(wordsIn(property!), roleOf(relationship));
}

function wordsIn({ column }: PropertyPlan): string[] {
  return wordsOf(column.name);
}

/** A column's words without those that only name the key. */
function stemOf(property: PropertyPlan, key: PropertyPlan): string[] {
  const words = wordsIn(property);
  const last = words.at(-1) ?? '';
  const lastOfKey = wordsIn(key).at(-1) ?? '';
  const withoutPrefix = words[0] === 'fk' || words[0] === 'id' ? words.slice(1) : words;
  if (KEY_WORDS.includes(last)) return withoutPrefix.slice(0, -1);
  if (withoutPrefix !== words) return withoutPrefix;
  if (last === lastOfKey) {
    return words.length > 1 || !/.{3}id$/.test(last) ? words.slice(0, -1) : [last.slice(0, -2)];
  }
  // Names such as customerid have no mark between their words.
  return /.{3}id$/.test(last) && lastOfKey.endsWith('id')
    ? [...words.slice(0, -1), last.slice(0, -2)]
    : words;
}

function commonStart([first = [], ...others]: readonly string[][]): string[] {
  const end = first.findIndex((word, position) => others.some((other) => other[position] !== word));
  return end < 0 ? first : first.slice(0, end);
}
