import type { CollectionOf, MemberOf, ReferenceOf, TargetOf } from '../../common/member-names';

/** One part of a key. Text is accepted for a number, as it comes from a URL. */
export type KeyPart = string | number | bigint | boolean | Date | Uint8Array;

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

/**
 * A value, null or a {@link Filter} for each property, and a nested `Where` for an owned object.
 *
 * @example
 * ```ts
 * session.findMany(Post, { where: { blogId: 1, rating: { gte: 4 }, deletedAt: null } });
 * ```
 */
export type Where<T> = {
  readonly [Name in Exclude<MemberOf<T>, CollectionOf<T>>]?:
    | T[Name & keyof T]
    | null
    | Filter<NonNullable<T[Name & keyof T]>>
    | (Name extends ReferenceOf<T> ? Where<NonNullable<T[Name & keyof T]>> : never);
};

/** A direction for each property, the most significant first. */
export type OrderBy<T> = {
  readonly [Name in Exclude<MemberOf<T>, CollectionOf<T>>]?:
    'asc' | 'desc' | (Name extends ReferenceOf<T> ? OrderBy<NonNullable<T[Name & keyof T]>> : never);
};

/** The names of `T`'s members that may be navigations. */
export type NavigationOf<T> = ReferenceOf<T> | CollectionOf<T>;

/** `Path` itself if it is a chain of navigations from `T`, such as `'posts.tags'`; otherwise what could be meant. */
export type IncludePath<T, Path extends string> = Path extends `${infer First}.${infer Rest}`
  ? First extends NavigationOf<T>
    ? `${First}.${IncludePath<TargetOf<T[First & keyof T]>, Rest>}`
    : NavigationOf<T>
  : Path extends NavigationOf<T>
    ? Path
    : NavigationOf<T>;

/** The options of `find`. */
export interface FindOptions<T, Path extends string = never> {
  /** The navigations to load. Each step of a path is one query. */
  readonly include?: readonly (Path extends IncludePath<T, Path> ? Path : IncludePath<T, Path>)[];
}

/** The options of `findMany`. */
export interface FindManyOptions<T, Path extends string = never> extends FindOptions<T, Path> {
  readonly where?: Where<T>;
  /** The primary key settles ties, and is the order by default. */
  readonly orderBy?: OrderBy<T> | readonly OrderBy<T>[];
  readonly limit?: number;
  readonly offset?: number;
}
