import type { EntityClass } from '../../util/entity-class';
import type { ScalarType, ValueConversion } from '../../values/scalar-type';
import type { IndexPartOptions } from '../facts/index-parts';
import type { PropertyAccessMode } from '../facts/property-access-mode';
import type { CollectionOf, MemberOf, PropertyOf, ReferenceOf, ShadowName, TargetOf } from './member-names';
import type { HasManyBuilder, HasOneBuilder, OwnershipBuilder } from './relationship-builders';

/**
 * The argument of `buildModel`'s `configure` function. Its settings override decorators and conventions.
 *
 * @example
 * ```ts
 * buildModel({
 *   configure(builder) {
 *     builder.entity(Post).hasOne('blog').withMany('posts').isRequired();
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
  /**
   * Maps the class to a view that exists already: the schema has no statement for it. A view has no key, so its
   * rows can be queried, but are never tracked or saved.
   */
  toView(view: string, schema?: string): this;
  /** Says that the table has no key. Its rows can be queried, but are never tracked or saved. */
  hasNoKey(): this;
  /** Sets the primary key. Several names make a composite one, in that order. */
  hasKey(...properties: PropertyOf<T>[]): this;
  /** Adds a unique, non-null key that relationships can refer to. */
  hasAlternateKey(...properties: PropertyOf<T>[]): this;
  /** Names the constraint of the primary key or, if properties are given, of the alternate key that has them. */
  hasKeyName(name: string, ...properties: PropertyOf<T>[]): this;
  /**
   * Adds an index, or configures the one that has the same parts and method.
   *
   * @example
   * ```ts
   * builder.entity(Login).hasIndex({ sql: 'lower(email)' }, { property: 'at', descending: true });
   * ```
   */
  hasIndex(...parts: (PropertyOf<T> | IndexPartOptions<PropertyOf<T>>)[]): IndexBuilder;
  hasIndex(parts: readonly (PropertyOf<T> | IndexPartOptions<PropertyOf<T>>)[]): IndexBuilder;
  /** Sets the table's comment in the database. */
  hasComment(text: string): this;
  /** Attaches your own JSON data, for tools that read the model. */
  hasAnnotation(name: string, value: unknown): this;
  /**
   * Adds a condition that every row must meet. It names columns, and is written into the schema unchanged.
   *
   * @example
   * ```ts
   * builder.entity(Product).hasCheckConstraint('price_is_positive', 'price > 0');
   * ```
   */
  hasCheckConstraint(name: string, sql: string): this;
  /** Leaves members out of the model. */
  ignore(...members: MemberOf<T>[]): this;
  /** Adds seed rows, which are inserted when the schema is created. Each row must include its key. */
  hasData(...rows: (SeedRow<T> | readonly SeedRow<T>[])[]): this;
  /** Names the discriminator: the property that says which class of a hierarchy a row belongs to. */
  hasDiscriminator(property: PropertyOf<T>): DiscriminatorBuilder<T>;
  /** Says that only subclasses have instances. */
  isAbstract(flag?: boolean): this;

  property<Name extends MemberOf<T>>(name: Name, type?: ScalarType): PropertyBuilder<T[Name & keyof T]>;
  property(name: ShadowName, type?: ScalarType): PropertyBuilder<unknown>;
  /** Configures an existing navigation. It never creates one. */
  navigation(name: ReferenceOf<T> | CollectionOf<T>): NavigationBuilder;

  /**
   * Starts a relationship from a reference navigation whose target class is already known, as with
   * `@Navigation`.
   */
  hasOne<Name extends ReferenceOf<T>>(navigation: Name): HasOneBuilder<T, TargetOf<T[Name & keyof T]>>;
  /** Starts a relationship to one `target`. Name the reference navigation, or omit it if there is none. */
  hasOne<Target extends object>(
    target: EntityClass<Target>,
    navigation?: ReferenceOf<T, NoInfer<Target>>,
  ): HasOneBuilder<T, Target>;
  /**
   * Starts a relationship from a collection navigation whose target class is already known, as with
   * `@Navigation`.
   */
  hasMany<Name extends CollectionOf<T>>(navigation: Name): HasManyBuilder<T, TargetOf<T[Name & keyof T]>>;
  /**
   * Starts a relationship to many of `target`. Name the collection navigation, or omit it if there is none.
   */
  hasMany<Target extends object>(
    target: EntityClass<Target>,
    navigation?: CollectionOf<T, NoInfer<Target>>,
  ): HasManyBuilder<T, Target>;

  /**
   * Maps a reference to an owned object. It is stored in this entity's table, unless `toTable` gives it its
   * own.
   */
  ownsOne<Owned extends object>(
    owned: EntityClass<Owned>,
    navigation: ReferenceOf<T, NoInfer<Owned>>,
    configure?: (owned: OwnedBuilder<Owned, T>) => unknown,
  ): this;
  /** Maps a collection of owned objects. They are stored in a table of their own. */
  ownsMany<Owned extends object>(
    owned: EntityClass<Owned>,
    navigation: CollectionOf<T, NoInfer<Owned>>,
    configure?: (owned: OwnedBuilder<Owned, T>) => unknown,
  ): this;
}

