import type { Dialect } from '../dialect';
import type { Column, ColumnShape, Table } from './relational-schema';

/** Room that an index keeps for a column that is not a string, counted in characters. A UUID needs the most. */
const ROOM_FOR_OTHER_COLUMN = 9;

/**
 * Decides each column's type. A foreign key has the type of the key that it refers to, and a string in a key
 * or an index gets a length where the database needs one.
 */
export class ColumnShapes {
  readonly #references = new Map<Column, Column>();
  readonly #origins = new Map<Column, Column>();
  readonly #keyLengths = new Map<Column, number>();

  constructor(tables: readonly Table[], { keyLength }: Dialect) {
    for (const { columns, principalColumns } of tables.flatMap((table) => table.foreignKeys)) {
      columns.forEach((column, position) => {
        if (!this.#references.has(column)) this.#references.set(column, principalColumns[position]!);
      });
    }
    if (!keyLength) return;
    for (const { columns } of tables.flatMap((table) => [...table.keys, ...table.indexes])) {
      this.#shareOutLength(
        columns.map((column) => this.#originOf(column)),
        keyLength,
      );
    }
  }

  of(column: Column): ColumnShape {
    const origin = this.#originOf(column);
    const { maxLength, precision, scale } = origin.property;
    const { type, columnType } = column.property;
    return { type, columnType, precision, scale, maxLength: maxLength ?? this.#keyLengths.get(origin) };
  }

  #shareOutLength(
    columns: readonly Column[],
    { preferred, perIndex = Infinity }: NonNullable<Dialect['keyLength']>,
  ): void {
    const unsized = columns.filter(
      ({ type, property }) => (type === 'string' || type === 'binary') && !property.maxLength,
    );
    const others = columns.filter((column) => !unsized.includes(column));
    const used = others.reduce((sum, { property }) => sum + (property.maxLength ?? ROOM_FOR_OTHER_COLUMN), 0);
    const share = Math.max(1, Math.floor((perIndex - used) / unsized.length));
    for (const column of unsized) {
      this.#keyLengths.set(column, Math.min(this.#keyLengths.get(column) ?? preferred, share));
    }
  }

  /** The column at the end of a chain of foreign keys. */
  #originOf(column: Column): Column {
    const chain = new Set<Column>();
    let current = column;
    while (!this.#origins.has(current) && this.#references.has(current) && !chain.has(current)) {
      chain.add(current);
      current = this.#references.get(current)!;
    }
    const origin = this.#origins.get(current) ?? current;
    for (const link of chain) this.#origins.set(link, origin);
    return origin;
  }
}
