// The format of the file that `relata reflect` writes. Users commit that file, so later releases must still read it.

/** A class, whether it is abstract or has a private constructor. */
export interface AnyClass {
  readonly prototype: object;
}

/** `number` and `string` are the plain TypeScript types. The other names are scalar types of the model. */
export type ScalarName =
  | 'string'
  | 'number'
  | 'boolean'
  | 'bigint'
  | 'datetime'
  | 'binary'
  | 'int'
  | 'decimal'
  | 'uuid'
  | 'date'
  | 'time'
  | 'json';

/**
 * How a generated file describes one member's type. A `?` or `nullable` means that the type includes `null` or
 * `undefined`. A lone getter or setter is `not mapped`.
 */
export type MemberDescription<Class = AnyClass> =
  ScalarName | `${ScalarName}?` | 'not mapped' | (TypeDescription<Class> & { readonly nullable?: true });

/** Describes a type that needs more than a name. */
export type TypeDescription<Class = AnyClass> =
  | { readonly values: readonly (string | number)[] }
  | { readonly one: Class }
  | { readonly array: Class }
  | { readonly set: Class }
  | { readonly unreflected: string; readonly collection?: 'array' | 'set' }
  | { readonly unsupported: string };

/** One class in a generated file. */
export interface ReflectedClass {
  readonly class: AnyClass;
  /** The class's name in the source, which a minifier does not change. */
  readonly name: string;
  readonly isAbstract: boolean;
  /** Its public members, including inherited ones, in declaration order. */
  readonly members: Readonly<Record<string, MemberDescription>>;
}

/**
 * What a file written by `relata reflect` exports. It is a function so that no class is read before
 * `buildModel` runs, which makes import cycles harmless.
 */
export type Reflection = () => readonly ReflectedClass[];
