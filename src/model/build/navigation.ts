import { readMember, writeMember } from '../../util/members';
import { frozenAnnotations, type Annotations } from '../annotations';
import type { EntityType, Navigation, NavigationBase, Relationship, SkipNavigation } from '../model';
import type { NavigationData } from './model-data';

abstract class FrozenNavigationBase implements NavigationBase {
  readonly name: string;
  readonly isCollection: boolean;
  isOnDependent = false;
  readonly annotations: Annotations;
  readonly isSet: boolean;
  readonly field: string | undefined;

  constructor(
    { name, isCollection, isSet = false, field, annotations }: NavigationData,
    readonly declaringType: EntityType,
    readonly target: EntityType,
    readonly relationship: Relationship,
  ) {
    this.name = name;
    this.isCollection = isCollection;
    this.annotations = frozenAnnotations(annotations);
    this.isSet = isSet;
    this.field = field;
  }

  getValue(entity: object): unknown {
    return readMember(entity, this.field ?? this.name);
  }

  setValue(entity: object, value: unknown): void {
    writeMember(entity, this.field ?? this.name, value);
  }
}

export class FrozenNavigation extends FrozenNavigationBase implements Navigation {
  readonly kind = 'navigation';
  inverse: Navigation | undefined;
  isRequired = false;
}

export class FrozenSkipNavigation extends FrozenNavigationBase implements SkipNavigation {
  readonly kind = 'skip-navigation';
  inverse: SkipNavigation | undefined;
  targetRelationship: Relationship = this.relationship;
  readonly joinEntityType: EntityType = this.relationship.dependent;
}
