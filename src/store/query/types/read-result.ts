import type { MemberOf } from '../../../declare';
import type { Collection, EntityNames, ItemOf, KindOf, MemberType, NamesOfKind } from './member-kinds';
import type { ReadOptions, SubclassBranch } from './options';

/**
 * One object of the result of `read` or `stream`, for those options. It has what was selected, included and counted.
 * A member is optional where the options' type leaves open whether it was asked for.
 */
export type ReadResult<T, Options = object> = 0 extends 1 & Options
  ? ReadObject<T, ReadOptions<T>, string>
  : ReadObject<T, Options, AllowedBy<Option<Options, 'allow'>>>;

/** `Allowed` is the allowed paths, `string` if they are not known, or `undefined` if everything is allowed. */
type ReadObject<T, Options, Allowed> = T extends unknown
  ? Merged<
      Selected<T, Option<Options, 'select'>, Allowed, TreeOf<Option<Options, 'include'>>> &
        Included<T, TreeOf<Option<Options, 'include'>>, Allowed> &
        Counted<Option<Options, 'count'>>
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
  ? undefined
  : IsTuple<Allow> extends true
    ? ItemOf<Allow>
    : string;

type IsTuple<List> = [List] extends [readonly unknown[]]
  ? number extends List['length']
    ? false
    : true
  : false;

type FirstStep<Path> = Path extends `${infer First}.${string}` ? First : Path;

type StepsAfter<Path, First> = Path extends `${First & string}.${infer Rest}` ? Rest : never;

type AllowedBeneath<Allowed, Name> = [Allowed] extends [undefined]
  ? undefined
  : string extends Allowed
    ? string
    : StepsAfter<Allowed, Name>;

type AllowedNames<Names, Allowed> = [Allowed] extends [undefined]
  ? Names
  : Extract<Names, FirstStep<Allowed>>;

/** With no `select`, an object that may be owned or may be another entity is optional. */
type Selected<T, Select, Allowed, Tree> = [Select] extends [undefined]
  ? Members<
      T,
      AllowedNames<Exclude<MemberOf<T>, EntityNames<T> | keyof Tree>, Allowed>,
      string extends Allowed ? never : NamesOfKind<T, 'value'>,
      Allowed
    >
  : Members<
      T,
      Exclude<ItemOf<Select>, keyof Tree>,
      IsTuple<Select> extends true ? ItemOf<Select> : never,
      Allowed
    >;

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

type TreeOf<Include> = [Include] extends [undefined]
  ? object
  : [Include] extends [readonly string[]]
    ? TreeOfPaths<Include[number]>
    : undefined extends Include
      ? Partial<Exclude<Include, readonly unknown[] | undefined>>
      : Exclude<Include, readonly unknown[]>;

type TreeOfPaths<Path> = { [Name in FirstStep<Path> & string]: { include: StepsAfter<Path, Name>[] } };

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
  [Name in PossibleNames<Tree>]?: Branch<T, Name, Tree[Name & keyof Tree], Allowed>;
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

type Counted<Count> = [CertainNames<NonNullable<Count>> | PossibleNames<NonNullable<Count>>] extends [never]
  ? unknown
  : [Count] extends [undefined]
    ? unknown
    : undefined extends Count
      ? { $count?: { [Name in keyof NonNullable<Count> & string]?: number } }
      : [CertainNames<Count>] extends [never]
        ? { $count?: { [Name in PossibleNames<Count>]?: number } }
        : {
            $count: Merged<
              Record<CertainNames<Count>, number> & Partial<Record<PossibleNames<Count>, number>>
            >;
          };
