import type { Column, DatabaseColumn, MappedColumn } from '../relational';
import { isExact, storedTypeOf, type DbValue, type PlainValue, type ValueType } from '../values/db-value';
import type { PropertyRoles } from '../values/exact-values';
import type { ScalarType } from '../values/scalar-type';
import { constant, parameter } from './expressions';
import type { Expression } from './nodes';

/** All that a codec is made from. A mapped column has it, and so can a value that no table holds, such as a sum. */
export interface ValueMapping extends Column {
  readonly property: ValueType & PropertyRoles & { readonly columnType?: string | undefined };
  readonly storedType: ScalarType;
  readonly precision: number | undefined;
}

export type ColumnCodec = ValueCodec<MappedColumn>;

/** How the values of a column, or of an expression, are read from one database, written to it and compared in it. */
export interface ValueCodec<Mapping extends ValueMapping = ValueMapping> {
  readonly mapping: Mapping;
  readonly live: DatabaseColumn;
  /** Whether a statement that uses the column must run with the time zone set to UTC. */
  readonly needsUtc?: boolean;

  /** An expression that reads the column exactly, whatever the driver's settings and the time zone. */
  select(column: Expression): Expression;
  /** Reads a value that `select` or the driver gave. The result is `undefined` if it is not of the property's type. */
  read(raw: unknown): DbValue | undefined;
  /** Whether a value from a user's own query may have been rounded, moved or parsed by the driver. */
  mayBeAlteredByDriver(raw: unknown): boolean;

  /** How a value is sent to be stored. */
  readonly write: Binding;
  /** Present if the column pads or rounds every value in a known way. It gives the value that will be stored. */
  readonly adjust?: (value: NonNullable<PlainValue>) => NonNullable<PlainValue>;
  /** Present if the column may hold a value otherwise than it was written. */
  readonly riskOfWriting?: (value: PlainValue) => WriteRisk | undefined;

  readonly comparisons: Readonly<Record<ComparisonPurpose, Comparison>>;
  /** Whether the database may take two different strings, such as `'ABC'` and `'abc'`, for the same key. */
  readonly comparesTextLoosely: boolean;
  /** For a principal key that is compared in a way of its own: converts a foreign key so that it is compared so too. */
  readonly castForeignKey?: (foreignKey: Expression) => Expression;
}

/**
 * Either way, the value is read back. After `normalized`, such as an address that is spelt another way, the object
 * takes the stored value. After `damaged`, such as text that may have been cut, a different value stops the save.
 */
export type WriteRisk = 'normalized' | 'damaged';

/** How a value gets into a statement. */
export interface Binding {
  /** Turns a value into what the driver is given. */
  readonly encode: (value: NonNullable<PlainValue>) => unknown;
  /** The same for the database's own form of an `ExactValue`. By default that form is sent as it is. */
  readonly encodeStored?: (stored: string | number | bigint) => unknown;
  /** Whether an `ExactValue` is sent as its plain value, because the column's side is brought to that form too. */
  readonly usesPlainValue?: boolean;
  /** The SQL around the placeholder, such as a cast. */
  readonly wrap?: (placeholder: Expression) => Expression;
}

/**
 * - `filter`: matches the rows that would load as the value
 * - `order`: sorts, and serves `gt`, `gte`, `lt` and `lte`
 * - `key`: finds a row by a key or a foreign key
 * - `token`: compares a concurrency token, to which a change of letter case is a change
 * - `exact`: takes the place of `key` and `token` in a save, for an `ExactValue`
 */
export type ComparisonPurpose = 'filter' | 'order' | 'key' | 'token' | 'exact';

/** The two sides of a comparison between a column and a value. */
export interface Comparison extends Binding {
  /** Present if one value can be stored in several ways, so that the column must be brought to one form. */
  readonly normalize?: (column: Expression) => Expression;
  /** Present if one value needs another test than `=`, such as a range. A list of values is then joined by `OR`. */
  readonly matches?: (column: Expression, position: number) => Expression;
  /** For `order`, if the column holds more digits than the value: the highest stored value that loads as it. */
  readonly highest?: Binding;
}

/** The same comparison for every purpose, but for the exceptions. */
export function comparisonsOf(
  usual: Comparison,
  exceptions: Partial<Record<ComparisonPurpose, Comparison>> = {},
): Record<ComparisonPurpose, Comparison> {
  return { filter: usual, order: usual, key: usual, token: usual, exact: usual, ...exceptions };
}

export function encodeValue({ encode, encodeStored, usesPlainValue }: Binding, value: DbValue): unknown {
  if (value === null) return null;
  if (typeof value !== 'object' || !isExact(value)) return encode(value);
  if (usesPlainValue) return encode(value.plain);
  return encodeStored ? encodeStored(value.stored) : value.stored;
}

/** The expression for the argument at that position. */
export function bound(binding: Binding, position: number): Expression {
  const placeholder = parameter(position, (value: DbValue) => encodeValue(binding, value));
  return binding.wrap?.(placeholder) ?? placeholder;
}

/** The expression for a value that is the same each time the statement runs. */
export function boundConstant(binding: Binding, value: DbValue): Expression {
  const placeholder = constant(encodeValue(binding, value));
  return binding.wrap?.(placeholder) ?? placeholder;
}

/** Describes values of that type and SQL type that are in no column. They are read exactly, as a key's values are. */
export function mappingOfType(
  { type, isArray, precision, scale }: ValueType,
  storeType: string,
): ValueMapping {
  return {
    name: '',
    storeType,
    isNullable: true,
    isIdentity: false,
    defaultSql: undefined,
    computedSql: undefined,
    property: {
      type,
      isArray,
      precision,
      scale,
      isKey: false,
      isForeignKey: false,
      isConcurrencyToken: true,
    },
    storedType: storedTypeOf({ type, isArray }),
    precision,
  };
}
