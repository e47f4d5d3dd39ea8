import type { Annotations, Deferral, DeleteBehavior, UpdateBehavior } from '../model';
import type { EntityClass } from '../util/entity-class';
import type { ScalarType } from '../values/scalar-type';

/**
 * A function that configures many parts of the model at once. It runs after keys and relationships are known.
 * Its settings override the built-in conventions, and are overridden by reflected types, class-validator
 * rules, decorators and fluent calls.
 *
 * @example
 * ```ts
 * function restrictDeletes(model: ConventionModel): void {
 *   for (const relationship of model.relationships) relationship.onDelete(DeleteBehavior.Restrict);
 * }
 * buildModel({ conventions: [restrictDeletes] });
 * ```
 */
export type Convention = (model: ConventionModel) => void;

/** The model as a {@link Convention} sees it. */
export interface ConventionModel {
  readonly entityTypes: readonly ConventionEntityType[];
  /** Every property of every type. */
  readonly properties: readonly ConventionProperty[];
  /** Every navigation of every type, those of a many-to-many included. */
  readonly navigations: readonly ConventionNavigation[];
  /** Every relationship except ownerships, which are always required and always cascade. */
  readonly relationships: readonly ConventionRelationship[];
}

/** A type or a member, whose annotations a {@link Convention} can read and set. */
export interface ConventionAnnotatable {
  /** As declared so far. */
  readonly annotations: Annotations;
  hasAnnotation(name: string, value: unknown): this;
}

/** An entity type as a {@link Convention} sees it. */
export interface ConventionEntityType extends ConventionAnnotatable {
  readonly name: string;
  readonly class: EntityClass | undefined;
  readonly isJoinEntity: boolean;
  readonly isOwned: boolean;
  /** This and `navigations` include the inherited members. */
  readonly properties: readonly ConventionProperty[];
  readonly navigations: readonly ConventionNavigation[];
  /**
   * This and `toSchema` have no effect on a type that is stored in the table of its base type or its owner.
   */
  toTable(table: string): this;
  toSchema(schema: string): this;
}

/** A property as a {@link Convention} sees it. */
export interface ConventionProperty extends ConventionAnnotatable {
  readonly name: string;
  readonly declaringType: ConventionEntityType;
  /** For an array, the type of its items. */
  readonly type: ScalarType;
  readonly isArray: boolean;
  /** As declared so far. A foreign key with none has that of its principal key, as with the next two. */
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
  readonly isShadow: boolean;
  readonly isKey: boolean;
  readonly isForeignKey: boolean;
  isRequired(flag?: boolean): this;
  hasColumnName(name: string): this;
  hasColumnType(sqlType: string): this;
  hasCollation(name: string): this;
  hasMaxLength(length: number): this;
  hasPrecision(precision: number, scale?: number): this;
  hasDefaultValue(value: unknown): this;
  hasDefaultValueSql(sql: string): this;
  valueGeneratedNever(): this;
  isConcurrencyToken(flag?: boolean): this;
}

/** A navigation as a {@link Convention} sees it. */
export interface ConventionNavigation extends ConventionAnnotatable {
  readonly kind: 'navigation' | 'skip-navigation';
  readonly name: string;
  readonly declaringType: ConventionEntityType;
  readonly target: ConventionEntityType;
  readonly isCollection: boolean;
  readonly isOnDependent: boolean;
}

/** A relationship as a {@link Convention} sees it. */
export interface ConventionRelationship {
  readonly kind: 'one-to-many' | 'one-to-one';
  readonly principal: ConventionEntityType;
  readonly dependent: ConventionEntityType;
  readonly foreignKey: readonly ConventionProperty[];
  /** Whether a dependent may have no principal, according to what has been declared so far. */
  readonly isOptional: boolean;
  isRequired(flag?: boolean): this;
  onDelete(behavior: DeleteBehavior): this;
  onUpdate(behavior: UpdateBehavior): this;
  isDeferrable(deferral?: Deferral): this;
  hasConstraintName(name: string): this;
}
