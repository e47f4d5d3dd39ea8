import type { EntityType, Index, Key, Property, Relationship } from './model';

type Nameable = EntityType | Property | Key | Index | Relationship;

const withDeclaredName = new WeakSet<Nameable>();

export function markNameAsDeclared(part: Nameable): void {
  withDeclaredName.add(part);
}

/**
 * Whether the user chose this part's name in the database. Such a name is never shortened to fit a database's
 * limit.
 */
export function hasDeclaredName(part: Nameable): boolean {
  return withDeclaredName.has(part);
}
