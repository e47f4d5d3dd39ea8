import { getOrAdd } from '../../common/collections';
import { didYouMean } from '../../common/nearest-name';
import { namesOf, shown } from '../../common/text';
import type { EntityType, Navigation, SkipNavigation } from '../../model/model';
import { invalidQuery } from '../errors';

/** Each step is a query. Paths may come from a request, which must not be able to ask for any number of queries. */
const MOST_STEPS = 32;

/** Paths with their common beginnings merged, so that each step is loaded once. */
export type IncludeTree = Map<Navigation | SkipNavigation, IncludeTree>;

export function parseIncludes(type: EntityType, paths: unknown = []): IncludeTree {
  if (!Array.isArray(paths)) throw invalidQuery(`include must be an array of paths, not ${shown(paths)}.`);
  const tree: IncludeTree = new Map();
  for (const path of paths) addPath(tree, type, path);
  return tree;
}

function addPath(tree: IncludeTree, start: EntityType, path: unknown): void {
  if (typeof path !== 'string') {
    throw invalidQuery(`An include path must be text, such as 'posts.tags', not ${shown(path)}.`);
  }
  const names = path.split('.', MOST_STEPS + 1);
  if (names.length > MOST_STEPS) {
    throw invalidQuery(
      `The include path ${shown(path)} has more than ${MOST_STEPS} steps. Load the rest with load().`,
    );
  }
  let [branch, type] = [tree, start];
  for (const name of names) {
    const navigation = type.findNavigation(name) ?? type.findSkipNavigation(name);
    if (!navigation) {
      const suggestion = didYouMean(name, namesOf([...type.navigations, ...type.skipNavigations]));
      throw invalidQuery(
        `The include path ${shown(path)} names ${shown(name)}, which is not a navigation of ${type.name}.${suggestion}`,
      );
    }
    branch = getOrAdd(branch, navigation, (): IncludeTree => new Map());
    type = navigation.target;
  }
}
