import type { AnyNavigation, Property, Relationship } from '../../../model';
import type { Expression } from '../../../sql';
import type { AliasedTable } from '../../conditions/aliased-table';
import { withRoundedCounts, type ListCondition, type TypeFilter } from '../../conditions/condition';
import type { ConditionBuilder } from '../../conditions/condition-builder';
import type { StoreContext } from '../../store-context';
import type { Selection } from '../parse/query';
import { cursorValueOf, type CursorValue } from './keyset';
import type { SortKey } from './order-builder';

/** Some columns of a table, which hold the key that ties each loaded row to the object that it belongs to. */
export interface ParentKey {
  readonly table: AliasedTable;
  readonly properties: readonly Property[];
}

/** What the columns of a statement can be made from. */
export interface Sources {
  readonly conditions: ConditionBuilder;
  readonly table: AliasedTable;
  readonly sortKeys: readonly SortKey[];
  /** Present if the statement loads a navigation. */
  readonly parentKey?: ParentKey;
}

/** The columns that a statement selects. It is a part of a cached statement's plan, so it is plain data. */
export interface Projection {
  /** Declare it at the top of its file, so that it can use nothing but its arguments. */
  readonly columns: (sources: Sources, details: never) => Expression[];
  readonly details?: unknown;
  /** Whether every join row of a many-to-many is wanted, and not only one for each target. */
  readonly hasJoinRows?: boolean;
}

/** Which of a selection's rows a statement loads. */
export type RowChoice =
  | { readonly kind: 'all' | 'count' }
  /** The rows that have one of some keys, in no particular order. */
  | { readonly kind: 'keys'; readonly keys: ListCondition }
  /** The rows that a navigation leads to. The keys are those of the principals in its relationship. */
  | { readonly kind: 'related'; readonly navigation: AnyNavigation; readonly keyCount: number }
  /** The dependents that have one of some primary keys, joined to their principals. */
  | { readonly kind: 'principals'; readonly relationship: Relationship; readonly keys: ListCondition };

/** All that a `SELECT` is built from. It has the selection's options, but none of its values. */
export interface SelectPlan extends Omit<Selection, 'limit' | 'offset' | 'after' | 'args'> {
  readonly context: StoreContext;
  readonly filters: readonly TypeFilter[];
  readonly choice: RowChoice;
  readonly projection: Projection;
  readonly hasLimit: boolean;
  readonly hasOffset: boolean;
  readonly cursor: readonly CursorValue[] | undefined;
  readonly argumentCount: number;
}

export function planOf(
  selection: Selection,
  { context, filters, choice, projection }: Pick<SelectPlan, 'context' | 'filters' | 'choice' | 'projection'>,
): SelectPlan {
  // Every other option goes into the plan as it is, so a new one cannot be left out.
  const { limit, offset, after, args, where, ...options } = selection;
  return {
    context,
    filters,
    choice,
    projection,
    where: withRoundedCounts(context, where),
    hasLimit: limit !== undefined,
    hasOffset: offset !== undefined,
    cursor: after?.map(cursorValueOf),
    argumentCount: args.length,
    ...options,
  };
}
