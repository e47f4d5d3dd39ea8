import { deletesLoadedDependents, type DeleteBehavior } from '../delete-behavior';
import { relationshipText } from '../describe';
import { withDerivedTypes } from '../hierarchy';
import type { EntityType, Relationship } from '../model';

type Outcome = 'deleted' | 'set to null' | 'blocks the delete';

const OUTCOME_IF_NOT_LOADED: Partial<Record<DeleteBehavior, Outcome>> = {
  Cascade: 'deleted',
  SetNull: 'set to null',
};

/**
 * Describes which rows are affected when one entity is deleted, and which rows would block the delete. Each
 * type is followed once.
 */
export function explainDelete(start: EntityType): string {
  const deleted = new Set([start]);
  const seen = new Set<Relationship>();
  const reached: string[] = [];
  const blocking: string[] = [];
  for (const type of deleted) {
    for (const relationship of withDerivedTypes(type).flatMap((each) => each.referencingRelationships)) {
      if (seen.has(relationship) || relationship.dependent.isView) continue;
      seen.add(relationship);
      const unloaded = OUTCOME_IF_NOT_LOADED[relationship.deleteBehavior] ?? 'blocks the delete';
      // Rows with no key are never tracked, so only the database acts on them.
      const loaded = relationship.dependent.isKeyless ? unloaded : outcomeIfLoaded(relationship);
      if (loaded === 'deleted') deleted.add(relationship.dependent);
      const subject = subjectOf(relationship);
      if (loaded !== 'blocks the delete') {
        reached.push(`${subject}: ${loaded}${unloaded === loaded ? '' : ', if loaded'}`);
      }
      if (unloaded === 'blocks the delete') {
        blocking.push(`${subject}${loaded === unloaded ? '' : ', if not loaded'}`);
      }
    }
  }
  if (seen.size === 0) return `Nothing refers to ${start.name}, so deleting one affects no other rows.`;
  return [
    section(`Deleting one ${start.name} affects`, reached),
    section('The delete is blocked by', blocking),
  ].join('\n\n');
}

function outcomeIfLoaded({ deleteBehavior, isRequired }: Relationship): Outcome {
  if (deletesLoadedDependents(deleteBehavior)) return 'deleted';
  return isRequired || deleteBehavior === 'ClientNoAction' ? 'blocks the delete' : 'set to null';
}

function subjectOf(relationship: Relationship): string {
  const { dependent, principal, deleteBehavior, isRequired } = relationship;
  const rule = `${relationshipText(relationship)}, ${isRequired ? 'required' : 'optional'}, ${deleteBehavior}`;
  return `each ${dependent.name} of a deleted ${principal.name} (${rule})`;
}

function section(heading: string, lines: readonly string[]): string {
  return lines.length === 0
    ? `${heading} nothing.`
    : [`${heading}:`, ...lines.map((line) => `  ${line}`)].join('\n');
}
