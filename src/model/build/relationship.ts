import type { DeleteBehavior } from '../delete-behavior';
import type { Deferral, UpdateBehavior } from '../foreign-key-rules';
import type { EntityType, Navigation, Property, Relationship } from '../model';
import { explain } from './explain';
import type { Reasons, RelationshipData } from './model-data';

export class FrozenRelationship implements Relationship {
  readonly kind: 'one-to-many' | 'one-to-one';
  readonly isRequired: boolean;
  readonly isOwnership: boolean;
  readonly deleteBehavior: DeleteBehavior;
  readonly updateBehavior: UpdateBehavior | undefined;
  readonly deferral: Deferral | undefined;
  readonly constraintName: string;
  dependentToPrincipal: Navigation | undefined;
  principalToDependent: Navigation | undefined;
  readonly #reasons: Reasons | undefined;

  constructor(
    data: RelationshipData,
    readonly dependent: EntityType,
    readonly foreignKey: readonly Property[],
    readonly principal: EntityType,
    readonly principalKey: readonly Property[],
  ) {
    this.kind = data.isOneToOne ? 'one-to-one' : 'one-to-many';
    this.isRequired = data.isRequired ?? false;
    this.isOwnership = data.isOwnership ?? false;
    this.deleteBehavior = data.deleteBehavior;
    this.updateBehavior = data.updateBehavior;
    this.deferral = data.deferral;
    this.constraintName = data.name;
    this.#reasons = data.reasons;
  }

  explain(): string {
    return this.#reasons ? explain(this, this.#reasons) : '';
  }
}