/** Configures an owned type, for one navigation of its owner. */
export interface OwnedBuilder<T extends object, Owner extends object> extends EntityBuilder<T> {
  /**
   * Configures the relationship to the owner. Pass the name of the owned class's reference to its owner, if
   * it has one.
   */
  withOwner(navigation?: ReferenceOf<T, Owner>): OwnershipBuilder<T, Owner>;
}

/** Configures one property, whose values in memory are of type `Value`. */
export interface PropertyBuilder<Value = unknown> {
  isRequired(flag?: boolean): this;
  /** Makes the property an array of its type. The column is a native array on PostgreSQL, and JSON elsewhere. */
  isArray(flag?: boolean): this;
  hasColumnName(name: string): this;
  /** Replaces the column's SQL type. The text is written into the schema unchanged. */
  hasColumnType(sqlType: string): this;
  hasMaxLength(length: number): this;
  hasPrecision(precision: number, scale?: number): this;
  /** Sets the value that the database stores when a new object leaves the property `undefined`. */
  hasDefaultValue(value: Value): this;
  /** The same as `hasDefaultValue`, but as a SQL expression. It is written into the schema unchanged. */
  hasDefaultValueSql(sql: string): this;
  valueGeneratedOnAdd(): this;
  /** Says that the database sets the value on each insert and update, as a trigger does. relata reads it back. */
  valueGeneratedOnAddOrUpdate(): this;
  valueGeneratedNever(): this;
  /**
   * Makes the database compute the column from a SQL expression, which is written into the schema unchanged.
   * relata never writes the column, and reads it back after each insert and update.
   */
  hasComputedColumnSql(sql: string): this;
  isConcurrencyToken(flag?: boolean): this;
  /** Makes an integer property a concurrency token that starts at 1, and that relata raises with each update. */
  isRowVersion(flag?: boolean): this;
  /**
   * Sets the allowed values, given one by one, as a list or as an enum. Validation and a check constraint refuse
   * any other value. With a conversion, these are the stored values.
   */
  hasValues(
    ...values: (string | number | readonly (string | number)[] | Readonly<Record<string, string | number>>)[]
  ): this;
  /** Stores the allowed values in a PostgreSQL enum type, which properties may share. Other databases get a check. */
  hasEnumType(name: string): this;
  /** Sets the collation of a `string`'s column, as the database names it. */
  hasCollation(name: string): this;
  /** Sets the column's comment in the database. */
  hasComment(text: string): this;
  /** Attaches your own JSON data, for tools that read the model. */
  hasAnnotation(name: string, value: unknown): this;
  hasConversion<Stored>(conversion: ValueConversion<NonNullable<Value>, Stored>): this;
}

/** Configures one navigation. */
export interface NavigationBuilder {
  /**
   * On a dependent's reference, makes the relationship required. On a reference to an owned object, makes
   * that object required.
   */
  isRequired(flag?: boolean): this;
  /** Names the field that holds the value, for a navigation that is an accessor. */
  hasField(field: string): this;
  usePropertyAccessMode(mode: PropertyAccessMode): this;
  /** Attaches your own JSON data, for tools that read the model. */
  hasAnnotation(name: string, value: unknown): this;
}

/** Configures one index. */
export interface IndexBuilder {
  isUnique(flag?: boolean): this;
  hasDatabaseName(name: string): this;
  /**
   * Makes a partial index: only the rows that meet the SQL condition are in it. The condition names columns, and is
   * written into the schema unchanged. MySQL has no such indexes.
   */
  hasFilter(sql: string): this;
  /** Sets the kind of index: one such as `gin` on PostgreSQL, or `fulltext` or `spatial` on MySQL. */
  hasMethod(method: string): this;
}

/** Configures a hierarchy's discriminator. */
export interface DiscriminatorBuilder<T extends object> {
  /**
   * Adds the class to the model, and sets the discriminator value of its rows. The default value is the
   * type's name.
   */
  hasValue(entityClass: EntityClass<T>, value: string | number): this;
}
