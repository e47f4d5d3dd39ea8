import type { EntityClass } from '../util/entity-class';
import type { ScalarType, ValueConversion, ValueGeneration } from '../values/scalar-type';
import type { Annotations } from './annotations';
import type { DeleteBehavior } from './delete-behavior';
import type { Diagnostic } from './diagnostic';
import type { Deferral, UpdateBehavior } from './foreign-key-rules';
import type { ModelJson } from './model-json';

/**
 * What `buildModel` returns. It is deeply frozen, and every look-up takes constant time.
 *
 * @example
 * ```ts
 * const { relationship } = model.entityType(Post).navigation('blog');
 * relationship.deleteBehavior; // 'Cascade'
 * ```
 */
export interface Model {
  /** Every type, including join entities and owned types, sorted by name. */
  readonly entityTypes: readonly EntityType[];
  /** Every relationship, including those of join entities and owned types. */
  readonly relationships: readonly Relationship[];
  /** The tables, without the views. Each comes after the tables that it depends on, as far as cycles allow. */
  readonly tables: readonly Table[];
  readonly warnings: readonly Diagnostic[];
  /** @throws ModelError if the model has no such type. */
  entityType(classOrName: EntityClass | string): EntityType;
  findEntityType(classOrName: EntityClass | string): EntityType | undefined;
  /** @throws ModelError if the object's class is not mapped. */
  entityTypeOf(entity: object): EntityType;
  /** The model as plain data. The same declarations always give the same text. */
  toJSON(): ModelJson;
  /** The model as indented text, for people. */
  toDebugString(): string;
  /** The model as a Mermaid entity-relationship diagram. */
  toMermaid(): string;
}

/** A mapped member of an entity type. Its `kind` says which. */
export type Member = Property | Navigation | SkipNavigation;

/**
 * An entity class, one use of an owned class, or a join entity with no class. Its lists include inherited
 * members.
 */
export interface EntityType {
  /** @internal */
  readonly kind: 'entity-type';
  readonly name: string;
  /** `undefined` for a join entity with no class. */
  readonly class: EntityClass | undefined;
  /** The name of its table, or of its view. */
  readonly table: string;
  readonly schema: string | undefined;
  /** For the type that a table belongs to, this is also the table's comment. */
  readonly comment: string | undefined;
  /** Its own annotations. A subclass does not inherit them. */
  readonly annotations: Annotations;
  /** Whether it is mapped to a view, which the schema does not create. */
  readonly isView: boolean;
  /** Whether it has no key, as is true of every view. Its rows can be queried, but are never tracked or saved. */
  readonly isKeyless: boolean;

  readonly baseType: EntityType | undefined;
  /** The topmost type of its hierarchy. For a type with no base type, this is the type itself. */
  readonly rootType: EntityType;
  /** The types that derive directly from this one. */
  readonly derivedTypes: readonly EntityType[];
  readonly isAbstract: boolean;
  /** In a hierarchy, the property that says which type a row is. */
  readonly discriminator: Property | undefined;
  readonly discriminatorValue: string | number | undefined;

  readonly isJoinEntity: boolean;
  readonly isOwned: boolean;
  /** For an owned type, the relationship to its owner. */
  readonly ownership: Relationship | undefined;
  /** Whether it is an owned type whose columns are in its owner's table. */
  readonly sharesOwnerTable: boolean;

  /** The primary key's properties, then the others in declaration order. */
  readonly properties: readonly Property[];
  /** Empty for a type with no key. */
  readonly primaryKey: readonly Property[];
  /** The primary key, then the alternate ones. */
  readonly keys: readonly Key[];
  /** The declared indexes, and those made for foreign keys. */
  readonly indexes: readonly Index[];
  /** The checks from `hasCheckConstraint`. */
  readonly checkConstraints: readonly CheckConstraint[];
  /** The navigations, except skip navigations, which are in `skipNavigations`. */
  readonly navigations: readonly Navigation[];
  readonly skipNavigations: readonly SkipNavigation[];
  /** Its properties, shadow ones included, then its navigations, and then its skip navigations. */
  readonly members: readonly Member[];
  /** The relationships in which it is the dependent. */
  readonly relationships: readonly Relationship[];
  /** The relationships in which it is the principal. */
  readonly referencingRelationships: readonly Relationship[];
  /** Its own `hasData` rows, as values by property name. */
  readonly seedRows: readonly Readonly<Record<string, unknown>>[];

