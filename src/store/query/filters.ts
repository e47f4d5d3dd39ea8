import { didYouMean } from '../../common/nearest-name';
import { quoted, shown } from '../../common/text';
import { isPlainObject } from '../../common/values';
import { memberText } from '../../model/describe';
import type { EntityType, Property } from '../../model/model';
import { invalidQuery } from '../errors';
import type { StoreContext } from '../store-context';
import { argumentCell, propertiesIn } from './query-arguments';
import type { Statement } from '../statement';

const ORDER_OPERATORS = new Map([
  ['gt', '>'],
  ['gte', '>='],
  ['lt', '<'],
  ['lte', '<='],
]);
const OPERATORS = ['eq', 'ne', 'in', 'notIn', ...ORDER_OPERATORS.keys()];

/** Writes the conditions and the order of a query on the table called `t`. */
export class Filters {
  constructor(
    private readonly mapping: StoreContext,
    private readonly statement: Statement,
  ) {}

  where(type: EntityType, where: unknown): string[] {
    return propertiesIn('where', type, where).flatMap(([property, value]) => {
      const tests = isPlainObject(value) ? Object.entries(value) : [['eq', value] as const];
      if (tests.length === 0) {
        throw invalidQuery(
          `The filter on ${memberText(property)} is empty. Give it a test, or leave it out.`,
        );
      }
      return tests.map(([operator, operand]) => this.#test(property, operator, operand));
    });
  }

  /** Keeps a subclass's query to its own rows. */
  ofType(type: EntityType): string[] {
    if (!type.baseType) return [];
    return [this.#isIn(type.discriminator!, [...this.mapping.readerOf(type).variants.keys()])];
  }

  orderBy(type: EntityType, orderBy: unknown = []): string {
    const directions = new Map([orderBy].flat().flatMap((members) => propertiesIn('orderBy', type, members)));
    for (const property of type.primaryKey) {
      if (!directions.has(property)) directions.set(property, 'asc');
    }
    const terms = [...directions].map(([property, direction]) => {
      if (direction !== 'asc' && direction !== 'desc') {
        throw invalidQuery(
          `orderBy on ${memberText(property)} must be 'asc' or 'desc', not ${shown(direction)}.`,
        );
      }
      return `${this.mapping.compared(property, 't.', 'order').sql} ${direction.toUpperCase()}`;
    });
    return terms.join(', ');
  }

  #test(property: Property, operator: string, operand: unknown): string {
    if (ORDER_OPERATORS.has(operator)) return this.#compare(property, operator, operand);
    if (!OPERATORS.includes(operator)) {
      const advice = `${didYouMean(operator, OPERATORS)} The tests are ${quoted(OPERATORS)}; to match an object, write { eq: … }.`;
      throw invalidQuery(
        `The filter on ${memberText(property)} has no test called ${shown(operator)}.${advice}`,
      );
    }
    const values = operator === 'eq' || operator === 'ne' ? [operand] : operand;
    if (!Array.isArray(values)) {
      throw invalidQuery(`${operator} on ${memberText(property)} must be an array, not ${shown(operand)}.`);
    }
    const condition = this.#isIn(property, values);
    // Unlike NOT, this holds where the condition is null, as it is for a null column.
    return operator === 'eq' || operator === 'in' ? condition : `(${condition}) IS NOT TRUE`;
  }

  #isIn(property: Property, values: readonly unknown[]): string {
    const operand = this.mapping.compared(property, 't.');
    const cells = Array.from(values, (value) => argumentCell(property, value));
    const rows = cells.filter((cell) => cell !== null).map((cell) => [cell]);
    const alternatives = rows.length > 0 ? [this.statement.isAnyOf([operand], rows)] : [];
    if (rows.length < cells.length) alternatives.push(`t.${operand.column.sql} IS NULL`);
    return alternatives.length > 1 ? `(${alternatives.join(' OR ')})` : (alternatives[0] ?? '1 = 0');
  }

  #compare(property: Property, operator: string, value: unknown): string {
    const cell = argumentCell(property, value);
    if (cell === null) {
      throw invalidQuery(`${operator} on ${memberText(property)} cannot be null. Use eq or ne.`);
    }
    const operand = this.mapping.compared(property, 't.', 'order');
    return `${operand.sql} ${ORDER_OPERATORS.get(operator)} ${this.statement.bindCompared(operand, cell)}`;
  }
}
