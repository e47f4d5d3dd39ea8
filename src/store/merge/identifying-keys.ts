// `allow` cannot keep out a foreign key that is part of a primary key, as in a join class. So merge checks that such a
// key does not refer to a row which the session's query filters hide.
import type { Property, Relationship } from '../../model';
import type { UnitOfWork } from '../../tracking';
import { groupBy, sameItems } from '../../util/collections';
import { isMissing } from '../../util/type-guards';
import { plainValueOf, type DbValue } from '../../values/db-value';
import type { RowLoader } from '../query/row-loader';
import { keyText, refusal } from './data-values';
import { noRowText } from './look-up-keys';
import type { ObjectPlan, Parent } from './merge-plan';
import { parentKeyValue } from './plan-property';

/** A foreign key of a new entity, which the data gives through that entity's primary key. */
export interface IdentifyingKey {
  readonly relationship: Relationship;
  readonly key: readonly DbValue[];
  readonly path: string;
}

export function identifyingKeysOf(
  plan: ObjectPlan,
  parent: Parent | undefined,
  path: string,
): IdentifyingKey[] {
  const { type, existing, values, navigations } = plan;
  if (existing) return [];
  const isGivenInKey = (property: Property): boolean =>
    values.has(property) && type.primaryKey.includes(property);
  const valueOf = (property: Property): DbValue | undefined =>
    parent?.relationship.foreignKey.includes(property)
      ? parentKeyValue(parent, property)
      : values.get(property)?.dbValue;
  return type.relationships.flatMap((relationship) => {
    const { foreignKey, dependentToPrincipal } = relationship;
    // A reference in the data is looked up anyway, and the foreign key must agree with it.
    const hasReference = navigations.some(({ navigation }) => navigation === dependentToPrincipal);
    if (hasReference || !foreignKey.some(isGivenInKey)) return [];
    const key = foreignKey.map(valueOf);
    return key.some(isMissing) ? [] : [{ relationship, key: key as DbValue[], path }];
  });
}

/** A hidden row gets the same refusal as a missing one, so that the refusal does not show that it exists. */
export async function refuseUnseenPrincipals(
  { loadedRows }: UnitOfWork,
  rows: RowLoader,
  keys: readonly IdentifyingKey[],
): Promise<void> {
  for (const [relationship, group] of groupBy(keys, (each) => each.relationship)) {
    const { principal, principalKey } = relationship;
    const stored = await rows.selectByValues(
      principal,
      principalKey,
      group.map(({ key }) => key),
    );
    const seen = new Set(
      stored.map(({ layout, values }) =>
        keyText(
          principalKey,
          principalKey.map((property) => plainValueOf(values[layout.slotOf(property).index]!)),
        ),
      ),
    );
    for (const { key, path } of group) {
      if (seen.has(keyText(principalKey, key))) continue;
      if (sameItems(principalKey, principal.primaryKey) && loadedRows.findAdded(principal, key)) continue;
      // The database's collation may match a key that is spelled differently.
      const matches = await rows.selectByValues(principal, principalKey, [key]);
      if (matches.length === 0) throw refusal(path, noRowText(principal, key, principalKey));
    }
  }
}
