// What a query should give, worked out over plain arrays by the rules of docs/querying.md.
import { SHAPES, type Column, type Row } from './world';

type Options = Record<string, any>;

const lowerAscii = (text: string) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

function compare({ rank = (value) => value }: Pick<Column, 'rank'>, a: unknown, b: unknown) {
  return rank(a) < rank(b) ? -1 : Number(rank(a) > rank(b));
}

function passes(column: Column, value: any, filter: any): boolean {
  const equals = (other: unknown) =>
    value === null || other === null ? value === other : compare(column, value, other) === 0;
  if (filter?.constructor !== Object) return equals(filter);
  const { ignoreCase, ...tests } = filter;
  const fold = ignoreCase ? lowerAscii : (text: string) => text;
  return Object.entries<any>(tests).every(([test, operand]) => {
    if (test === 'eq' && !ignoreCase) return equals(operand);
    if (test === 'ne') return !equals(operand);
    if (test === 'in') return operand.some(equals);
    if (test === 'notIn') return !operand.some(equals);
    if (value === null) return false;
    if (test === 'eq') return fold(value) === fold(operand);
    if (test === 'contains') return fold(value).includes(fold(operand));
    if (test === 'startsWith' || test === 'endsWith') return fold(value)[test](fold(operand));
    const sign = compare(column, value, operand);
    return { gt: sign > 0, gte: sign >= 0, lt: sign < 0, lte: sign <= 0 }[test]!;
  });
}

/** An inline owned object that is missing has null in every column. */
const NO_PLACE: Row = { $class: 'Place', town: null, floor: null, region: null };

export class Evaluator {
  readonly #active = new Set<Options>();

  constructor(
    private readonly sortsNullsFirst: boolean,
    /** The session's query filters, each with a class name and a `where`. */
    private readonly filters: Options[],
  ) {}

  select(
    name: string,
    rows: Row[],
    { where = {}, orderBy = [], offset = 0, limit = Infinity }: Options,
  ): Row[] {
    const order = [...orderBy, ...SHAPES[name]!.key.map((key) => ({ [key]: 'asc' }))];
    return rows
      .filter((row) => this.#isVisible(row) && this.#matches(row, where))
      .sort((a, b) => order.reduce((sign, term) => sign || this.#compareBy(name, a, b, term), 0))
      .slice(offset, offset + limit);
  }

  /** The tree that `read` gives for a row. */
  tree(row: Row, { select, include = {}, count }: Options): Row {
    const { columns, collections, owned = [] } = SHAPES[row.$class]!;
    const tree: Row = {};
    const names: string[] = select ?? [...Object.keys(columns), ...owned];
    for (const name of names) if (name in columns) tree[name] = row[name];
    const implied = Object.fromEntries(
      names.filter((name) => owned.includes(name)).map((name) => [name, true]),
    );
    for (const [name, given] of Object.entries<any>({ ...implied, ...include })) {
      if (!(name in row)) continue;
      const options = given === true ? {} : given;
      const target = name in collections ? undefined : this.#follow(row, name);
      tree[name] =
        name in collections
          ? this.select(collections[name]!, row[name], options).map((item) => this.tree(item, options))
          : target && this.tree(target, options);
    }
    for (const [name, given] of Object.entries<any>(count ?? {})) {
      (tree.$count ??= {})[name] = this.select(
        collections[name]!,
        row[name],
        given === true ? {} : given,
      ).length;
    }
    return tree;
  }

  #isVisible(row: Row): boolean {
    return this.filters.every((filter) => {
      const applies = filter.name === row.$class || SHAPES[filter.name]!.subclass === row.$class;
      if (!applies || this.#active.has(filter)) return true;
      this.#active.add(filter);
      const matches = this.#matches(row, filter.where);
      this.#active.delete(filter);
      return matches;
    });
  }

  #follow(row: Row | null, name: string): Row | null {
    return row?.[name] && this.#isVisible(row[name]) ? row[name] : null;
  }

  #matches(row: Row, where: Options): boolean {
    const { key, columns, collections } = SHAPES[row.$class]!;
    if (where.constructor !== Object) return key.every((name) => row[name] === where[name]);
    return Object.entries(where).every(([name, filter]) => {
      if (name === '$and') return filter.every((each: Options) => this.#matches(row, each));
      if (name === '$or') return filter.some((each: Options) => this.#matches(row, each));
      if (name === '$not') return !this.#matches(row, filter);
      if (name in columns) return passes(columns[name]!, row[name], filter);
      if (name in collections) {
        const items: Row[] = row[name].filter((item: Row) => this.#isVisible(item));
        return Object.entries<Options>(filter).every(([quantifier, inner]) => {
          const count = items.filter((item) => this.#matches(item, inner)).length;
          return { some: count > 0, none: count === 0, every: count === items.length }[quantifier];
        });
      }
      const target = this.#follow(row, name);
      if (filter === null) return target === null;
      return name === 'home'
        ? this.#matches(target ?? NO_PLACE, filter)
        : !!target && this.#matches(target, filter);
    });
  }

  #compareBy(name: string, a: Row | null, b: Row | null, term: Options): number {
    const { columns, references, collections } = SHAPES[name]!;
    const [member, direction] = Object.entries(term)[0]!;
    if (member in references) {
      return this.#compareBy(
        references[member]!,
        this.#follow(a, member),
        this.#follow(b, member),
        direction,
      );
    }
    const valueOf = (row: Row | null) =>
      row &&
      (member in collections ? this.select(collections[member]!, row[member], {}).length : row[member]);
    const [first, second] = [valueOf(a), valueOf(b)];
    const words: string = direction.count ?? direction;
    const sign = words.startsWith('asc') ? 1 : -1;
    if (first !== null && second !== null) return sign * compare(columns[member] ?? {}, first, second);
    const hasNullsFirst = words.includes('nulls')
      ? words.endsWith('first')
      : this.sortsNullsFirst === sign > 0;
    return (Number(second === null) - Number(first === null)) * (hasNullsFirst ? 1 : -1);
  }
}
