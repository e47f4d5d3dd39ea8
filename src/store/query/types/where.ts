import type { MemberOf } from '../../../declare';
import type { Collection, IsEntity, IsJson, ItemOf, KindOf, Scalar } from './member-kinds';
import type { SqlFragment, SqlRow, SqlTemplate } from './user-sql';

/** Tests on one property. If there are several, all must hold. */
export interface Filter<Value> {
  readonly eq?: Value | null;
  /** Matches null too, unless it is null itself. */
  readonly ne?: Value | null;
  readonly in?: readonly (Value | null)[];
  /** Matches null too, unless the list has it. */
  readonly notIn?: readonly (Value | null)[];
  readonly gt?: Value;
  readonly gte?: Value;
  readonly lt?: Value;
  readonly lte?: Value;
}

/** Tests on a string. The text tests take plain text, with no wildcards, and match its exact case on every database. */
export interface TextFilter<Value = string> extends Filter<Value> {
  readonly contains?: string;
  readonly startsWith?: string;
  readonly endsWith?: string;
  /** Makes `eq`, `contains`, `startsWith` and `endsWith` ignore case. Accents still count. */
  readonly ignoreCase?: boolean;
}

/** Tests on a collection. If there are several, all must hold. */
export interface Quantifiers<T> {
  /** At least one item matches. `some: {}` means that the collection is not empty. */
  readonly some?: Where<T> | T;
  /** Holds for an empty collection too. */
  readonly every?: Where<T> | T;
  readonly none?: Where<T> | T;
  /** Keeps an array, which has `some` and `every` too, from being taken for a filter. */
  readonly length?: never;
}

/** At least one of `some`, `every` and `none`. */
export type CollectionFilter<T> = Quantifiers<T> & ({ some: object } | { every: object } | { none: object });

/** Ways to combine filters. They may stand beside members, and then all must hold. */
export interface LogicalFilter<T> {
  readonly $and?: readonly Where<T>[];
  /** An empty list matches nothing. */
  readonly $or?: readonly Where<T>[];
  /** Matches exactly the rows that the filter does not. */
  readonly $not?: Where<T>;
  /** A condition in SQL of your own. */
  // As a method, it lets a subclass's filter stand for its base class's.
  $sql?(sql: SqlTemplate, row: SqlRow<T>): SqlFragment;
}

/**
 * A value, null or tests for each property; a nested filter, an entity or null for a reference; and `some`, `every`
 * or `none` for a collection.
 *
 * @example
 * ```ts
 * session.findMany(Post, { where: { rating: { gte: 4 }, author: { name: 'Ada' }, tags: { some: { name: 'sql' } } } });
 * ```
 */
export type Where<T> = {
  readonly [Name in MemberOf<T>]?: MemberFilter<NonNullable<T[Name & keyof T]>, T, KindOf<T[Name & keyof T]>>;
} & LogicalFilter<T>;

type MemberFilter<Value, Holder, Kind> = Kind extends 'value'
  ? ValueFilter<Value> | null
  : IsEntity<ItemOf<Value>, Holder> extends true
    ? Kind extends 'collection'
      ? CollectionFilter<ItemOf<Value>>
      : Where<Value> | Value | ReferenceFilter<Value> | null
    : Kind extends 'collection'
      ? CollectionFilter<ItemOf<Value>> | ReferenceFilter<Value>
      : Where<Value> | Value | Filter<Value> | null;

/** Compares a reference with entities or null. */
export type ReferenceFilter<T> = Pick<Filter<T>, 'eq' | 'ne' | 'in' | 'notIn'>;

/** A plain object is read as tests, so a JSON object must be compared by `eq`. */
type ValueFilter<Value> = [Value] extends [string]
  ? Value | (IsText<Value> extends true ? TextFilter<Value> : Filter<Value>)
  : [Value] extends [Scalar | Collection]
    ? Value | Filter<Value>
    : IsJson<Value> extends true
      ? Extract<Value, Scalar | Collection> | Filter<Value>
      : Value | Filter<Value> | ([Value] extends [object] ? Where<Value> : never);

/** `Uuid`, `Decimal` and the other aliases of `string` have a brand. */
type IsText<Value> = [Extract<keyof Value, `__relata${string}`>] extends [never] ? true : false;

/** Without `nulls`, the database decides whether null comes first or last. */
export type Direction = 'asc' | 'desc' | `${'asc' | 'desc'} nulls ${'first' | 'last'}`;

/**
 * A direction for each property, a nested order for a reference, and `{ count }` for a collection. The most significant
 * comes first.
 */
export type OrderBy<T> = {
  readonly [Name in MemberOf<T>]?: MemberOrder<NonNullable<T[Name & keyof T]>, T, KindOf<T[Name & keyof T]>>;
};

type MemberOrder<Value, Holder, Kind> = Kind extends 'collection'
  ? { readonly count: Direction }
  : Kind extends 'reference'
    ? OrderBy<Value> | (IsEntity<Value, Holder> extends true ? never : Direction)
    : | Direction
      | (IsJson<Value> extends true
          ? never
          : [Value] extends [Record<string, unknown>]
            ? OrderBy<Value>
            : never);
