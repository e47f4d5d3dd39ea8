export { buildModel, type BuildOptions } from './resolver/build-model';

export type { Annotations } from './model/annotations';
export { DeleteBehavior } from './model/delete-behavior';
export type { Deferral, UpdateBehavior } from './model/foreign-key-rules';
export { ModelError, type Diagnostic, type DiagnosticCode } from './model/diagnostic';
export type { EntityClass } from './util/entity-class';
export { PropertyAccessMode } from './declare/facts/property-access-mode';
export type { ScalarType, ValueConversion, ValueGeneration } from './values/scalar-type';

export {
  Entity,
  Owned,
  type EntityDecorator,
  type EntityOptions,
  type IndexOptions,
} from './declare/decorators/class-decorators';
export type { IndexPartOptions } from './declare/facts/index-parts';
export type { MemberDecorator } from './declare/decorators/member-decorator';
export {
  Deferrable,
  ForeignKey,
  InverseProperty,
  OnDelete,
  OnUpdate,
  type CanHold,
  type NavigationDecorator,
  type NavigationOptions,
  type Ref,
} from './declare/decorators/navigation-decorators';
export {
  ConcurrencyCheck,
  NotMapped,
  Required,
  Version,
  type PropertyOptions,
} from './declare/decorators/property-decorators';
export { Index, Key, Navigation, Property } from './entry-points/shared-names';

export type * from './declare/fluent/builders';
export * from './declare/fluent/member-names';
export type * from './declare/fluent/relationship-builders';

export type {
  CheckConstraint,
  Column,
  EntityType,
  IndexPart,
  Member,
  Model,
  NavigationBase,
  PropertyRule,
  Relationship,
  SkipNavigation,
  Table,
} from './model/model';
export type * from './model/model-json';

export type * from './declare/reflection/aliases';
export type { Reflection } from './declare/reflection/descriptions';
export { reflectClass } from './declare/reflection/reflect-class';

export type * from './resolver/convention';
export { pluralTables, snakeCase, type Naming } from './resolver/naming';
