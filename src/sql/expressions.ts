import type { TableName } from '../relational';
import { chunked } from '../util/collections';
import type { ColumnNode, CommandNode, Expression, ParameterNode, TableNode } from './nodes';

/** SQL text with expressions in it, as in sql`lower(${column})`. A string cannot be put in, so neither can a user's. */
export function sql(texts: readonly string[], ...parts: Expression[]): Expression {
  return { kind: 'fragment', texts, parts };
}

/** SQL text that relata chose at run time, such as an operator or a type's name. */
export function raw(text: string): Expression {
  return { kind: 'fragment', texts: [text], parts: [] };
}

export function columnNode(name: string, alias?: string): ColumnNode {
  return { kind: 'column', alias, name };
}

export function tableNode(table: TableName, alias?: string): TableNode {
  return { kind: 'table', table, alias };
}

export function parameter<Value>(
  position: number,
  encode: (value: Value) => unknown = unchanged,
): ParameterNode {
  return { kind: 'parameter', position, encode };
}

/** A parameter whose value is the same each time the statement runs. */
export function constant(value: unknown): ParameterNode {
  return parameter(0, () => value);
}

export function list(items: readonly Expression[], separator = ', '): Expression {
  return { kind: 'list', items, separator };
}

export function allOf(conditions: readonly Expression[]): Expression {
  return combine(conditions, ' AND ', '1 = 1');
}

export function anyOf(conditions: readonly Expression[]): Expression {
  return combine(conditions, ' OR ', '1 = 0');
}

/** A chain of `AND`s or `OR`s is as deep as it is long, and SQLite refuses an expression that is 1,000 deep. */
const LONGEST_CHAIN = 16;

function combine(conditions: readonly Expression[], operator: string, ifEmpty: string): Expression {
  if (conditions.length > LONGEST_CHAIN) {
    const groups = chunked(conditions, LONGEST_CHAIN).map((group) => combine(group, operator, ifEmpty));
    return combine(groups, operator, ifEmpty);
  }
  return conditions.length > 1 ? sql`(${list(conditions, operator)})` : (conditions[0] ?? raw(ifEmpty));
}

/** Unlike `NOT`, this holds where the condition is null, as it is for a null column. */
export function isNotTrue(condition: Expression): Expression {
  return sql`(${condition}) IS NOT TRUE`;
}

/** Names a selected expression. The name must be relata's own. */
export function named(expression: Expression, name: string): Expression {
  return sql`${expression} AS ${raw(name)}`;
}

/** Where a list of rows is among a statement's arguments, and how many rows it has. */
export interface RowsArgument {
  readonly position: number;
  readonly count: number;
}

export function forEachRow({ position, count }: RowsArgument, row: Expression, separator = ', '): Expression {
  return { kind: 'rows', position, count, row, separator };
}

export function command(text: string): CommandNode {
  return { kind: 'command', text };
}

export function unchanged<Value>(value: Value): Value {
  return value;
}
