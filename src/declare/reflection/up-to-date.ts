import type { AnyClass, MemberDescription } from './descriptions';

// These types make a generated file stop compiling when its classes change. They must accept everything that
// src/cli/reflect/describe-type.ts writes, so they are lenient where only the checker can tell two types apart.

/** The descriptions that `T` needs: one for each data member, each agreeing with that member's type. */
export type UpToDate<T, Members> = {
  readonly [Name in DataMember<T> | keyof Members]: Name extends keyof Members & keyof T
    ? Agrees<T[Name], Members[Name]> extends true
      ? MemberDescription
      : 'This member has another type now. Run relata reflect again.'
    : 'This member was added or removed. Run relata reflect again.';
};

/** The names of `T`'s public members, except functions, symbols and index signatures. */
type DataMember<T> = keyof {
  [
    Name in keyof T as Name extends symbol
      ? never
      : IsWide<Name> extends true
        ? never
        : IsFunction<NonNullable<T[Name]>> extends true
          ? never
          : Name
  ]: 0;
};

/** `true` for a type such as `string` that has endless values, and `false` for a literal. */
type IsWide<T> = T extends PropertyKey ? (Record<never, never> extends Record<T, 0> ? true : false) : false;

type IsFunction<T> = [T] extends [never]
  ? false
  : unknown extends T
    ? false
    : [T] extends [{ apply: unknown; call: unknown; bind: unknown }]
      ? true
      : false;

type Extends<A, B> = [A] extends [B] ? true : false;

type Agrees<Value, Description> = Description extends 'not mapped'
  ? true
  : unknown extends Value
    ? Extends<Description, { unsupported: string } | 'json' | 'json?'>
    : NullabilityAgrees<Value, Description> extends true
      ? TypeAgrees<NonNullable<Value>, Description extends `${infer Name}?` ? Name : Description>
      : false;

/** Without `strictNullChecks`, null is assignable to everything, and the compiler cannot check this. */
type NullabilityAgrees<Value, Description> = null extends number
  ? true
  : Extends<
      Extends<Description, `${string}?` | { nullable: true }>,
      null extends Value ? true : Extends<undefined, Value>
    >;

type TypeAgrees<Value, Description> = Description extends { values: readonly (infer Allowed)[] }
  ? SameLiterals<Value, Allowed>
  : Description extends { one: AnyClass }
    ? IsInstance<Value, Description['one']['prototype']>
    : Description extends { array: AnyClass }
      ? [Value] extends [readonly (infer Item)[]]
        ? IsInstance<NonNullable<Item>, Description['array']['prototype']>
        : false
      : Description extends { set: AnyClass }
        ? [Value] extends [ReadonlySet<infer Item>]
          ? IsInstance<NonNullable<Item>, Description['set']['prototype']>
          : false
        : Description extends string
          ? Extends<Description, ScalarNamesOf<Value>>
          : Extends<ScalarNamesOf<Value>, 'datetime' | 'binary' | 'json'>;

type IsInstance<Value, Instance> = [Instance] extends [Value] ? Extends<keyof Instance, keyof Value> : false;

/** Compares the literals as text, because a string is not assignable to the member of a string enum. */
type SameLiterals<Value, Allowed> = [Value, Allowed] extends [string, string] | [number, number]
  ? Extends<[AsText<Value>, AsText<Allowed>], [AsText<Allowed>, AsText<Value>]>
  : false;

type AsText<Value> = `${Value & (string | number)}`;

/** The scalar names that can describe a type. */
type ScalarNamesOf<Value> = [Value] extends [never]
  ? never
  : '__relataJson' extends keyof Value
    ? 'json'
    : [Value] extends [string]
      ? TextName<Value>
      : [Value] extends [number]
        ? '__relataInt' extends keyof Value
          ? 'int'
          : WideName<Value, 'number'>
        : [Value] extends [boolean]
          ? 'boolean'
          : [Value] extends [bigint]
            ? 'bigint'
            : [Value] extends [Date]
              ? 'datetime'
              : [Value] extends [Uint8Array]
                ? 'binary'
                : [Value] extends [{ readonly size: number; has(key: never): boolean }]
                  ? never
                  : [Value] extends [object]
                    ? 'json'
                    : never;

type TextName<Value> = '__relataUuid' extends keyof Value
  ? 'uuid'
  : '__relataDecimal' extends keyof Value
    ? 'decimal'
    : '__relataDateOnly' extends keyof Value
      ? 'date'
      : '__relataTimeOnly' extends keyof Value
        ? 'time'
        : WideName<Value, 'string'>;

type WideName<Value, Name> = true extends IsWide<Value> ? Name : 'literals';
