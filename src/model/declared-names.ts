import type { EntityType, Index, Key, Property, Relationship } from './model';

export type NameablePart = EntityType | Property | Key | Index | Relationship;

const withDeclaredName = new WeakSet<NameablePart>();

export function markNameAsDeclared(part: NameablePart): void {
  withDeclaredName.add(part);
}

/**
 * Whether the user chose this part's name in the database. Such a name is never shortened to fit a database's
 * limit.
 */
export function hasDeclaredName(part: NameablePart): boolean {
  return withDeclaredName.has(part);
}
