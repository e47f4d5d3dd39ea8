import { isProperty, type AnyNavigation, type Navigation } from '../../../model';
import { operandOf, sql, type ColumnCodec, type Expression, type Join, type NullsPlace } from '../../../sql';
import { getOrAdd } from '../../../util/collections';
import type { AliasedTable } from '../../conditions/aliased-table';
import { ALWAYS } from '../../conditions/condition';
import type { ConditionBuilder } from '../../conditions/condition-builder';
import { staysInRow } from '../members';
import type { OrderTerm } from '../parse/query';

/** One term of an order, tied to the tables of a statement. */
export interface SortKey {
  readonly term: OrderTerm;
  readonly table: AliasedTable;
  /** `undefined` for a count. */
  readonly codec: ColumnCodec | undefined;
  /** The column, or the count. */
  readonly value: Expression;
  /** The value in the form in which it is sorted. */
  readonly sorted: Expression;
  readonly mayBeNull: boolean;
  /** Where null comes, whether the caller or the database decided that. */
  readonly nulls: NullsPlace;
}

/** Builds an `ORDER BY`, and the joins for the references that it goes through. */
export class OrderBuilder {
  readonly joins: Join[] = [];
  readonly keys: readonly SortKey[];
  readonly #joined = new Map<string, AliasedTable>();

  constructor(
    private readonly conditions: ConditionBuilder,
    private readonly root: AliasedTable,
    terms: readonly OrderTerm[],
  ) {
    this.keys = terms.map((term) => this.#keyOf(term));
  }

  expressions(): Expression[] {
    const { dialect } = this.conditions.context;
    return this.keys.map(({ term, sorted, mayBeNull, nulls }) => {
      const direction = term.isDescending ? sql`DESC` : sql`ASC`;
      // Saying where null goes can keep an index from serving the order, so it is said only where it matters.
      const movesNulls = mayBeNull && nulls !== this.#usualPlaceOfNulls(term);
      return movesNulls ? dialect.orderWithNulls(sorted, direction, nulls) : sql`${sorted} ${direction}`;
    });
  }

  #keyOf(term: OrderTerm): SortKey {
    const { member, path } = term;
    const table = path.reduce((from, navigation) => this.#follow(from, navigation), this.root);
    const isJoined = table !== this.root;
    const nulls = term.nulls ?? this.#usualPlaceOfNulls(term);
    if (!isProperty(member)) {
      const value = this.#count(table, member, isJoined);
      return { term, table, codec: undefined, value, sorted: value, mayBeNull: isJoined, nulls };
    }
    const codec = this.conditions.context.codecOf(member);
    const { column, expression } = operandOf(codec, table.alias, term.isExact ? 'token' : 'order');
    const mayBeNull = isJoined || (codec.live.isNullable && !table.type.primaryKey.includes(member));
    return { term, table, codec, value: column, sorted: expression, mayBeNull, nulls };
  }

  /** Beyond a reference that is null, a count is null, as every other member is. */
  #count(table: AliasedTable, navigation: AnyNavigation, isJoined: boolean): Expression {
    const count = this.conditions.count(table, navigation, ALWAYS);
    if (!isJoined) return count;
    return sql`(CASE WHEN ${table.column(table.type.primaryKey[0]!)} IS NOT NULL THEN ${count} END)`;
  }

  #follow(from: AliasedTable, navigation: Navigation): AliasedTable {
    if (staysInRow(navigation)) return from;
    return getOrAdd(this.#joined, `${from.alias} ${navigation.declaringType.name}.${navigation.name}`, () => {
      const { target, where } = this.conditions.related(from, navigation, ALWAYS);
      this.joins.push({ source: target.source(), on: where, isOptional: true });
      return target;
    });
  }

  #usualPlaceOfNulls({ isDescending }: OrderTerm): NullsPlace {
    return this.conditions.context.dialect.sortsNullsFirst === isDescending ? 'last' : 'first';
  }
}
