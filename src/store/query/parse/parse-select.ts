// Parses the options that only `read` and `stream` take: `select` and `count`.
import { isProperty, memberText, type Member, type Property } from '../../../model';
import { didYouMean } from '../../../util/nearest-name';
import { shown } from '../../../util/text';
import { invalidQuery } from '../../errors';
import { branchesOf } from '../include-for';
import { hierarchyMembersOf, isToOwned } from '../members';
import { checkOptionNames, entriesOf } from '../query-arguments';
import { allowedBeneath } from './allowed-paths';
import type { Budget } from './limits';
import { navigationUses, optionsOfBranch } from './parse-includes';
import { parseWhere } from './parse-where';
import type { Parsing, Place } from './parsing';
import type { Count } from './query';

/** The members that each object of a result gets, without being included. */
export interface SelectedMembers {
  readonly properties: readonly Property[];
  readonly owned: readonly Member[];
}

export function parseSelect(budget: Budget, place: Place, select: unknown): SelectedMembers {
  if (select === undefined) return allMembers(place);
  if (!Array.isArray(select)) {
    throw invalidQuery(`select must be an array of names, such as ['id', 'title'], not ${shown(select)}.`);
  }
  budget.spend('values', select.length);
  const properties: Property[] = [];
  const owned: Member[] = [];
  for (const name of new Set(select)) {
    for (const member of selectedMembers(place, name)) {
      if (isProperty(member)) properties.push(member);
      else owned.push(member);
    }
  }
  return { properties, owned };
}

function allMembers({ type, allowed }: Place): SelectedMembers {
  const { properties, ownedNavigations: owned } = hierarchyMembersOf(type);
  if (!allowed) return { properties, owned };
  const isAllowed = ({ name }: Member): boolean => allowed.has(name);
  return { properties: properties.filter(isAllowed), owned: owned.filter(isAllowed) };
}

function selectedMembers({ type, allowed }: Place, name: unknown): readonly Member[] {
  if (typeof name !== 'string') throw invalidQuery(`A name in select must be text, not ${shown(name)}.`);
  allowedBeneath(allowed, 'select', type, name);
  const { byName } = hierarchyMembersOf(type);
  const members = byName.get(name);
  if (members?.every((member) => isProperty(member) || isToOwned(member))) return members;
  const advice = members ? ' It is a navigation: name it in include.' : didYouMean(name, byName.keys());
  throw invalidQuery(`select names ${shown(name)}, which is not a property of ${type.name}.${advice}`);
}

export function parseCounts(parsing: Parsing, { type, allowed }: Place, count: unknown): Count[] {
  const counts: Count[] = [];
  if (count === undefined) return counts;
  const branches = entriesOf(`count on ${type.name}`, count).flatMap(([name]) =>
    branchesOf(count!, name).map((branch) => ({ ...branch, name })),
  );
  for (const { name, subclass, value } of branches) {
    const options = optionsOfBranch('count', name, value);
    if (options === false) continue;
    if (options !== true) checkOptionNames(`count on ${shown(name)}`, options, ['where']);
    const beneath = allowedBeneath(allowed, 'count', type, name);
    for (const { navigation, onlyFor } of navigationUses(type, { name, subject: 'count', subclass })) {
      if (!navigation.isCollection) {
        throw invalidQuery(
          `count names ${memberText(navigation)}, which is a reference. Only a collection can be counted.`,
        );
      }
      parsing.budget.spend('subqueries');
      const place = { type: navigation.target, allowed: beneath, depth: 0 };
      counts.push({
        navigation,
        onlyFor,
        where: parseWhere(parsing, place, options === true ? undefined : options.where),
      });
    }
  }
  return counts;
}
