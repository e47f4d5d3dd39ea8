import type { Deferral, DeleteBehavior, UpdateBehavior } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import type { EntityBuilder } from './builders';
import type { CollectionOf, JoinRow, PropertyOf, ReferenceOf } from './member-names';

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

/** The settings that every relationship with a foreign key has. */
export interface RelationshipBuilder {
  /** Says whether every dependent must have a principal. */
  isRequired(flag?: boolean): this;
  onDelete(behavior: DeleteBehavior): this;
  /** Sets the foreign key's `ON UPDATE` rule, for SQL that changes a principal's key. */
  onUpdate(behavior: UpdateBehavior): this;
  /** Makes the foreign key deferrable: by default, it is checked at the commit. */
  isDeferrable(deferral?: Deferral): this;
  hasConstraintName(name: string): this;
}

/** Configures a one-to-many. */
export interface OneToManyBuilder<
  Principal extends object,
  Dependent extends object,
> extends RelationshipBuilder {
  /** Names the dependent's properties that hold the principal's key, in that key's order. */
  hasForeignKey(...properties: PropertyOf<Dependent>[]): this;
  /**
   * Makes the foreign key refer to these properties instead of the primary key. They become an alternate key.
   */
  hasPrincipalKey(...properties: PropertyOf<Principal>[]): this;
}

/**
 * Configures a one-to-one. The class passed to `hasForeignKey` or `hasPrincipalKey` decides which end is the
 * dependent.
 */
export interface OneToOneBuilder<A extends object, B extends object> extends RelationshipBuilder {
  /**
   * Chooses the dependent, and names its foreign key properties. Omit the names to let conventions find them.
   */
  hasForeignKey<End extends A | B>(
    dependent: EntityClass<End>,
    ...properties: PropertyOf<NoInfer<End>>[]
  ): this;
  /** Chooses the principal, and names the key that is referred to. Omit the names to use the primary key. */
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
  /**
   * The join entity's class. Use one if the join has extra properties (a payload) or navigations of its own.
   */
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
  /** Sets the foreign key's `ON UPDATE` rule, for SQL that changes a principal's key. */
  onUpdate(behavior: UpdateBehavior): this;
  /** Makes the foreign key deferrable: by default, it is checked at the commit. */
  isDeferrable(deferral?: Deferral): this;
  hasConstraintName(name: string): this;
}
