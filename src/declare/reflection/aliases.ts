// The compiler erases a plain alias such as `type Int = number`, so `relata reflect` could not see it. Each alias
// therefore has a brand: an optional property that never exists at run time. Being optional, it lets the alias
// accept plain values.

/** A `number` that `relata reflect` maps to an `int` column. */
export type Int = number & { readonly __relataInt?: unknown };

/** A string of digits, such as `'9.99'`, that `relata reflect` maps to a `decimal` column. */
export type Decimal = string & { readonly __relataDecimal?: unknown };

/** A `string` that `relata reflect` maps to a `uuid` column. */
export type Uuid = string & { readonly __relataUuid?: unknown };

/** A date with no time, such as `'2030-01-31'`, that `relata reflect` maps to a `date` column. */
export type DateOnly = string & { readonly __relataDateOnly?: unknown };

/** A time of day, such as `'13:45:00'`, that `relata reflect` maps to a `time` column. */
export type TimeOnly = string & { readonly __relataTimeOnly?: unknown };

/** A `T` that `relata reflect` maps to a `json` column. With no `T`, it is any JSON value except null. */
export type Json<T = unknown> = unknown extends T
  ? (string | number | boolean | object | Record<string, unknown>) & { readonly __relataJson?: unknown }
  : T extends null | undefined
    ? T
    : T & { readonly __relataJson?: unknown };
