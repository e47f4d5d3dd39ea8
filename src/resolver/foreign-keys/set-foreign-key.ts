import type { Setting } from '../../declarations/setting';
import type { PropertyDraft, RelationshipDraft } from '../drafts';
import type { TakenKeys } from '../name-matching';

export function setForeignKey(
  relationship: RelationshipDraft,
  properties: readonly PropertyDraft[],
  decision: Setting<unknown>,
  taken: TakenKeys,
): void {
  relationship.foreignKey = properties;
  relationship.decisions.foreignKey = decision;
  properties.forEach((property, position) => (property.references ??= relationship.principalKey[position]));
  taken.add(properties);
}
