// A row's holder is its owner, or an entity whose version a merge has made to cover it. The holder's holders count too.
import type { Relationship } from '../../model';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';

/** The stored holders of the rows that a save writes, each with a relationship through which it holds one. */
export function holdersOf(identityMap: IdentityMap, written: readonly Entry[]): Map<Entry, Relationship> {
  const { storedByKey, versionRequests } = identityMap;
  const holders = new Map<Entry, Relationship>();
  const parts = new Set(versionRequests.size > 0 ? written : written.filter(isOwned));
  for (const part of parts) {
    for (const { principal, end, storedKey } of part.foreignKeys) {
      const { relationship, principalKey } = end;
      for (const holder of [principal, storedByKey.get(principalKey, storedKey)]) {
        if (
          !holder ||
          !(relationship.isOwnership || versionRequests.get(holder)?.covered.includes(relationship))
        ) {
          continue;
        }
        parts.add(holder);
        if (!holder.isNew && !holders.get(holder)?.isOwnership) holders.set(holder, relationship);
      }
    }
  }
  return holders;
}

function isOwned({ type }: Entry): boolean {
  return type.isOwned;
}
