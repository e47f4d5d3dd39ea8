import { isProperty, type EntityType, type Member } from '../../../model';
import { getOrAdd } from '../../../util/collections';
import { didYouMean } from '../../../util/nearest-name';
import { shown } from '../../../util/text';
import { invalidQuery } from '../../errors';
import { hierarchyMembersOf } from '../members';

/** The paths of an `allow` option, with their common beginnings merged. */
export type AllowedPaths = ReadonlyMap<string, AllowedPaths>;

type GrowingPaths = Map<string, GrowingPaths>;

/** The result is `undefined` if there is no `allow` option, so that everything is allowed. */
export function parseAllow(root: EntityType, paths: unknown): AllowedPaths | undefined {
  if (paths === undefined) return undefined;
  if (!Array.isArray(paths) || !paths.every((path) => typeof path === 'string')) {
    throw invalidQuery(
      `allow must be an array of paths, such as ['title', 'author.name'], not ${shown(paths)}.`,
    );
  }
  const tree: GrowingPaths = new Map();
  for (const path of paths) addPath(tree, root, path);
  return tree;
}

function addPath(tree: GrowingPaths, root: EntityType, path: string): void {
  let branch = tree;
  let types = [root];
  for (const name of path.split('.')) {
    const members: Member[] = [];
    for (const type of types) members.push(...(hierarchyMembersOf(type).byName.get(name) ?? []));
    if (members.length === 0) {
      const names = types.flatMap((type) => [...hierarchyMembersOf(type).byName.keys()]);
      throw invalidQuery(`The allow path ${shown(path)} names no member.${didYouMean(name, names)}`);
    }
    branch = getOrAdd(branch, name, (): GrowingPaths => new Map());
    types = [];
    for (const member of members) {
      if (!isProperty(member) && !types.includes(member.target)) types.push(member.target);
    }
  }
}

/**
 * What is allowed beneath a member that an option names. Call it before looking the member up, so that the error
 * does not tell a hidden member from a missing one.
 */
export function allowedBeneath(
  allowed: AllowedPaths | undefined,
  option: string,
  type: EntityType,
  name: string,
): AllowedPaths | undefined {
  const beneath = allowed?.get(name);
  if (!allowed || beneath) return beneath;
  const suggestion = didYouMean(name, allowed.keys());
  throw invalidQuery(
    `${option} names ${shown(name)} on ${type.name}, which the allow option does not list.${suggestion}`,
  );
}
