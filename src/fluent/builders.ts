import type { EntityClass } from '../common/entity-class';
import type { PropertyAccessMode } from '../common/property-access-mode';
import type { ScalarType, ValueConversion } from '../common/scalar-type';
import type {
  CollectionOf,
  MemberOf,
  PropertyOf,
  ReferenceOf,
  ShadowName,
  TargetOf,
} from '../common/member-names';
import type { HasManyBuilder, HasOneBuilder, OwnershipBuilder } from './relationship-builders';

/**
 * The argument of `buildModel`'s `configure`. What it says beats decorators and conventions.
 *
 * @example
 * ```ts
 * buildModel({
 *   configure(model) {
 *     model.entity(Post).hasOne('blog').withMany('posts').isRequired();
 *   },
 * });
 * ```
 */
export interface ModelBuilder {
  /** Adds the class to the model, and configures it. */
  entity<T extends object>(entityClass: EntityClass<T>): EntityBuilder<T>;
}

/** A row for `hasData`: values by property name, shadow properties included. */
export type SeedRow<T> = Partial<T> | (Partial<T> & Record<string, unknown>);

/** Configures one entity type. Naming a member maps it, whether or not it has a decorator. */
export interface EntityBuilder<T extends object> {
  toTable(table: string, schema?: string): this;
  /** Sets the primary key. Several names make a composite one, in that order. */
  hasKey(...properties: PropertyOf<T>[]): this;
  /** Adds a unique, non-null key that relationships can refer to. */
  hasAlternateKey(...properties: PropertyOf<T>[]): this;
  hasIndex(...properties: PropertyOf<T>[]): IndexBuilder;
  /** Leaves members out of the model. */
  ignore(...members: MemberOf<T>[]): this;
  /** Adds rows that the schema inserts. Each must give its key. */
  hasData(...rows: (SeedRow<T> | readonly SeedRow<T>[])[]): this;
  /** Names the property that tells a hierarchy's rows apart. */
  hasDiscriminator(property: PropertyOf<T>): DiscriminatorBuilder<T>;
  /** Says that only subclasses have instances. */
  isAbstract(flag?: boolean): this;

  property<Name extends MemberOf<T>>(name: Name, type?: ScalarType): PropertyBuilder<T[Name & keyof T]>;
  property(name: ShadowName, type?: ScalarType): PropertyBuilder<unknown>;
  /** Configures a navigation that is mapped elsewhere. It never creates one. */
  navigation(name: ReferenceOf<T> | CollectionOf<T>): NavigationBuilder;

  /** Starts a relationship at a reference whose class is declared elsewhere. */
  hasOne<Name extends ReferenceOf<T>>(navigation: Name): HasOneBuilder<T, TargetOf<T[Name & keyof T]>>;
  /** Starts a relationship to one of that class, at a reference or with no navigation. */
  hasOne<Target extends object>(
    target: EntityClass<Target>,
    navigation?: ReferenceOf<T, NoInfer<Target>>,
  ): HasOneBuilder<T, Target>;
  /** Starts a relationship at a collection whose class is declared elsewhere. */
  hasMany<Name extends CollectionOf<T>>(navigation: Name): HasManyBuilder<T, TargetOf<T[Name & keyof T]>>;
  /** Starts a relationship to many of that class, at a collection or with no navigation. */
  hasMany<Target extends object>(
    target: EntityClass<Target>,
    navigation?: CollectionOf<T, NoInfer<Target>>,
  ): HasManyBuilder<T, Target>;

  /** Maps a reference to an object that lives inside this one: in its table, unless given its own. */
  ownsOne<Owned extends object>(
    owned: EntityClass<Owned>,
    navigation: ReferenceOf<T, NoInfer<Owned>>,
    configure?: (owned: OwnedBuilder<Owned, T>) => unknown,
  ): this;
  /** Maps a collection of objects that live inside this one, in a table of their own. */
  ownsMany<Owned extends object>(
    owned: EntityClass<Owned>,
    navigation: CollectionOf<T, NoInfer<Owned>>,
    configure?: (owned: OwnedBuilder<Owned, T>) => unknown,
  ): this;
}

/** Configures an owned type, for one navigation of its owner. */
export interface OwnedBuilder<T extends object, Owner extends object> extends EntityBuilder<T> {
  /** Configures the relationship to the owner, and names the reference back to it, if there is one. */
  withOwner(navigation?: ReferenceOf<T, Owner>): OwnershipBuilder<T, Owner>;
}

/** Configures one property, whose values in memory are of type `Value`. */
export interface PropertyBuilder<Value = unknown> {
  isRequired(flag?: boolean): this;
  hasColumnName(name: string): this;
  /** Replaces the column's SQL type. It is written into the schema as it stands. */
  hasColumnType(sqlType: string): this;
  hasMaxLength(length: number): this;
  hasPrecision(precision: number, scale?: number): this;
  /** Sets the value that the database stores when a new object leaves the property `undefined`. */
  hasDefaultValue(value: Value): this;
  /** The same as `hasDefaultValue`, as a SQL expression. It is written into the schema as it stands. */
  hasDefaultValueSql(sql: string): this;
  valueGeneratedOnAdd(): this;
  valueGeneratedNever(): this;
  isConcurrencyToken(flag?: boolean): this;
  hasConversion<Stored>(conversion: ValueConversion<NonNullable<Value>, Stored>): this;
}

/** Configures one navigation. */
export interface NavigationBuilder {
  /** On a dependent's reference, makes the relationship required. On an owned one, the owned object. */
  isRequired(flag?: boolean): this;
  /** Names the field that holds the value, for a navigation that is an accessor. */
  hasField(field: string): this;
  usePropertyAccessMode(mode: PropertyAccessMode): this;
}

/** Configures one index. */
export interface IndexBuilder {
  isUnique(flag?: boolean): this;
  hasDatabaseName(name: string): this;
}

/** Configures a hierarchy's discriminator. */
export interface DiscriminatorBuilder<T extends object> {
  /** Adds the class to the model, and sets the value that marks its rows. By default that is its name. */
  hasValue(entityClass: EntityClass<T>, value: string | number): this;
}
