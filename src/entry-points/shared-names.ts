import { Index as indexDecorator } from '../declare/decorators/class-decorators';
import { Navigation as navigationDecorator } from '../declare/decorators/navigation-decorators';
import {
  Key as keyDecorator,
  Property as propertyDecorator,
} from '../declare/decorators/property-decorators';
import type {
  Index as ModelIndex,
  Key as ModelKey,
  Navigation as ModelNavigation,
  Property as ModelProperty,
} from '../model/model';

// Four names are both a decorator and a part of the model. TypeScript exports a value and a type under one
// name only if one file declares both.

/** Adds an index on the named properties or other parts, in the given order. */
export const Index = indexDecorator;
/** An index of a table. */
export type Index = ModelIndex;

/**
 * Makes a property part of the primary key. Several `@Key()` properties form a composite key, in declaration
 * order.
 */
export const Key = keyDecorator;
/** Non-null properties that identify a row. */
export type Key = ModelKey;

/** Maps a member that holds another entity (`() => Blog`), or an array or `Set` of them (`() => [Post]`). */
export const Navigation = navigationDecorator;
/** A member that holds the other end of a relationship. */
export type Navigation = ModelNavigation;

/** Maps a member to a column. */
export const Property = propertyDecorator;
/** A scalar value with a column. */
export type Property = ModelProperty;
