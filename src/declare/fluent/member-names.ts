/** The name of a property that the class does not have. {@link shadow} makes one. */
export interface ShadowName {
  readonly name: string;
  readonly isShadow: true;
}

/**
 * Names a property that lives in the model and the table, but not on the class.
 *
 * @example
 * ```ts
 * builder.entity(Post).hasOne('blog').withMany('posts').hasForeignKey(shadow('blogKey'));
 * ```
 */
export function shadow(name: string): ShadowName {
  return Object.freeze({ name, isShadow: true });
}

/** Used in place of a class for a join entity that has none. Any string is accepted as a property name. */
export type JoinRow = Record<string, unknown>;

/** The names of `T`'s members, except its methods. */
export type MemberOf<T> = string &
  keyof { [Name in keyof T as NonNullable<T[Name]> extends (...args: never) => unknown ? never : Name]: 0 };

/** A member of `T`, or a shadow property. */
export type PropertyOf<T> = MemberOf<T> | ShadowName;

/** The type of the objects in a navigation of type `Value`. */
export type TargetOf<Value> =
  NonNullable<Value> extends Iterable<infer Item> ? Item & object : Value & object;

/** The names of `T`'s members that hold one object, and to which a `Target` can be assigned. */
export type ReferenceOf<T, Target = never> = string &
  keyof {
    [
      Name in keyof T as NonNullable<T[Name]> extends
        | string
        | number
        | boolean
        | readonly unknown[]
        | ReadonlySet<unknown>
        | Date
        | Uint8Array
        | ((...args: never) => unknown)
        ? never
        : NonNullable<T[Name]> extends object
          ? [Target] extends [T[Name]]
            ? Name
            : never
          : never
    ]: 0;
  };

/** The names of `T`'s members that hold an array or `Set` of objects, to which a `Target` can be added. */
export type CollectionOf<T, Target = never> = string &
  keyof {
    [
      Name in keyof T as NonNullable<T[Name]> extends readonly object[] | ReadonlySet<object>
        ? [Target] extends [TargetOf<T[Name]>]
          ? Name
          : never
        : never
    ]: 0;
  };
