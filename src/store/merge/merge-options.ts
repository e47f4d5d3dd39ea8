import { getOrAdd } from '../../common/collections';
import { didYouMean } from '../../common/nearest-name';
import { namesOf, shown } from '../../common/text';
import { withDerivedTypes } from '../../model/hierarchy';
import type { EntityType } from '../../model/model';
import { invalidQuery } from '../errors';
import type { IncludeTree } from '../query/include-tree';
import type { MergeRules, PathTree } from './merge-plan';

type GrowingTree = Map<string, GrowingTree>;

export function mergeRulesOf(type: EntityType, includes: IncludeTree, allow: unknown): MergeRules {
  return { include: namesIn(includes), allow: allow === undefined ? undefined : allowedPaths(type, allow) };
}

function namesIn(includes: IncludeTree): PathTree {
  return new Map([...includes].map(([navigation, branch]) => [navigation.name, namesIn(branch)]));
}

function allowedPaths(root: EntityType, paths: unknown): PathTree {
  if (!Array.isArray(paths) || !paths.every((path) => typeof path === 'string')) {
    throw invalidQuery(`allow must be an array of paths, such as ['title', 'tags'], not ${shown(paths)}.`);
  }
  const tree: GrowingTree = new Map();
  for (const path of paths) {
    let [branch, types] = [tree, withDerivedTypes(root)];
    for (const name of path.split('.')) {
      const members = types.flatMap((type) => [
        ...type.properties,
        ...type.navigations,
        ...type.skipNavigations,
      ]);
      const member = members.find((each) => each.name === name);
      if (!member) {
        throw invalidQuery(
          `The allow path ${shown(path)} names no member.${didYouMean(name, namesOf(members))}`,
        );
      }
      branch = getOrAdd(branch, name, (): GrowingTree => new Map());
      types = 'target' in member ? withDerivedTypes(member.target) : [];
    }
  }
  return tree;
}
