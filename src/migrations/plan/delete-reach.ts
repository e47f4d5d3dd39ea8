import { deletesLoadedDependents, withDerivedTypes, type EntityType, type Relationship } from '../../model';
import { append } from '../../util/collections';
import { listed } from '../../util/text';
import type { Matching } from '../match/matching';
import { nameOf, nameOfLink } from '../match/names';
import type { PlannedStep } from '../migration';
import type { Snapshot } from '../snapshot/snapshot';

const MOST_NAMES = 6;

/** A step for each relationship that changes what deleting an existing type's row does. */
export function deleteReachSteps(matching: Matching, snapshot: Snapshot): PlannedStep[] {
  const { before, after, types, oldLinks, newLinks } = matching;
  const reversed = matching.reversed();
  let cascades: Cascades | undefined;
  const changed = after.relationships.flatMap((relationship) => {
    const old = matching.oldRelationshipOf(relationship);
    if (!types.oldOf(relationship.principal) || relationship.isOwnership) return [];
    if (old && effectOf(old) === effectOf(relationship)) return [];
    const earlier = old ? `Before, it ${effectOf(old)} (${old.deleteBehavior}).` : '';
    const sentences = [
      `Deleting a row of ${nameOf(relationship.principal)} now ${effectOf(relationship, true)} (${relationship.deleteBehavior}).`,
      earlier,
      ...(deletes(relationship) && !(old && deletes(old))
        ? furtherReach(relationship, (cascades ??= cascadesIn(snapshot)))
        : []),
    ];
    const link = newLinks.through(relationship.dependent);
    const about = nameOfLink(link && relationship.dependent.isJoinEntity ? link : newLinks.of(relationship));
    return step(about, sentences);
  });
  const gone = before.relationships.flatMap((old) => {
    const principal = types.newOf(old.principal);
    if (!principal || !types.newOf(old.dependent) || old.isOwnership || reversed.oldRelationshipOf(old)) {
      return [];
    }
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
  if (deleteBehavior === 'ClientCascade') {
    return `${removes} ${rows} if they ${isPresent ? 'are' : 'were'} loaded`;
  }
  if (isRequired || deleteBehavior === 'ClientNoAction') return `${is} blocked by ${rows}`;
  return `${unlinks} ${rows} if they ${isPresent ? 'are' : 'were'} loaded`;
}

/** For each type, the types that deleting it reaches in one step, and those whose delete reaches it. */
interface Cascades {
  readonly below: Map<string, string[]>;
  readonly above: Map<string, string[]>;
}

function cascadesIn({ types }: Snapshot): Cascades {
  const cascades: Cascades = { below: new Map(), above: new Map() };
  for (const { name, baseType, relationships = [], sharesOwnerTable } of types) {
    // A row of a base type may be a row of this subclass.
    if (baseType !== undefined) append(cascades.below, baseType, name);
    for (const { principal, deleteBehavior } of relationships) {
      if (sharesOwnerTable || !deletesLoadedDependents(deleteBehavior)) continue;
      append(cascades.below, principal, name);
      append(cascades.above, name, principal);
    }
  }
  return cascades;
}

/** A new cascade joins the cascades that lead to its principal with those that go on from its dependent. */
function furtherReach({ principal, dependent }: Relationship, cascades: Cascades): string[] {
  const [below, above] = [reachable(dependent, cascades.below), reachable(principal, cascades.above)];
  return [
    below && `From ${nameOf(dependent)}, the delete goes on to ${below}.`,
    above && `The same follows from deleting a row of ${above}.`,
  ];
}

function reachable(start: EntityType, neighbours: ReadonlyMap<string, readonly string[]>): string {
  const reached = new Set<string>();
  for (let type: EntityType | undefined = start; type; type = type.baseType) reached.add(type.name);
  for (const name of reached) for (const neighbour of neighbours.get(name) ?? []) reached.add(neighbour);
  const names = [...reached].filter((name) => !isInHierarchyOf(start, name));
  const others = names.length - MOST_NAMES;
  return listed(others > 0 ? [...names.slice(0, MOST_NAMES), `${others} more`] : names);
}

function isInHierarchyOf({ rootType }: EntityType, name: string): boolean {
  return withDerivedTypes(rootType).some((type) => type.name === name);
}
