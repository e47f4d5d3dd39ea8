import { getOrAdd } from '../common/collections';
import { diagnostic, ModelError } from '../common/diagnostic';
import type { DbValue } from '../model/db-value';
import type { EntityType, Model, Property } from '../model/model';
import { mappingProblems } from '../sql/schema/check-schema';
import type { DialectName } from '../sql/dialect';
import { dialectNamed } from '../sql/dialects';
import type { Comparison, ComparisonPurpose, Operand, QueryDialect } from '../sql/statements/query-dialect';
import { Schema } from '../sql/schema/build-schema';
import type { Column } from '../sql/schema/relational-schema';
import type { ColumnSlot } from '../model/row-layout';
import { RowReader } from './query/row-reader';

/** A column as it is compared: SQLite may spell one instant, say, in several ways. */
export interface Compared extends Operand {
  readonly type: Comparison['type'];
  value(cell: NonNullable<DbValue>): DbValue;
}

/** A model's tables in one database, and how to speak to it. All of a store's sessions share one. */
export class StoreContext {
  readonly schema: Schema;
  readonly queries: QueryDialect;
  readonly #readers = new Map<EntityType, RowReader>();

  constructor(
    readonly model: Model,
    dialectName: DialectName,
  ) {
    const dialect = dialectNamed(dialectName);
    if (!dialect.queries) {
      const message = `The store does not run on ${dialect.title}. Use schemaSql() from relata/sql for its schema.`;
      throw new ModelError([diagnostic('unsupported-by-database', undefined, undefined, message)]);
    }
    this.schema = new Schema(model, dialect);
    this.queries = dialect.queries;
    const problems = mappingProblems(this.schema);
    if (problems.length > 0) throw new ModelError(problems);
  }

  readerOf(type: EntityType): RowReader {
    return getOrAdd(this.#readers, type, () => new RowReader(this.schema, this.queries, type));
  }

  columnsOf(slots: readonly ColumnSlot[]): Column[] {
    return slots.map(({ property }) => this.schema.columnOf(property));
  }

  /** `prefix` is the table's alias and a dot, or nothing. */
  compared(property: Property, prefix: string, purpose: ComparisonPurpose = 'equality'): Compared {
    const column = this.schema.columnOf(property);
    const comparison = this.queries.comparison?.(column.type, purpose);
    const sql = prefix + column.sql;
    if (!comparison) return { column, sql, type: column.type, value: (cell) => cell };
    return {
      column,
      sql: comparison.expression(sql),
      type: comparison.type,
      value: (cell) => comparison.value(cell),
    };
  }
}
