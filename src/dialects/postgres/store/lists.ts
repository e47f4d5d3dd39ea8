import {
  encodeValue,
  isLongList,
  parameter,
  raw,
  sql,
  type Comparison,
  type Expression,
  type Operand,
  type RowsArgument,
} from '../../../sql';
import { plainValueOf, type DbValue } from '../../../values/db-value';
import { toArrayParameter, type ArrayItem } from '../schema/values';
import type { CastBinding, NarrowerType } from './writing';

type Rows = readonly DbValue[][];

/** The values go as the text of one array, because drivers differ in how they send a JavaScript array. */
export function isInList(operand: Operand, values: RowsArgument): Expression {
  const { comparison, expression } = operand;
  const array = parameter(values.position, (rows: Rows) => arrayText(comparison, rows));
  const { castTo, narrower } = comparison as CastBinding;
  if (castTo === undefined) return sql`${expression} = ANY(${array})`;
  if (narrower && isLongList(values.count)) return isInLongList(operand, values, narrower, castTo);
  // PostgreSQL has no array of arrays.
  if (castTo.endsWith('[]')) {
    return sql`${expression} IN (SELECT item::${raw(castTo)} FROM unnest(${array}::text[]) AS item)`;
  }
  // postgres.js 4 would encode the text once more if the parameter itself were an array of JSON.
  if (castTo.startsWith('json')) return sql`${expression} = ANY(${array}::text[]::${raw(castTo)}[])`;
  // With `::text` before this cast, the server would parse the array again for each row that it tests.
  return sql`${expression} = ANY(${array}::${raw(castTo)}[])`;
}

/**
 * PostgreSQL puts a list into a hash table only if the list has the column's type. Otherwise it goes through the whole
 * list for each row. So the values that fit the column's type are sent in that type.
 *
 * The other values go in a second list, because the column may have been widened since the store read its type.
 * That list is usually empty, and the `cardinality` test then lets the planner drop the second comparison.
 */
function isInLongList(
  { comparison, expression }: Operand,
  { position }: RowsArgument,
  narrower: NarrowerType,
  widerType: string,
): Expression {
  const fits = (row: readonly DbValue[]): boolean => narrower.holds(plainValueOf(row[0]!));
  const listOf = (isListed: typeof fits, type: string): Expression =>
    sql`${parameter(position, (rows: Rows) => arrayText(comparison, rows.filter(isListed)))}::${raw(type)}[]`;
  const fitting = listOf(fits, narrower.name);
  const others = listOf((row) => !fits(row), widerType);
  return sql`(${expression} = ANY(${fitting}) OR cardinality(${others}) > 0 AND ${expression} = ANY(${others}))`;
}

function arrayText(comparison: Comparison, rows: Rows): string {
  return toArrayParameter(rows.map((row) => encodeValue(comparison, row[0]!) as ArrayItem));
}
