import type { DeleteBehavior } from '../common/delete-behavior';
import type { EntityClass } from '../common/entity-class';
import type { EntityBuilder } from './builders';
import type { CollectionOf, JoinRow, PropertyOf, ReferenceOf } from '../common/member-names';

/** Follows `hasOne`. With no further call, conventions pair the navigation. */
export interface HasOneBuilder<T extends object, Target extends object> {
  /** Makes a one-to-many. With no name, the other class has no navigation back. */
  withMany(inverse?: CollectionOf<Target, T>): OneToManyBuilder<Target, T>;
  /** Makes a one-to-one. With no name, the other class has no navigation back. */
  withOne(inverse?: ReferenceOf<Target, T>): OneToOneBuilder<T, Target>;
}

/** Follows `hasMany`. With no further call, conventions pair the navigation. */
export interface HasManyBuilder<T extends object, Target extends object> {
  /** Makes a one-to-many. With no name, the other class has no navigation back. */
  withOne(inverse?: ReferenceOf<Target, T>): OneToManyBuilder<T, Target>;
  /** Makes a many-to-many. With no name, the other class has no navigation back. */
  withMany(inverse?: CollectionOf<Target, T>): ManyToManyBuilder;
}

/** What every relationship with a foreign key can be told. */
export interface RelationshipBuilder {
  /** Says whether every dependent must have a principal. */
  isRequired(flag?: boolean): this;
  onDelete(behavior: DeleteBehavior): this;
  hasConstraintName(name: string): this;
}

/** Configures a one-to-many. */
export interface OneToManyBuilder<
  Principal extends object,
  Dependent extends object,
> extends RelationshipBuilder {
  /** Names the dependent's properties that hold the principal's key, in that key's order. */
  hasForeignKey(...properties: PropertyOf<Dependent>[]): this;
  /** Refers to these properties instead of the primary key. They become an alternate key. */
  hasPrincipalKey(...properties: PropertyOf<Principal>[]): this;
}

/** Configures a one-to-one. The class in either key call says which end is which. */
export interface OneToOneBuilder<A extends object, B extends object> extends RelationshipBuilder {
  /** Picks the dependent, and names its foreign key unless conventions should find it. */
  hasForeignKey<End extends A | B>(
    dependent: EntityClass<End>,
    ...properties: PropertyOf<NoInfer<End>>[]
  ): this;
  /** Picks the principal, and names the key to refer to unless it is the primary key. */
  hasPrincipalKey<End extends A | B>(
    principal: EntityClass<End>,
    ...properties: PropertyOf<NoInfer<End>>[]
  ): this;
}

/** Configures a many-to-many. */
export interface ManyToManyBuilder {
  /** Configures the join entity: its class or name, its two relationships, and anything else. */
  usingEntity<Join extends object = JoinRow>(options: JoinOptions<Join>): this;
}

/** The options of `usingEntity`. The source is the class that `hasMany` was called on. */
export interface JoinOptions<Join extends object> {
  /** The join entity's class, for one with a payload or navigations of its own. */
  readonly entity?: EntityClass<Join>;
  /** The name of a join entity with no class. */
  readonly name?: string;
  /** Declares the relationship from the join entity to the source. */
  readonly toSource?: (join: EntityBuilder<NoInfer<Join>>) => unknown;
  /** Declares the relationship from the join entity to the target. */
  readonly toTarget?: (join: EntityBuilder<NoInfer<Join>>) => unknown;
  readonly configure?: (join: EntityBuilder<NoInfer<Join>>) => unknown;
}

/** Configures the relationship from an owned type to its owner. */
export interface OwnershipBuilder<Owned extends object, Owner extends object> {
  hasForeignKey(...properties: PropertyOf<Owned>[]): this;
  hasPrincipalKey(...properties: PropertyOf<Owner>[]): this;
  hasConstraintName(name: string): this;
}
