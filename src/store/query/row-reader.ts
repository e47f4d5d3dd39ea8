import { listed, shown } from '../../common/text';
import { isDate } from '../../common/values';
import { EXPECTED, type DbValue } from '../../model/db-value';
import { memberText } from '../../model/describe';
import { withDerivedTypes } from '../../model/hierarchy';
import type { EntityType } from '../../model/model';
import type { QueryDialect } from '../../sql/statements/query-dialect';
import type { Schema } from '../../sql/schema/build-schema';
import type { Column, Table } from '../../sql/schema/relational-schema';
import type { StoredRow } from '../../tracking';
import { rowLayoutOf, type RowLayout } from '../../model/row-layout';
import { QueryError } from '../errors';
import { readStored } from '../../sql/statements/stored-values';

export type RawRow = Readonly<Record<string, unknown>>;

/** One class that a row may be of. `positions` say which selected column fills each slot. */
interface Variant {
  readonly layout: RowLayout;
  readonly positions: readonly number[];
}

/** Selects the rows of a type and of its subclasses, and makes entries of them. */
export class RowReader {
  readonly table: Table;
  readonly columns: readonly Column[];
  /** By discriminator value. */
  readonly variants: ReadonlyMap<unknown, Variant>;
  readonly #discriminatorAt: number | undefined;

  constructor(
    schema: Schema,
    private readonly queries: QueryDialect,
    readonly type: EntityType,
  ) {
    const layouts = withDerivedTypes(type).map(rowLayoutOf);
    const columnsOf = ({ slots }: RowLayout): Column[] =>
      slots.map(({ property }) => schema.columnOf(property));
    const columns = [...new Set(layouts.flatMap(columnsOf))];
    const variantOf = (layout: RowLayout): Variant => ({
      layout,
      positions: columnsOf(layout).map((column) => columns.indexOf(column)),
    });
    const concrete = layouts.filter((layout) => !layout.type.isAbstract);
    this.table = schema.tableOf(type);
    this.columns = columns;
    this.variants = new Map(concrete.map((layout) => [layout.type.discriminatorValue, variantOf(layout)]));
    this.#discriminatorAt = type.discriminator && columns.indexOf(schema.columnOf(type.discriminator));
  }

  /** `names` are what `rows` call each of `columns`. */
  read(rows: readonly RawRow[], names: readonly string[]): StoredRow[] {
    return rows.map((raw) => {
      const { layout, positions } = this.#variantOf(raw, names);
      const row = positions.map((position) =>
        readCell(this.queries, this.columns[position]!, raw[names[position]!]),
      );
      for (const { index } of layout.primaryKey.slots) {
        if (row[index] === null) {
          throw unreadable(this.columns[positions[index]!]!, null, 'a key cannot be null');
        }
      }
      return { layout, values: row };
    });
  }

  #variantOf(raw: RawRow, names: readonly string[]): Variant {
    const position = this.#discriminatorAt;
    if (position === undefined) return this.variants.get(undefined)!;
    const column = this.columns[position]!;
    const value = readCell(this.queries, column, raw[names[position]!]);
    const variant = this.variants.get(value);
    if (variant) return variant;
    const known = listed([...this.variants.keys()].map(shown), 'or');
    throw unreadable(
      column,
      value,
      `a ${this.type.name} has ${known}. Add the class of that row to the model`,
    );
  }
}

/** Aliases are positions, so none is ever too long for the database, and none is `__proto__`. */
export function selectList(
  queries: QueryDialect,
  columns: readonly Column[],
  alias: string,
): { sql: string; names: string[] } {
  const names = columns.map((_, position) => `${alias}${position}`);
  const items = columns.map(
    ({ type, sql }, position) => `${queries.select(type, `${alias}.${sql}`)} AS ${names[position]}`,
  );
  return { sql: items.join(', '), names };
}

/** A select list, and the way to read each row of its result. */
export function cellReader(
  queries: QueryDialect,
  columns: readonly Column[],
  alias: string,
): { sql: string; read: (row: RawRow) => DbValue[] } {
  const { sql, names } = selectList(queries, columns, alias);
  return {
    sql,
    read: (row) => columns.map((column, position) => readCell(queries, column, row[names[position]!])),
  };
}

export function readCell(queries: QueryDialect, column: Column, raw: unknown): DbValue {
  if (raw === null || needsNoReading(column, raw)) return raw as DbValue;
  const cell = readStored(column.property, queries.read(column, raw));
  if (cell !== undefined) return cell;
  const isDriversWork = isDate(raw) || (column.type === 'bigint' && Number.isInteger(raw));
  const advice = isDriversWork
    ? 'the driver may have changed it. Select store.columns(), which reads it exactly'
    : `it must be ${EXPECTED[column.type]}. Correct the row, or the property's type`;
  throw unreadable(column, raw, advice);
}

/** Most values of most rows. */
function needsNoReading({ type }: Column, raw: unknown): boolean {
  return type === 'int' ? Number.isSafeInteger(raw) : type === 'string' && typeof raw === 'string';
}

function unreadable({ table, name, property }: Column, value: unknown, problem: string): QueryError {
  const message = `The column ${table.name}.${name} holds ${shown(value)}, which cannot be read as ${memberText(property)}: ${problem}.`;
  return new QueryError('unreadable-value', message);
}
