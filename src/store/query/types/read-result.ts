import type { MemberOf } from '../../../declare';
import type { Collection, EntityNames, ItemOf, KindOf, MemberType, NamesOfKind } from './member-kinds';
import type { ReadOptions, SubclassBranch } from './options';

/**
 * One object of the result of `read` or `stream`, for those options. It has what was selected, included and counted.
 * A member is optional where the options' type leaves open whether it was asked for.
 */
// The first test always holds. In generic code it keeps this name, so that a declaration file need not spell the type out.
export type ReadResult<T, Options = object> = [T, Options] extends [unknown, unknown]
  ? 0 extends 1 & Options
    ? ReadObject<T, ReadOptions<T>, string>
    : ReadObject<T, Options, AllowedBy<Option<Options, 'allow'>>>
  : never;

/** `Allowed` is the allowed paths, `string` if they are not known, or `true` if everything is allowed. */
type ReadObject<T, Options, Allowed> = T extends unknown
  ? Merged<
      Selected<T, Option<Options, 'select'>, Allowed, TreeOf<Option<Options, 'include'>>> &
        Included<T, TreeOf<Option<Options, 'include'>>, Allowed> &
        Counted<TreeOf<Option<Options, 'count'>>>
    >
  : never;

/** Shows an intersection as one object. */
type Merged<Parts> = { [Name in keyof Parts]: Parts[Name] } & {};

type Option<Options, Name> = Options extends unknown
  ? Name extends keyof Options
    ? Options[Name]
    : undefined
  : never;

type AllowedBy<Allow> = [Allow] extends [undefined]
  ? true
  : [ItemOf<Allow>] extends [CertainItems<Allow>]
    ? ItemOf<Allow>
    : string;

/** Whether a list surely has an item of that type. An array, or an item whose type is a union, may not. */
type SurelyHas<List, Item> = List extends readonly [infer First, ...infer Rest]
  ? [First] extends [Item]
    ? true
    : SurelyHas<Rest, Item>
  : List extends readonly [...infer Rest, infer Last]
    ? [Last] extends [Item]
      ? true
      : SurelyHas<Rest, Item>
    : false;

/** The names that a list has, whichever of the lists of its type it is. */
type CertainItems<List, Item = ItemOf<List>> = string extends Item
  ? never
  : Item extends unknown
    ? false extends SurelyHas<List, Item>
      ? never
      : Item
    : never;

type FirstStep<Path> = Path extends `${infer First}.${string}` ? First : Path;

type StepsAfter<Path, First> = Path extends `${First & string}.${infer Rest}` ? Rest : never;

type AllowedBeneath<Allowed, Name> = true extends Allowed
  ? true
  : string extends Allowed
    ? string
    : StepsAfter<Allowed, Name>;

type AllowedNames<Names, Allowed> = true extends Allowed ? Names : Extract<Names, FirstStep<Allowed>>;

/** With no `select`, an object that may be owned or may be another entity is optional. */
type Selected<T, Select, Allowed, Tree> = [Select] extends [undefined]
  ? Members<
      T,
      AllowedNames<Exclude<MemberOf<T>, EntityNames<T> | keyof Tree>, Allowed>,
      string extends Allowed ? never : NamesOfKind<T, 'value'>,
      Allowed
    >
  : Members<T, Exclude<ItemOf<Select>, keyof Tree>, CertainItems<Select>, Allowed>;

/** The members called `Names`. Those that are not among `Certain` are optional. */
type Members<T, Names, Certain, Allowed> = {
  [Name in Extract<Names, Certain> & keyof T]-?: SelectedValue<T[Name], AllowedBeneath<Allowed, Name>>;
} & {
  [Name in Exclude<Names, Certain> & keyof T]?: SelectedValue<T[Name], AllowedBeneath<Allowed, Name>>;
};

/** An object with `toJSON`, such as a `URL`, is taken to be a converted value, and not an owned object. */
type SelectedValue<Value, Allowed> =
  KindOf<Value> extends 'value'
    ? Loaded<Value>
    : 'toJSON' extends keyof ItemOf<Value>
      ? Loaded<Value>
      : Holding<Value, OwnedObject<ItemOf<Value>, Allowed>>;

type OwnedObject<T, Allowed> = string extends Allowed
  ? ReadObject<T, object, Allowed>
  : {
      -readonly [
        Name in keyof T as AllowedNames<Exclude<Name & MemberOf<T>, EntityNames<T>>, Allowed>
      ]: SelectedValue<T[Name], AllowedBeneath<Allowed, Name>>;
    };

/** A column with no value loads as null, even if the member is written with `?`. */
type Loaded<Value> = unknown extends Value ? Value : Value extends undefined ? null : Value;

/** An array of `Item` if the member is a collection, or else `Item`, with null if the member may be missing. */
type Holding<Value, Item> =
  NonNullable<Value> extends Collection
    ? Item[]
    : Item | ([Extract<Value, null | undefined>] extends [never] ? never : null);

/** One tree for all the trees and lists of paths that `Include` may be. A branch that may be missing can be `undefined`. */
type TreeOf<Include> = [Include] extends [undefined]
  ? object
  : { [Name in NamesIn<Include> & string]: BranchIn<Include, Name> };

type NamesIn<Include> = Include extends readonly unknown[]
  ? FirstStep<Include[number]>
  : Include extends object
    ? keyof Include
    : never;

type BranchIn<Include, Name extends string> = Include extends readonly unknown[]
  ? | { include: PathsAfter<Include, Name> }
    | (SurelyHas<Include, Name | `${Name}.${string}`> extends true ? never : undefined)
  : Option<Include, Name>;

/** The rest of each path that goes on from `First`. An item is `undefined` where a path may not. */
type PathsAfter<Paths, First extends string> = {
  [Position in keyof Paths]:
    | StepsAfter<Paths[Position], First>
    | ([Paths[Position]] extends [`${First}.${string}`] ? never : undefined);
};

/** The names that a tree surely asks for, and those that it may ask for. */
type CertainNames<Tree> = {
  [Name in keyof Tree & string]: [
    Extract<Tree[Name], false | undefined | SubclassBranch<unknown, unknown>>,
  ] extends [never]
    ? Name
    : never;
}[keyof Tree & string];

type PossibleNames<Tree> = {
  [Name in keyof Tree & string]: [Tree[Name]] extends [false | undefined] ? never : Name;
}[Exclude<keyof Tree & string, CertainNames<Tree>>];

type Included<T, Tree, Allowed> = {
  [Name in CertainNames<Tree> & keyof T]-?: Branch<T, Name, Tree[Name & keyof Tree], Allowed>;
} & {
  [Name in PossibleNames<Tree>]?: Branch<
    T,
    Name,
    Exclude<Tree[Name & keyof Tree], false | undefined>,
    Allowed
  >;
};

type Branch<T, Name, Options, Allowed> = [Options] extends [SubclassBranch<infer Subclass, infer Inner>]
  ? Branch<Subclass, Name, Inner, Allowed>
  : Holding<
      MemberType<T, Name>,
      ReadObject<
        ItemOf<MemberType<T, Name>>,
        Exclude<Options, false | undefined>,
        AllowedBeneath<Allowed, Name>
      >
    >;

type Counted<Tree> = [CertainNames<Tree>] extends [never]
  ? [PossibleNames<Tree>] extends [never]
    ? unknown
    : { $count?: { [Name in PossibleNames<Tree>]?: number } }
  : { $count: Merged<Record<CertainNames<Tree>, number> & Partial<Record<PossibleNames<Tree>, number>>> };
