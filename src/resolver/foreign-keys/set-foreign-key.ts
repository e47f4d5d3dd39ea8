import type { Setting } from '../../declare';
import type { PropertyDraft, RelationshipDraft } from '../drafts';
import type { UsedForeignKeys } from '../name-matching';

export function setForeignKey(
  relationship: RelationshipDraft,
  properties: readonly PropertyDraft[],
  decision: Setting<unknown>,
  taken: UsedForeignKeys,
): void {
  relationship.foreignKey = properties;
  relationship.decisions.foreignKey = decision;
  for (let position = 0; position < properties.length; position++) {
    properties[position]!.references ??= relationship.principalKey[position];
  }
  taken.add(properties);
}
