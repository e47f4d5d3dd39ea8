// A column with text affinity, or with none, may hold a number as text: '7', '007' or '7.0'. Each loads as 7.
import { bound, sql, type Binding, type Comparison, type Expression } from '../../../sql';

/** Null for text that is no number, which a cast alone would take for 0. The `=` converts only a well-formed number. */
function asNumber(value: Expression): Expression {
  return sql`(CASE WHEN ${value} = CAST(${value} AS NUMERIC) THEN CAST(${value} AS NUMERIC) END)`;
}

/** SQLite may read the last digit of a float otherwise than JavaScript does, so it reads both sides. No index serves this. */
export const NUMBER_IN_TEXT: Comparison = {
  normalize: asNumber,
  encode: String,
  wrap: (text) => sql`CAST(${text} AS NUMERIC)`,
  usesPlainValue: true,
};

/** For a column with no affinity, which may hold numbers beside text. `native` sends a value as a number. */
export function numberOrTextComparison(native: Binding): Comparison {
  const number = { ...native, usesPlainValue: true };
  return {
    ...number,
    normalize: asNumber,
    // Numbers sort before all text, so an index serves both halves.
    matches: (column, position) =>
      sql`(${column} = ${bound(number, position)} OR ${column} >= '' AND ${asNumber(column)} = ${bound(NUMBER_IN_TEXT, position)})`,
  };
}
