import type { CollectionOf, MemberOf, ReferenceOf, TargetOf } from '../../../declare';
import type { EntityNames, ItemOf, KindOf, MemberType, NamesOfKind } from './member-kinds';
import type { OrderBy, Where } from './where';

/** One part of a key. Text is accepted for a number, as it comes from a URL. */
export type KeyPart = string | number | bigint | boolean | Date | Uint8Array;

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

/** A list of include paths, each of which is checked against `T`. */
export type IncludePaths<T, Path extends string> = readonly (Path extends IncludePath<T, Path>
  ? Path
  : IncludePath<T, Path>)[];

/** `Path` itself if it is a chain of members from `T`, such as `'author.name'`; otherwise what could be meant. */
export type MemberPath<T, Path extends string> = string extends Path
  ? Path
  : Path extends `${infer First}.${infer Rest}`
    ? First extends NavigationOf<T>
      ? `${First}.${MemberPath<TargetOf<T[First & keyof T]>, Rest>}`
      : MemberOf<T>
    : Path extends MemberOf<T>
      ? Path
      : MemberOf<T>;

/** The option that every query takes. */
export interface AllowOption<T, Allowed extends string = string> {
  /**
   * The only paths that the other options may name, such as `['title', 'author.name']`. Give it whenever options come
   * from a request. A path permits itself and the navigations that lead to it, and nothing beneath it.
   */
  readonly allow?: readonly (Allowed extends MemberPath<T, Allowed> ? Allowed : MemberPath<T, Allowed>)[];
}

/** The options that choose and order rows. In an include, they apply to each parent's collection. */
export interface SelectionOptions<T> {
  readonly where?: Where<T>;
  /** The primary key settles ties, and is the order by default. */
  readonly orderBy?: OrderBy<T> | readonly OrderBy<T>[];
  /** A whole number, or its text. */
  readonly limit?: number | `${number}`;
  readonly offset?: number | `${number}`;
}

/** The options that choose the rows of a query. */
export interface PageOptions<T> extends SelectionOptions<T> {
  /** The last row of the page before. It needs the properties of `orderBy`, which cannot be nullable, and the key. */
  readonly after?: { readonly [Name in MemberOf<T>]?: unknown };
}

declare const subclass: unique symbol;

/** Lets the result of `includeFor` stand in any include tree. */
export interface SubclassIncludes {
  readonly [subclass]?: true;
}

/** One navigation that `includeFor` has named. */
export interface SubclassBranch<Subclass, Options> {
  readonly [subclass]: readonly [Subclass, Options];
}

type Navigations<T> = NamesOfKind<T, 'reference' | 'collection'> & string;

/**
 * The navigations to load, as a tree. Each step is one query.
 *
 * @example
 * ```ts
 * session.findMany(Post, { include: { author: true, comments: { orderBy: { id: 'desc' }, limit: 3 } } });
 * ```
 */
export type Include<T> = {
  readonly [Name in Navigations<T>]?:
    | boolean
    | (KindOf<MemberType<T, Name>> extends 'collection'
        ? IncludedCollection<ItemOf<MemberType<T, Name>>>
        : IncludedReference<ItemOf<MemberType<T, Name>>>);
} & SubclassIncludes;

/** The options of a reference in an include tree. */
export interface IncludedReference<T> {
  readonly include?: Include<T> | readonly Navigations<T>[];
}

/** The options of a collection in an include tree. */
export interface IncludedCollection<T> extends IncludedReference<T>, SelectionOptions<T> {}

/** The include tree of `merge`. It takes no filters, because a merge must see whole collections. */
export type MergeInclude<T> = {
  readonly [Name in Navigations<T>]?:
    boolean | { readonly include?: MergeInclude<ItemOf<MemberType<T, Name>>> };
} & SubclassIncludes;

/** The options of `find`. */
export interface FindOptions<
  T,
  Path extends string = never,
  Allowed extends string = string,
> extends AllowOption<T, Allowed> {
  /** The navigations to load: paths such as `'posts.tags'`, or a tree. Each step is one query. */
  readonly include?: IncludePaths<T, Path> | Include<T>;
}

/** The options of `findMany` and `findOne`. */
export interface FindManyOptions<T, Path extends string = never, Allowed extends string = string>
  extends FindOptions<T, Path, Allowed>, PageOptions<T> {}

/** The options of `count`. */
export interface CountOptions<T, Allowed extends string = string> extends AllowOption<T, Allowed> {
  readonly where?: Where<T>;
}

/** The include tree of `read` and `stream`, in which each step may have `select` and `count` too. */
export type ReadInclude<T> = {
  readonly [Name in Navigations<T>]?:
    | boolean
    | (KindOf<MemberType<T, Name>> extends 'collection'
        ? ReadCollection<ItemOf<MemberType<T, Name>>>
        : ReadReference<ItemOf<MemberType<T, Name>>>);
} & SubclassIncludes;

/** The collections to count, each with `true` or a filter. */
export type Counts<T> = {
  readonly [Name in NamesOfKind<T, 'collection'> & string]?:
    boolean | { readonly where?: Where<ItemOf<MemberType<T, Name>>> };
} & SubclassIncludes;

/** The options that say which members each object of `read` and `stream` has. */
export interface OutputOptions<T> {
  /** The properties and owned objects to return. By default, all of them are. */
  readonly select?: readonly Exclude<MemberOf<T>, EntityNames<T>>[];
  /** `{ comments: true }` gives each object a `$count.comments`. */
  readonly count?: Counts<T>;
}

/** The options of a reference in the include tree of `read`. */
export interface ReadReference<T> extends OutputOptions<T> {
  readonly include?: ReadInclude<T> | readonly Navigations<T>[];
}

/** The options of a collection in the include tree of `read`. */
export interface ReadCollection<T> extends ReadReference<T>, SelectionOptions<T> {}

/** The options of `read`. */
export interface ReadOptions<T, Path extends string = never, Allowed extends string = string>
  extends PageOptions<T>, OutputOptions<T>, AllowOption<T, Allowed> {
  readonly include?: IncludePaths<T, Path> | ReadInclude<T>;
}

/** The options of `stream`. */
export interface StreamOptions<
  T,
  Path extends string = never,
  Allowed extends string = string,
> extends ReadOptions<T, Path, Allowed> {
  /** How many rows each query loads. The default is 1,000. */
  readonly batchSize?: number;
}

/**
 * Is `never`, but has the compiler infer `Given` from an argument. The argument is then checked against an ordinary
 * type, so a misspelt name at any depth gets the compiler's usual message.
 */
export type Infer<Given> = [Given] extends [never] ? Given : never;
