import type { PlainValue } from '../../model/db-value';
import type { ColumnMapping } from '../schema/mappings';
import { constant, parameter } from './expressions';
import type { Expression } from './nodes';

/** How one column's values are read from one database, written to it and compared in it. */
export interface ColumnCodec {
  readonly mapping: ColumnMapping;
  /** An expression that reads the column exactly, whatever the driver's settings and the time zone. */
  select(column: Expression): Expression;
  /** Reads a value that `select` or the driver gave. The result is `undefined` if it is not of the property's type. */
  read(raw: unknown): PlainValue | undefined;
  /** How a value is sent to be stored. */
  readonly write: Binding;
  comparison(purpose: ComparisonPurpose): Comparison;
}

/** How a value gets into a statement. */
export interface Binding {
  /** Turns a value into what the driver is given. */
  readonly encode: (value: NonNullable<PlainValue>) => unknown;
  /** The SQL around the placeholder, such as a cast. */
  readonly wrap?: (placeholder: Expression) => Expression;
}

export type ComparisonPurpose = 'equality' | 'order' | 'concurrency';

/** The two sides of a comparison between a column and a value. */
export interface Comparison extends Binding {
  /** Present if one value can be stored in several ways, so that the column must be brought to one form. */
  readonly normalize?: (column: Expression) => Expression;
}

/** The expression for the argument at that position. */
export function bound({ encode, wrap }: Binding, position: number): Expression {
  const placeholder = parameter(position, (value: PlainValue) => (value === null ? null : encode(value)));
  return wrap ? wrap(placeholder) : placeholder;
}

/** The expression for a value that is the same each time the statement runs. */
export function boundConstant({ encode, wrap }: Binding, value: NonNullable<PlainValue>): Expression {
  const placeholder = constant(encode(value));
  return wrap ? wrap(placeholder) : placeholder;
}
