// The compiler does not know the model. These types tell properties from navigations by what the members hold.
import type { MemberOf } from '../../../declare';

export type Scalar = string | number | boolean | bigint | Date | Uint8Array;

export type Collection<Item = unknown> = readonly Item[] | ReadonlySet<Item>;

/** The type of a member, in those classes of a union that have it. */
export type MemberType<T, Name> = T extends unknown ? (Name extends keyof T ? T[Name] : never) : never;

/** The item type of a collection, or the type of a reference without null. */
export type ItemOf<Value> = NonNullable<Value> extends Collection<infer Item> ? Item : NonNullable<Value>;

export type IsJson<Value> = '__relataJson' extends keyof Value ? true : false;

/** An object literal's type can be assigned to a record, and a class or an interface cannot. */
type IsValue<Item> = [keyof Item] extends [never]
  ? true
  : [Item] extends [object]
    ? [Item] extends [Scalar | Collection | ReadonlyMap<unknown, unknown> | Record<string, unknown>]
      ? true
      : IsJson<Item>
    : true;

export type KindOf<Value> = unknown extends Value
  ? 'value'
  : true extends IsJson<NonNullable<Value>> | IsValue<ItemOf<Value>>
    ? 'value'
    : NonNullable<Value> extends Collection
      ? 'collection'
      : 'reference';

/** The names of the members of one kind, in any class of a union. */
export type NamesOfKind<T, Kind> = T extends unknown
  ? { [Name in MemberOf<T>]: KindOf<T[Name & keyof T]> extends Kind ? Name : never }[MemberOf<T>]
  : never;

/**
 * Whether the objects in a member of `Holder` are surely entities: they have an `id`, or a member that leads back. Other
 * objects may be entities too, or owned objects, JSON or converted values.
 */
export type IsEntity<Item, Holder> = [Extract<keyof Item, 'id' | 'Id' | 'ID'>] extends [never]
  ? true extends { [Name in keyof Item]: LeadsTo<ItemOf<Item[Name]>, Holder> }[keyof Item]
    ? true
    : false
  : true;

type LeadsTo<Item, Holder> =
  IsValue<Item> extends true ? false : [keyof Item, Holder] extends [keyof Holder, Item] ? true : false;

/** The names of the members that surely lead to other entities. */
export type EntityNames<T> = {
  [Name in NamesOfKind<T, 'reference' | 'collection'> & string]: IsEntity<
    ItemOf<MemberType<T, Name>>,
    T
  > extends true
    ? Name
    : never;
}[NamesOfKind<T, 'reference' | 'collection'> & string];
