import type { EntityType, Property, Relationship } from '../../../model';
import { narrowsToOne } from '../../match/existing-rows';
import type { Link } from '../../match/links';
import { nameOf, nameOfLink, type ModelPart } from '../../match/names';
import { differences, optionalFact, positiveFacts } from './facts';
import type { StepList } from './step-list';

export function describeLink(list: StepList, link: Link): void {
  const { matching } = list;
  const { relationship, ends, holder } = link;
  const old = matching.oldLinkOf(link);
  const touchAll = (): void => {
    for (const part of [
      holder,
      ...ends.flatMap(({ navigation }) => navigation ?? []),
      ...(relationship?.foreignKey ?? []),
    ]) {
      list.touched.add(part);
    }
  };
  if (!old || narrowsToOne(matching, link)) touchAll();
  if (relationship && (holder.isJoinEntity || (relationship.isOwnership && !old))) return;
  const name = nameOfLink(link);
  if (!old) {
    const facts = positiveFacts(linkFacts(link, (each) => each.name));
    return list.add('add', name, `Add ${name}: ${facts.join(', ')}.`);
  }
  if (!relationship?.isOwnership) compareNavigations(list, link);
  const newName = (each: ModelPart): string =>
    (matching.types.newOf(each as EntityType) ?? matching.properties.newOf(each as Property) ?? each).name;
  const changes = differences(
    linkFacts(old, newName),
    linkFacts(link, (each) => each.name),
  );
  if (!changes) return;
  touchAll();
  list.add('change', name, `Change ${name}, and keep its links: ${changes}.`);
}

function compareNavigations(list: StepList, { ends }: Link): void {
  for (const end of ends) {
    const [old, navigation] = [list.matching.ends.oldOf(end)!.navigation, end.navigation];
    if (old?.name === navigation?.name) continue;
    if (old && navigation) {
      list.add('rename', nameOf(old), `Rename ${nameOf(old)} to ${nameOf(navigation)}.`);
    } else if (navigation) {
      list.add('add', nameOf(navigation), `Add the navigation ${nameOf(navigation)}.`);
    } else {
      list.add('change', nameOf(old!), `Remove the navigation ${nameOf(old!)}. Its relationship stays.`);
    }
  }
}

function linkFacts({ relationship, ends, holder }: Link, nameIn: (part: ModelPart) => string): string[] {
  if (!relationship) {
    const [first, second] = ends.map(({ type }) => nameIn(type)).sort();
    return [`a many-to-many of ${first} and ${second}, through ${nameIn(holder)}`];
  }
  const { kind, dependent, principal, principalKey, isRequired, isOwnership, deleteBehavior } = relationship;
  if (isOwnership) {
    const isRequiredObject = relationship.principalToDependent!.isRequired;
    return [
      kind === 'one-to-many' ? 'a collection' : isRequiredObject ? 'a required object' : 'an optional object',
      ...ruleFacts(relationship),
    ];
  }
  return [
    `a ${kind} from ${nameIn(principal)} to ${nameIn(dependent)}`,
    `key (${principalKey.map(nameIn).join(', ')})`,
    isRequired ? 'required' : 'optional',
    deleteBehavior,
    ...ruleFacts(relationship),
  ];
}

function ruleFacts({ updateBehavior, deferral }: Relationship): string[] {
  return [optionalFact('update rule', updateBehavior), deferral ? `deferrable (${deferral})` : 'no deferral'];
}
