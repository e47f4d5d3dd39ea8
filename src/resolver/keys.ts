import type { Setting } from '../declare';
import { sameItems } from '../util/collections';
import { nearestName } from '../util/nearest-name';
import { namesOf } from '../util/text';
import type { PropertyDraft, TypeDraft } from './drafts';
import { namesNoProperty } from './problems/members';
import { onlyRootCanSet } from './problems/types';
import { newKey } from './property-drafts';
import type { Resolution } from './resolution';
import { allProperties, findMember } from './type-drafts';

/** Finds the named properties. If a name is not a property, reports it and returns `undefined`. */
export function propertiesNamed(
  resolution: Resolution,
  type: TypeDraft,
  names: Setting<readonly string[]>,
): PropertyDraft[] | undefined {
  const properties: PropertyDraft[] = [];
  for (const name of names.value) {
    const member = findMember(type, name);
    const isAlreadyReported = member ? member.kind === 'broken' : mayBeShadowOfFailedRelationship(type, name);
    if (member?.kind === 'property') properties.push(member);
    else if (!isAlreadyReported) resolution.report(namesNoProperty(type, name, names.reason));
  }
  return properties.length === names.value.length ? properties : undefined;
}

/**
 * Makes the properties an alternate key, unless they are a key already. Returns `false` if they cannot be a
 * key.
 */
export function ensureKey(
  resolution: Resolution,
  type: TypeDraft,
  properties: PropertyDraft[],
  by: string,
): boolean {
  const { root } = type;
  if (properties.some((property) => property.declaringType !== root)) {
    resolution.report(onlyRootCanSet(type, 'keys', by), type);
    return false;
  }
  const keys = [root.primaryKey, ...root.alternateKeys];
  if (!keys.some((key) => key && sameItems(key.properties, properties))) {
    root.alternateKeys.push(newKey(properties));
  }
  return true;
}

/**
 * Whether the name may be a shadow foreign key that was not created because its relationship failed. A name
 * that is close to an existing property's is still treated as a typo.
 */
function mayBeShadowOfFailedRelationship(type: TypeDraft, name: string): boolean {
  if (!type.root.isIncomplete) return false;
  const others = allProperties(type).filter(({ references }) => !references);
  return /id$/i.test(name) || nearestName(name, namesOf(others)) === undefined;
}
