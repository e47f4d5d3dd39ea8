import type { Deferral, DeleteBehavior, UpdateBehavior } from '../../model';
import type { ScalarType, ValueGeneration } from '../../values/scalar-type';

// This is a stored format. A field is left out if it is false, empty or does not apply.

/** The parts of a model that decide its tables, for any database. Its parts refer to each other by name. */
export interface Snapshot {
  readonly format: 1;
  /** Sorted by name. Views are not among them. */
  readonly types: readonly TypeSnapshot[];
}

/** A value: a bigint as its digits, an instant as ISO 8601, bytes as hexadecimal, and JSON or an array as its text. */
export type SnapshotValue = string | number | boolean | null;

interface MayHaveLongName {
  /** Whether the user chose a name in the database that may be too long. Such a name is refused, and not shortened. */
  readonly hasLongName?: boolean;
}

/** An entity type. Its lists leave out what it inherits. */
export interface TypeSnapshot extends MayHaveLongName {
  readonly name: string;
  readonly table: string;
  readonly schema?: string;
  readonly comment?: string;
  readonly baseType?: string;
  readonly isAbstract?: boolean;
  readonly isJoinEntity?: boolean;
  readonly sharesOwnerTable?: boolean;
  readonly discriminator?: string;
  readonly discriminatorValue?: string | number;
  readonly properties?: readonly PropertySnapshot[];
  readonly keys?: readonly KeySnapshot[];
  readonly indexes?: readonly IndexSnapshot[];
  readonly checks?: readonly CheckSnapshot[];
  /** Those in which it is the dependent. */
  readonly relationships?: readonly RelationshipSnapshot[];
  /** If it has several owned objects in its row, their navigations. This only orders the columns of a new table. */
  readonly embedded?: readonly string[];
  /** Each row is a list of property names with their values. */
  readonly seedRows?: readonly SeedRowSnapshot[];
}

export type SeedRowSnapshot = readonly (readonly [property: string, value: SnapshotValue])[];

export interface PropertySnapshot extends MayHaveLongName {
  readonly name: string;
  readonly type: ScalarType;
  readonly isArray?: boolean;
  /** Left out if it is the property's name. */
  readonly column?: string;
  readonly isNullable?: boolean;
  readonly isShadow?: boolean;
  readonly isRowVersion?: boolean;
  readonly columnType?: string;
  readonly maxLength?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly defaultValue?: SnapshotValue;
  readonly defaultSql?: string;
  readonly generation?: ValueGeneration;
  readonly computedColumnSql?: string;
  readonly values?: readonly (string | number)[];
  readonly enumType?: string;
  readonly collation?: string;
  readonly comment?: string;
}

export interface KeySnapshot extends MayHaveLongName {
  readonly name: string;
  readonly properties: readonly string[];
  readonly isPrimary?: boolean;
}

export interface IndexSnapshot extends MayHaveLongName {
  readonly name: string;
  /** It is there even if it is empty, as it is when a part is an expression. */
  readonly properties: readonly string[];
  readonly isUnique?: boolean;
  readonly filter?: string;
  /** Left out if each part is only a property, in ascending order. */
  readonly parts?: readonly {
    property?: string;
    sql?: string;
    descending?: boolean;
    operatorClass?: string;
  }[];
  readonly method?: string;
}

export interface CheckSnapshot {
  readonly name: string;
  readonly sql: string;
}

export interface RelationshipSnapshot extends MayHaveLongName {
  /** The constraint's name. */
  readonly name: string;
  readonly foreignKey: readonly string[];
  readonly principal: string;
  readonly principalKey: readonly string[];
  readonly deleteBehavior: DeleteBehavior;
  readonly updateBehavior?: UpdateBehavior;
  readonly deferral?: Deferral;
  readonly isOneToOne?: boolean;
  readonly isRequired?: boolean;
  readonly isOwnership?: boolean;
  /** Whether every owner has the owned object. */
  readonly requiresDependent?: boolean;
  readonly dependentToPrincipal?: string;
  readonly principalToDependent?: string;
  /** Whether it leads from a many-to-many's join entity to one of the two ends. */
  readonly isJoinEnd?: boolean;
  /** The collection of that many-to-many, on the principal. */
  readonly skipNavigation?: string;
}

export const EMPTY_SNAPSHOT: Snapshot = { format: 1, types: [] };
