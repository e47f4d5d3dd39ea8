export { buildModel, type BuildOptions } from './build-model';

export { DeleteBehavior } from './model/delete-behavior';
export { ModelError, type Diagnostic, type DiagnosticCode } from './model/diagnostic';
export type { EntityClass } from './util/entity-class';
export { PropertyAccessMode } from './declarations/property-access-mode';
export type { ScalarType, ValueConversion, ValueGeneration } from './values/scalar-type';

export {
  Entity,
  Owned,
  type EntityDecorator,
  type EntityOptions,
  type IndexOptions,
} from './decorators/class-decorators';
export type { MemberDecorator } from './decorators/member-decorator';
export {
  ForeignKey,
  InverseProperty,
  OnDelete,
  type CanHold,
  type NavigationDecorator,
  type Ref,
} from './decorators/navigation-decorators';
export {
  ConcurrencyCheck,
  NotMapped,
  Required,
  Version,
  type PropertyOptions,
} from './decorators/property-decorators';
export { Index, Key, Navigation, Property } from './entry-points/shared-names';

export type * from './fluent/builders';
export * from './declarations/member-names';
export type * from './fluent/relationship-builders';

export type {
  CheckConstraint,
  EntityType,
  Model,
  NavigationBase,
  Relationship,
  SkipNavigation,
} from './model/model';
export type * from './model/model-json';

export type * from './reflection/aliases';
export type { Reflection } from './reflection/descriptions';
export { reflectClass } from './reflection/reflect-class';

export type * from './resolver/convention';
export { pluralTables, snakeCase, type Naming } from './resolver/naming';
