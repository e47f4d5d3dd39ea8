// The plain data from which a model is built. Types and properties are named, and a relationship is given by its
// position in `ModelData.relationships`. A flag that is left out is false.
import type { EntityClass } from '../../util/entity-class';
import type { Annotations } from '../annotations';
import type { DeleteBehavior } from '../delete-behavior';
import type { Diagnostic } from '../diagnostic';
import type { Deferral, UpdateBehavior } from '../foreign-key-rules';
import type { IndexPartData } from '../index-parts';
import type { CheckConstraint, EntityType, Property } from '../model';

export interface ModelData {
  readonly types: readonly TypeData[];
  readonly relationships: readonly RelationshipData[];
  readonly warnings: readonly Diagnostic[];
}

export interface Nameable {
  /** Whether the user chose its name in the database. */
  readonly hasDeclaredName?: boolean;
}

type TypeFlags = Pick<EntityType, 'isView' | 'isAbstract' | 'isJoinEntity' | 'sharesOwnerTable'>;

/** An entity type. Its lists leave out what it inherits. */
export interface TypeData extends Nameable, Partial<TypeFlags> {
  readonly name: string;
  readonly class?: EntityClass;
  readonly table: string;
  readonly schema?: string;
  readonly comment?: string;
  readonly annotations?: Annotations;
  readonly baseType?: string;
  readonly discriminator?: string;
  readonly discriminatorValue?: string | number;
  readonly properties: readonly PropertyData[];
  /** The primary key comes first. */
  readonly keys: readonly KeyData[];
  readonly indexes: readonly IndexData[];
  readonly checks: readonly CheckConstraint[];
  readonly navigations: readonly NavigationData[];
  readonly seedRows: EntityType['seedRows'];
}

type Derived = 'kind' | 'declaringType' | 'isKey' | 'isForeignKey' | 'isUnique' | 'getValue' | 'setValue';

export type PropertyData = Nameable & Pick<Property, 'name' | 'type'> & Partial<Omit<Property, Derived>>;

export interface KeyData extends Nameable {
  readonly name: string;
  readonly properties: readonly string[];
}

export interface IndexData extends KeyData {
  readonly isUnique?: boolean;
  readonly filter?: string;
  /** Left out if `properties` says all. */
  readonly parts?: readonly IndexPartData[];
  readonly method?: string;
}

export type NavigationData = {
  readonly name: string;
  readonly target: string;
  readonly relationship: number;
  readonly isCollection: boolean;
  readonly isSet?: boolean;
  readonly field?: string;
  readonly annotations?: Annotations;
} & (
  | { readonly kind: 'navigation'; readonly isOnDependent: boolean; readonly isRequired: boolean }
  | { readonly kind: 'skip-navigation'; readonly targetRelationship: number }
);

export interface RelationshipData extends Nameable {
  /** The constraint's name. */
  readonly name: string;
  readonly dependent: string;
  readonly foreignKey: readonly string[];
  readonly principal: string;
  readonly principalKey: readonly string[];
  readonly deleteBehavior: DeleteBehavior;
  readonly updateBehavior?: UpdateBehavior;
  readonly deferral?: Deferral;
  readonly isOneToOne?: boolean;
  readonly isRequired?: boolean;
  readonly isOwnership?: boolean;
  /** Absent in a model that was read from a migration's snapshot. */
  readonly reasons?: Reasons;
}

/** Which source decided a setting, and why. */
export interface Reason {
  readonly source: string;
  readonly reason: string;
}

export type Reasons = Readonly<
  Record<
    | 'pairing'
    | 'dependent'
    | 'foreignKey'
    | 'principalKey'
    | 'isRequired'
    | 'deleteBehavior'
    | 'constraintName',
    Reason
  >
>;