  /** @throws ModelError if it has no such property. */
  property(name: string): Property;
  /** @throws ModelError if it has no such navigation. */
  navigation(name: string): Navigation;
  /** @throws ModelError if it has no such skip navigation. */
  skipNavigation(name: string): SkipNavigation;
  findProperty(name: string): Property | undefined;
  findNavigation(name: string): Navigation | undefined;
  findSkipNavigation(name: string): SkipNavigation | undefined;
  findMember(name: string): Member | undefined;
  /**
   * The values of an object's primary key, in the key's order.
   *
   * @throws ModelError if a part of the key is a shadow property, and the object has no member of that name.
   */
  keyOf(entity: object): unknown[];
}

/** A scalar value with a column. */
export interface Property {
  readonly kind: 'property';
  readonly name: string;
  readonly declaringType: EntityType;
  /** With a `conversion`, the type of the stored value. For an array, the type of its items. */
  readonly type: ScalarType;
  /** Whether it holds an array. Its length, precision and allowed values then apply to each item. */
  readonly isArray: boolean;
  readonly column: string;
  /**
   * Whether the value may be null. For a property of a subclass or an owned type, the column may allow null
   * even if this is `false`.
   */
  readonly isNullable: boolean;
  /** Whether the property exists in the model and the table, but not on the class. */
  readonly isShadow: boolean;
  /** Whether it is part of the primary key or of an alternate key. */
  readonly isKey: boolean;
  readonly isForeignKey: boolean;
  /** Whether it alone is a key, or has a unique index with no filter. */
  readonly isUnique: boolean;
  readonly isConcurrencyToken: boolean;
  /** Whether it is a concurrency token that starts at 1, and that relata raises with each update. */
  readonly isRowVersion: boolean;
  /** The SQL type that replaces the usual one. */
  readonly columnType: string | undefined;
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
  readonly defaultValue: unknown;
  readonly defaultSql: string | undefined;
  readonly generation: ValueGeneration | undefined;
  /** Whether the database also sets the value on each update. Its `generation` is then `default`. */
  readonly isGeneratedOnUpdate: boolean;
  /** The SQL expression from which the database computes the column. */
  readonly computedColumnSql: string | undefined;
  /** The only values that it may have, besides null. With a `conversion`, these are the stored values. */
  readonly values: readonly (string | number)[] | undefined;
  /** The name of the enum type that holds `values`, on a database that has such types. */
  readonly enumType: string | undefined;
  readonly collation: string | undefined;
  readonly comment: string | undefined;
  readonly conversion: ValueConversion | undefined;
  readonly annotations: Annotations;
  /** The class-validator rules that it has in its declaring class. */
  readonly rules: readonly PropertyRule[];
  /** @throws ModelError for a shadow property. */
  getValue(entity: object): unknown;
  /** @throws ModelError for a shadow property. */
  setValue(entity: object, value: unknown): void;
}

/** One class-validator decorator: `@MaxLength(80)` is `{ name: 'maxLength', constraints: [80] }`. */
export interface PropertyRule {
  readonly name: string;
  readonly constraints: readonly unknown[];
  /** Present if the rule applies to each item of an array. */
  readonly each?: true;
  /** Present if the rule runs only when one of these groups is asked for. */
  readonly groups?: readonly string[];
  /** Present if the rule has a `validateIf` option of its own. */
  readonly isConditional?: true;
}

