import type { EntityType } from '../../model';
import { parseAllow } from '../query/parse/allowed-paths';
import type { Include } from '../query/parse/query';
import type { MergeRules, PathTree } from './merge-plan';

export function mergeRulesOf(type: EntityType, includes: readonly Include[], allow: unknown): MergeRules {
  return { include: namesIn(includes), allow: parseAllow(type, allow) };
}

function namesIn(includes: readonly Include[]): PathTree {
  return new Map(includes.map(({ navigation, output }) => [navigation.name, namesIn(output.includes)]));
}
