import { times } from '../support/objects';
import { SHAPES, TEXTS, type Column, type Dice } from './world';

type Options = Record<string, any>;

const DIRECTIONS = ['asc', 'desc'].flatMap((way) => [way, `${way} nulls first`, `${way} nulls last`]);

/** Makes the options of random queries. `depth` is how many more navigations or operators may be nested. */
export class RandomOptions {
  constructor(private readonly dice: Dice) {}

  where(name: string, depth: number): Options {
    return Object.assign(
      {},
      ...times(this.dice.pick([0, 1, 1, 1, 1, 1, 2]), () => this.#member(name, depth)),
    );
  }

  /** The options of `read` for a class or a collection. */
  query(name: string, depth: number): Options {
    const { dice } = this;
    return {
      ...(dice.chance(65) && { where: this.where(name, depth + 1) }),
      ...(dice.chance(60) && { orderBy: this.#order(name) }),
      ...(dice.chance(40) && { limit: dice.below(depth === 2 ? 12 : 4) }),
      ...(dice.chance(20) && { offset: dice.below(3) }),
      ...this.#output(name, depth),
    };
  }

  /** An order that `after` accepts. */
  keysetOrder(name: string): Options[] {
    const names = Object.entries(SHAPES[name]!.columns).flatMap(([each, { values }]) =>
      values.includes(null) ? [] : each,
    );
    return this.dice.some(names.reverse(), 60).map((each) => ({ [each]: this.dice.pick(DIRECTIONS) }));
  }

  #output(name: string, depth: number): Options {
    const { dice } = this;
    const { columns, references, collections, owned = [], subclass } = SHAPES[name]!;
    const options: Options = {};
    if (dice.chance(50)) options.select = dice.some([...Object.keys(columns), ...owned], 50);
    for (const [each, target] of dice.some(Object.entries(collections), 15)) {
      (options.count ??= {})[each] = dice.chance(50) || { where: this.where(target, 1) };
    }
    if (depth === 0) return options;
    const navigations = { ...references, ...collections, ...(subclass && SHAPES[subclass]!.references) };
    for (const [each, target] of dice.some(Object.entries(navigations), 12 * depth + 6)) {
      const inner = each in collections ? this.query(target, depth - 1) : this.#output(target, depth - 1);
      (options.include ??= {})[each] = dice.chance(20) || inner;
    }
    return options;
  }

  #member(name: string, depth: number): Options {
    const { dice } = this;
    const { columns, references, collections } = SHAPES[name]!;
    const navigations = Object.entries({ ...references, ...collections });
    const kind = depth === 0 ? 'column' : dice.pick(['column', 'operator', 'navigation', 'navigation']);
    if (kind === 'operator') {
      const operator = dice.pick(['$and', '$or', '$or', '$not', '$not']);
      const filters = times(operator === '$not' ? 1 : dice.below(4), () => this.where(name, depth - 1));
      return { [operator]: operator === '$not' ? filters[0] : filters };
    }
    if (kind === 'column' || navigations.length === 0) {
      const [each, column] = dice.pick(Object.entries(columns));
      return { [each]: this.#tests(column) };
    }
    const [each, target] = dice.pick(navigations);
    const inner = dice.chance(15) ? this.#entity(target) : this.where(target, depth - 1);
    if (each in collections) return { [each]: { [dice.pick(['some', 'every', 'none'])]: inner } };
    return { [each]: dice.chance(20) ? null : inner };
  }

  #entity(name: string): object {
    const { class: entityClass, key, columns } = SHAPES[name]!;
    if (!(key[0]! in columns)) return {};
    return Object.assign(
      new entityClass(),
      ...key.map((each) => ({ [each]: this.dice.pick(columns[each]!.values) })),
    );
  }

  #tests({ values, isFreeText }: Column): unknown {
    const { dice } = this;
    if (isFreeText) {
      const test = dice.pick(['contains', 'startsWith', 'endsWith', 'eq']);
      const start = dice.below(3);
      const part = [...dice.pick(TEXTS)].slice(start, start + 1 + dice.below(3)).join('');
      return test === 'eq'
        ? { eq: dice.pick(TEXTS), ignoreCase: true }
        : { [test]: part, ignoreCase: dice.chance(40) };
    }
    const test = dice.pick(['', 'eq', 'ne', 'in', 'notIn', 'gt', 'gte', 'lt', 'lte']);
    if (test === 'in' || test === 'notIn') return { [test]: dice.some(values, 50) };
    if (test === '') return dice.pick(values);
    return {
      [test]: dice.pick(test === 'eq' || test === 'ne' ? values : values.filter((value) => value !== null)),
    };
  }

  #order(name: string): Options[] {
    const terms = times(1 + this.dice.below(2), () => this.#term(name, 2));
    const pathOf = (term: Options) => JSON.stringify(term).replace(/"(asc|desc).*/, '');
    return terms.filter((term, position) => position === 0 || pathOf(term) !== pathOf(terms[0]!));
  }

  #term(name: string, depth: number): Options {
    const { dice } = this;
    const { columns, references, collections } = SHAPES[name]!;
    const sortable = Object.keys(columns).filter((each) => !columns[each]!.isFreeText);
    const member = dice.pick([
      ...sortable,
      ...Object.keys(collections),
      ...(depth > 0 ? Object.keys(references) : []),
    ]);
    if (member in references) return { [member]: this.#term(references[member]!, depth - 1) };
    return { [member]: member in collections ? { count: dice.pick(DIRECTIONS) } : dice.pick(DIRECTIONS) };
  }
}
