import { membersOf, type EntityType, type NavigationBase } from '../../model';
import { readMember } from '../../util/members';
import { shown } from '../../util/text';
import { isPlainObject } from '../../util/type-guards';
import { refusal } from './data-values';
import type { PathTree } from './merge-plan';

/** Where in the data the planner is, and what the options say about that place. */
export interface Place {
  readonly path: string;
  readonly include: PathTree | undefined;
  /** `undefined` if there is no `allow` option, so that everything is allowed. */
  readonly allow: PathTree | undefined;
}

export const NOTHING_BENEATH: PathTree = new Map();

export function placeOf({ path, include, allow }: Place, { name }: NavigationBase): Place {
  return {
    path: `${path}.${name}`,
    include: include?.get(name),
    allow: allow && (allow.get(name) ?? NOTHING_BENEATH),
  };
}

export function itemOf(place: Place, position: number): Place {
  return { ...place, path: `${place.path}[${position}]` };
}

export function refuseWhatIsNotAllowed(type: EntityType, data: object, { allow, path }: Place): void {
  if (!allow) return;
  // A class may keep a mapped member behind a getter, where `Object.keys` does not show it.
  const mapped = isPlainObject(data) ? [] : membersOf(type);
  for (const name of [...Object.keys(data), ...mapped.map((member) => member.name)]) {
    if (allow.has(name) || readMember(data, name) === undefined) continue;
    if (!type.primaryKey.some((property) => property.name === name)) {
      throw refusal(path, `has the member ${shown(name)}, which the allow option does not list`);
    }
  }
}
