import type { ScalarType, ValueGeneration } from '../values/scalar-type';
import type { Annotations } from './annotations';
import type { DeleteBehavior } from './delete-behavior';
import type { Deferral, UpdateBehavior } from './foreign-key-rules';

/**
 * What `model.toJSON()` returns. Its parts refer to each other by name. Fields that do not apply are omitted.
 */
export interface ModelJson {
  /**
   * The format's version. It changes only if a program that reads the earlier format would misread the new
   * one.
   */
  readonly format: 1;
  readonly entityTypes: readonly EntityTypeJson[];
  readonly relationships: readonly RelationshipJson[];
}

/** An entity type in {@link ModelJson}. Its lists leave out what it inherits. */
export interface EntityTypeJson {
  readonly name: string;
  readonly table: string;
  readonly schema?: string;
  readonly comment?: string;
  readonly annotations?: Annotations;
  readonly isView?: true;
  readonly isKeyless?: true;
  readonly baseType?: string;
  readonly isAbstract: boolean;
  readonly isJoinEntity: boolean;
  readonly isOwned: boolean;
  readonly discriminator?: string;
  readonly discriminatorValue?: string | number;
  readonly properties: readonly PropertyJson[];
  readonly keys: readonly { name: string; properties: readonly string[]; isPrimary: boolean }[];
  readonly indexes: readonly {
    name: string;
    properties: readonly string[];
    isUnique: boolean;
    filter?: string;
    /** Left out if each part is only a property, in ascending order. */
    parts?: readonly { property?: string; sql?: string; descending?: boolean; operatorClass?: string }[];
    method?: string;
  }[];
  readonly checkConstraints?: readonly { name: string; sql: string }[];
  readonly navigations: readonly {
    name: string;
    target: string;
    isCollection: boolean;
    isRequired: boolean;
    annotations?: Annotations;
  }[];
  readonly skipNavigations: readonly {
    name: string;
    target: string;
    inverse?: string;
    joinEntityType: string;
    foreignKey: readonly string[];
    annotations?: Annotations;
  }[];
  readonly seedRows?: readonly Readonly<Record<string, unknown>>[];
}

/** A property in {@link ModelJson}. */
export interface PropertyJson {
  readonly name: string;
  readonly type: ScalarType;
  readonly isArray?: true;
  readonly column: string;
  readonly isNullable: boolean;
  readonly isShadow: boolean;
  readonly isConcurrencyToken?: true;
  readonly isRowVersion?: true;
  readonly hasConversion?: true;
  readonly columnType?: string;
  readonly maxLength?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly defaultValue?: unknown;
  readonly defaultSql?: string;
  readonly generation?: ValueGeneration;
  readonly isGeneratedOnUpdate?: true;
  readonly computedColumnSql?: string;
  readonly values?: readonly (string | number)[];
  readonly enumType?: string;
  readonly collation?: string;
  readonly comment?: string;
  readonly annotations?: Annotations;
}

/** A relationship in {@link ModelJson}. */
export interface RelationshipJson {
  readonly kind: 'one-to-many' | 'one-to-one';
  readonly principal: string;
  readonly dependent: string;
  readonly foreignKey: readonly string[];
  readonly principalKey: readonly string[];
  readonly dependentToPrincipal?: string;
  readonly principalToDependent?: string;
  readonly isRequired: boolean;
  readonly isOwnership: boolean;
  readonly deleteBehavior: DeleteBehavior;
  readonly updateBehavior?: UpdateBehavior;
  readonly deferral?: Deferral;
  readonly constraintName: string;
}
