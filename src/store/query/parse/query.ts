// A query whose options have been checked. The caller's values are kept apart, in `Selection.args`, so the rest is the
// query's shape: two queries of one shape run the same SQL.
import {
  isKindOf,
  type AnyNavigation,
  type EntityType,
  type Navigation,
  type Property,
  type RowLayout,
} from '../../../model';
import type { NullsPlace } from '../../../sql';
import type { DbValue } from '../../../values/db-value';
import { ALWAYS, type Condition } from '../../conditions/condition';

/** Which rows one statement loads, and what is wanted of each. */
export interface Query {
  readonly selection: Selection;
  readonly output: Output;
}

export interface Selection {
  readonly type: EntityType;
  readonly where: Condition;
  /** The terms that the caller gave. The primary key is added when the statement is built. */
  readonly order: readonly OrderTerm[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  /** Present if only the rows after a certain row are wanted: that row's value for each term of the complete order. */
  readonly after?: readonly DbValue[];
  /** The values of the session's query filters, and then those of this statement's conditions. */
  readonly args: readonly unknown[];
}

/** What is wanted of each object. Tracked entities always get all their properties, and have no counts. */
export interface Output {
  readonly properties: readonly Property[];
  readonly counts: readonly Count[];
  readonly includes: readonly Include[];
}

/** A navigation that a query names. */
export interface NavigationUse {
  readonly navigation: AnyNavigation;
  /** Present if it is named only for the rows of this subclass. */
  readonly onlyFor: EntityType | undefined;
}

/** One step of an include tree. For an owned object in its owner's row, `selection` runs no statement of its own. */
export interface Include extends Query, NavigationUse {}

/** Whether an include or a count is wanted for a row of that class. */
export function appliesTo({ objects }: RowLayout, { navigation, onlyFor }: NavigationUse): boolean {
  return objects.some(
    ({ type }) => isKindOf(type, navigation.declaringType) && (!onlyFor || isKindOf(type, onlyFor)),
  );
}

export interface Count extends NavigationUse {
  readonly where: Condition;
}

export interface OrderTerm {
  /** The references and owned objects that lead to `member`. */
  readonly path: readonly Navigation[];
  /** A property, or a collection that is ordered by its count. */
  readonly member: Property | AnyNavigation;
  readonly isDescending: boolean;
  readonly nulls: NullsPlace | undefined;
  /** Whether values that the column's collation takes to be equal must be told apart. */
  readonly isExact?: boolean;
}

/** A selection of all the rows that the session can see. `args` are the values of its query filters. */
export function everyRow(type: EntityType, args: readonly unknown[]): Selection {
  return { type, where: ALWAYS, order: [], limit: undefined, offset: undefined, args };
}

export function isPaged({ limit, offset }: Selection): boolean {
  return limit !== undefined || offset !== undefined;
}

/** The caller's terms and then the primary key, so that rows with equal values always come in the same order. */
export function completeOrder({ type, order }: Pick<Selection, 'type' | 'order'>): OrderTerm[] {
  const terms = [...order];
  for (const member of type.primaryKey) {
    if (order.some((term) => term.member === member && term.path.length === 0)) continue;
    terms.push({ path: [], member, isDescending: false, nulls: undefined });
  }
  return terms;
}
