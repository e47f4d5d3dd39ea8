import type { MemberOf } from '../../common/member-names';
import type { IncludePaths, MergeInclude } from '../query/types/options';

/** The options of `merge`. */
export interface MergeOptions<T, Path extends string = never> {
  /** The navigations to follow in the data. Owned objects are always followed. */
  readonly include?: IncludePaths<T, Path> | MergeInclude<T>;
  /** The members that the data may have, such as `['title', 'address.city', 'tags']`. Primary keys are always allowed. */
  readonly allow?: readonly string[];
}

/**
 * The data that `merge` takes for an entity: any of its members, at any depth. Dates and bigints may be text, as they
 * are in JSON.
 */
export type MergeData<T> = {
  readonly [Name in MemberOf<T>]?: MergeValue<T[Name & keyof T]> | null | undefined;
};

/** What `merge` takes for a member of type `Value`. */
export type MergeValue<Value> = Value extends Date | bigint | { toJSON(): string }
  ? Value | string
  : Value extends string | number | boolean | Uint8Array | null | undefined
    ? Value
    : Value extends Iterable<infer Item>
      ? Iterable<MergeValue<Item>>
      : Value extends object
        ? Value | MergeData<Value>
        : Value;