/** A table, which holds the rows of one hierarchy and the owned objects that are stored in them. */
export interface Table {
  readonly name: string;
  readonly schema: string | undefined;
  /** The type that the table belongs to, then its subclasses, and then the owned types in their rows. */
  readonly entityTypes: readonly EntityType[];
  readonly columns: readonly Column[];
  /** The other tables that its foreign keys refer to. */
  readonly dependsOn: readonly Table[];
}

/** A column of a {@link Table}. */
export interface Column {
  readonly name: string;
  /** The property that it stores. For a key, the keys of the owned types in the row follow, because they share it. */
  readonly properties: readonly Property[];
  /** Whether it allows null. A required property of a subclass, or of an optional owned object, has such a column. */
  readonly isNullable: boolean;
}

/** Non-null properties that identify a row. */
export interface Key {
  /** The constraint's name. */
  readonly name: string;
  readonly properties: readonly Property[];
  readonly isPrimary: boolean;
}

/** An index of a table. */
export interface Index {
  readonly name: string;
  /** The properties of its parts. It is empty if any part is an expression. */
  readonly properties: readonly Property[];
  readonly parts: readonly IndexPart[];
  readonly isUnique: boolean;
  /** For a partial index, the SQL condition that its rows meet. */
  readonly filter: string | undefined;
  /** The kind of index, such as `gin`, in lower case. */
  readonly method: string | undefined;
}

/** One part of an index. It has either a property or an SQL expression. */
export interface IndexPart {
  readonly property: Property | undefined;
  readonly sql: string | undefined;
  readonly descending: boolean;
  readonly operatorClass: string | undefined;
}

/** A condition that every row of a table must meet. */
export interface CheckConstraint {
  readonly name: string;
  readonly sql: string;
}

/** A foreign key, from a dependent to its principal. */
export interface Relationship {
  readonly kind: 'one-to-many' | 'one-to-one';
  readonly principal: EntityType;
  readonly dependent: EntityType;
  readonly foreignKey: readonly Property[];
  readonly principalKey: readonly Property[];
  readonly dependentToPrincipal: Navigation | undefined;
  readonly principalToDependent: Navigation | undefined;
  /** Whether every dependent must have a principal. */
  readonly isRequired: boolean;
  readonly isOwnership: boolean;
  readonly deleteBehavior: DeleteBehavior;
  /** What the database does to the dependents when other SQL changes the principal's key, if that was declared. */
  readonly updateBehavior: UpdateBehavior | undefined;
  /** Set if the constraint is deferrable. */
  readonly deferral: Deferral | undefined;
  readonly constraintName: string;
  /**
   * Explains why each setting of the relationship has its value, and which source decided it. There is one
   * sentence on each line.
   */
  explain(): string;
}

/** What navigations and skip navigations have in common. */
export interface NavigationBase {
  readonly name: string;
  readonly declaringType: EntityType;
  readonly target: EntityType;
  readonly isCollection: boolean;
  /** Whether it leads from a dependent to its principal, so that its own row has the foreign key. */
  readonly isOnDependent: boolean;
  readonly annotations: Annotations;
  /** Whether the member is known to be declared as a `Set`. If it has no value yet, loading creates a `Set`. */
  readonly isSet: boolean;
  /** The field that `getValue` and `setValue` use in place of the member. */
  readonly field: string | undefined;
  getValue(entity: object): unknown;
  setValue(entity: object, value: unknown): void;
}

/** A member that holds the other end of a relationship. */
export interface Navigation extends NavigationBase {
  readonly kind: 'navigation';
  readonly inverse: Navigation | undefined;
  readonly relationship: Relationship;
  /** Whether it is a reference that must hold an object. */
  readonly isRequired: boolean;
}

/**
 * A collection navigation of a many-to-many. It leads directly to the other class, skipping the join entity.
 */
export interface SkipNavigation extends NavigationBase {
  readonly kind: 'skip-navigation';
  readonly inverse: SkipNavigation | undefined;
  readonly joinEntityType: EntityType;
  /** The relationship from the join entity to the declaring type. */
  readonly relationship: Relationship;
  /** The relationship from the join entity to the target. */
  readonly targetRelationship: Relationship;
}
