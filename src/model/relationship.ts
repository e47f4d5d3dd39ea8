import type { Decisions, RelationshipDraft } from '../resolver/drafts';
import type { DeleteBehavior } from './delete-behavior';
import { explain } from './explain';
import type { EntityType, Navigation, Property, Relationship } from './model';

export class FrozenRelationship implements Relationship {
  readonly kind: 'one-to-many' | 'one-to-one';
  readonly isRequired: boolean;
  readonly isOwnership: boolean;
  readonly deleteBehavior: DeleteBehavior;
  readonly constraintName: string;
  dependentToPrincipal: Navigation | undefined;
  principalToDependent: Navigation | undefined;
  readonly #decisions: Decisions;

  constructor(
    draft: RelationshipDraft,
    readonly dependent: EntityType,
    readonly foreignKey: readonly Property[],
    readonly principal: EntityType,
    readonly principalKey: readonly Property[],
  ) {
    this.kind = draft.isUnique ? 'one-to-one' : 'one-to-many';
    this.isRequired = draft.isRequired;
    this.isOwnership = draft.isOwnership;
    this.deleteBehavior = draft.deleteBehavior;
    this.constraintName = draft.constraintName;
    this.#decisions = draft.decisions;
  }

  explain(): string {
    return explain(this, this.#decisions);
  }
}
