import type { MemberOf } from '../../declare';
import type { KindOf } from '../query/types/member-kinds';
import type { AllowOption, IncludePaths, KeyPart, MergeInclude } from '../query/types/options';

/** The options of `merge`. */
export interface MergeOptions<T, Path extends string = never, Allowed extends string = string> {
  /** The navigations to follow in the data. Owned objects are always followed. */
  readonly include?: IncludePaths<T, Path> | MergeInclude<T>;
  /** The members that the data may have, such as `['title', 'address.city', 'tags']`. Primary keys are always allowed. */
  readonly allow?: AllowOption<T, Allowed>['allow'];
  /**
   * The request's body as it was sent, if `data` is an instance of a class that was made from it. A member that the body
   * lacks is then left alone, even if the class's initializer gave it a value, such as `[]`.
   */
  readonly sent?: unknown;
  /** Whether a change of only the entity's dependents or links raises its version, so that two such edits conflict. */
  readonly raiseVersion?: boolean;
  /** What data with no key does to the dependent that a one-to-one has already. The default is `'replace'`. */
  readonly oneToOne?: 'replace' | 'edit';
  /** How many objects the data may have, with its root and its bare keys. The default is 250,000. */
  readonly maxObjects?: number;
}

/**
 * The data that `merge` takes for an entity: any of its members, at any depth. Dates and bigints may be text, as they
 * are in JSON. A related entity may be just its key.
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
        ? | Value
          | MergeData<Value>
          | (KindOf<Value> extends 'reference' ? KeyPart | readonly KeyPart[] : never)
        : Value;
