import type { AnyNavigation, EntityType, Property } from '../../model';
import {
  roundedRowCount,
  type ComparisonPurpose,
  type RangeOperator,
  type RowsArgument,
  type TextTest,
} from '../../sql';
import type { ValueType } from '../../values/db-value';
import type { StoreContext } from '../store-context';

/** For each row, a condition either holds or does not. There is no third value, as there is in SQL. */
export type Condition =
  | { readonly kind: 'all' | 'any'; readonly conditions: readonly Condition[] }
  | { readonly kind: 'not'; readonly condition: Condition }
  | { readonly kind: 'null'; readonly property: Property }
  | { readonly kind: 'class'; readonly type: EntityType }
  /** The same as its condition, but the database is kept from using an index for it. */
  | { readonly kind: 'unindexed'; readonly condition: Condition }
  | { readonly kind: 'sql'; readonly sql: UserSql }
  | ListCondition
  | RangeCondition
  | TextCondition
  | RelatedCondition;

/** The properties equal one of the rows. There is at least one row, and no value is null. */
export interface ListCondition {
  readonly kind: 'list';
  readonly properties: readonly Property[];
  readonly rows: RowsArgument;
  /** How each property is compared. */
  readonly purposes: readonly ComparisonPurpose[];
}

export interface RangeCondition {
  readonly kind: 'range';
  readonly property: Property;
  readonly operator: RangeOperator;
  /** The position of the value in `args`. */
  readonly position: number;
}

export interface TextCondition extends TextTest {
  readonly kind: 'text';
  readonly property: Property;
}

/** The navigation leads to at least one row that matches. */
export interface RelatedCondition {
  readonly kind: 'related';
  readonly navigation: AnyNavigation;
  readonly condition: Condition;
}

export const ALWAYS: Condition = { kind: 'all', conditions: [] };

const NEVER: Condition = { kind: 'any', conditions: [] };

export function all(conditions: readonly Condition[]): Condition {
  return conditions.length > 1 ? { kind: 'all', conditions } : (conditions[0] ?? ALWAYS);
}

export function any(conditions: readonly Condition[]): Condition {
  return conditions.length > 1 ? { kind: 'any', conditions } : (conditions[0] ?? NEVER);
}

export function not(condition: Condition): Condition {
  return condition.kind === 'not' ? condition.condition : { kind: 'not', condition };
}

/** The condition that the properties equal one of the rows, each compared for the same purpose. */
export function inList(
  properties: readonly Property[],
  rows: RowsArgument,
  purpose: ComparisonPurpose,
): ListCondition {
  return { kind: 'list', properties, rows, purposes: properties.map(() => purpose) };
}

/** The same condition, with lists of the lengths that `roundedRowCount` gives. Use it in a cached statement's plan. */
export function withRoundedCounts(context: StoreContext, condition: Condition): Condition {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return {
        kind: condition.kind,
        conditions: condition.conditions.map((each) => withRoundedCounts(context, each)),
      };
    case 'not':
    case 'unindexed':
    case 'related':
      return { ...condition, condition: withRoundedCounts(context, condition.condition) };
    case 'list':
      return condition.rows.count > 2 ? withRoundedCount(context, condition) : condition;
    default:
      return condition;
  }
}

function withRoundedCount(context: StoreContext, condition: ListCondition): ListCondition {
  const { properties, purposes, rows } = condition;
  const comparisons = properties.map((property, at) => context.codecOf(property).comparisons[purposes[at]!]);
  return {
    ...condition,
    rows: { ...rows, count: roundedRowCount(context.dialect, comparisons, rows.count) },
  };
}

/** One query filter, for one class of the model and its subclasses. */
export interface TypeFilter {
  readonly type: EntityType;
  readonly condition: Condition;
}

/** The SQL that a program wrote with the `sql` template. It holds no values, so it can be part of a cached plan. */
export interface UserSql {
  /** How a message refers to it, such as `$sql on Post`. */
  readonly subject: string;
  /** One more than there are `parts`. */
  readonly texts: readonly string[];
  readonly parts: readonly (Property | UserParameter)[];
}

export interface UserParameter {
  readonly kind: 'parameter';
  readonly type: ValueType;
  readonly position: number;
}
