import { deletesLoadedDependents } from '../../common/delete-behavior';
import { listed } from '../../common/text';
import { withDerivedTypes } from '../../model/hierarchy';
import type { EntityType, Relationship } from '../../model/model';
import type { Matching } from '../match/matching';
import { nameOf, nameOfLink } from '../match/names';
import type { PlannedStep } from '../migration';

const MOST_NAMES = 6;

/** A step for each relationship that changes what deleting an existing type's row does. */
export function deleteReachSteps(matching: Matching): PlannedStep[] {
  const { before, after, types, oldLinks, newLinks } = matching;
  const reversed = matching.reversed();
  const changed = after.relationships.flatMap((relationship) => {
    const old = matching.oldRelationshipOf(relationship);
    if (!types.oldOf(relationship.principal) || relationship.isOwnership) return [];
    if (old && effectOf(old) === effectOf(relationship)) return [];
    const earlier = old ? `Before, it ${effectOf(old)} (${old.deleteBehavior}).` : '';
    const sentences = [
      `Deleting a row of ${nameOf(relationship.principal)} now ${effectOf(relationship, true)} (${relationship.deleteBehavior}).`,
      earlier,
      ...(deletes(relationship) && !(old && deletes(old)) ? furtherReach(relationship) : []),
    ];
    const link = newLinks.through(relationship.dependent);
    const about = nameOfLink(link && relationship.dependent.isJoinEntity ? link : newLinks.of(relationship));
    return step(about, sentences);
  });
  const gone = before.relationships.flatMap((old) => {
    const principal = types.newOf(old.principal);
    if (!principal || !types.newOf(old.dependent) || old.isOwnership || reversed.oldRelationshipOf(old))
      return [];
    const sentence = `Deleting a row of ${nameOf(principal)} no longer ${effectOf(old, true)} (was ${old.deleteBehavior}).`;
    return step(nameOfLink(oldLinks.of(old)), [sentence]);
  });
  return [...changed, ...gone];
}

function step(about: string, sentences: readonly string[]): PlannedStep {
  return { kind: 'delete-reach', about, text: `${about}: ${sentences.filter(Boolean).join(' ')}` };
}

function deletes({ deleteBehavior }: Relationship): boolean {
  return deletesLoadedDependents(deleteBehavior);
}

function effectOf({ deleteBehavior, isRequired, dependent }: Relationship, isPresent = false): string {
  const rows = isPresent ? `its ${nameOf(dependent)} rows` : 'them';
  const [removes, unlinks, is] = isPresent ? ['deletes', 'unlinks', 'is'] : ['deleted', 'unlinked', 'was'];
  if (deleteBehavior === 'Cascade') return `${removes} ${rows}`;
  if (deleteBehavior === 'SetNull') return `${unlinks} ${rows}`;
  if (deleteBehavior === 'ClientCascade')
    return `${removes} ${rows} if they ${isPresent ? 'are' : 'were'} loaded`;
  if (isRequired || deleteBehavior === 'ClientNoAction') return `${is} blocked by ${rows}`;
  return `${unlinks} ${rows} if they ${isPresent ? 'are' : 'were'} loaded`;
}

/** A new cascade joins the cascades that lead to its principal with those that go on from its dependent. */
function furtherReach({ principal, dependent }: Relationship): string[] {
  const next = (type: EntityType, list: 'relationships' | 'referencingRelationships'): Relationship[] =>
    withDerivedTypes(type).flatMap((each) => each[list].filter(deletes));
  const below = reachable(dependent, (type) =>
    next(type, 'referencingRelationships').map((each) => each.dependent),
  );
  const above = reachable(principal, (type) => next(type, 'relationships').map((each) => each.principal));
  return [
    below && `From ${nameOf(dependent)}, the delete goes on to ${below}.`,
    above && `The same follows from deleting a row of ${above}.`,
  ];
}

function reachable(start: EntityType, neighboursOf: (type: EntityType) => EntityType[]): string {
  const reached = new Set([start]);
  for (const type of reached) {
    if (reached.size > MOST_NAMES + 1) break;
    for (const neighbour of neighboursOf(type)) reached.add(neighbour);
  }
  const names = [...reached].slice(1).map(nameOf);
  return listed(names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES), 'more'] : names);
}
