import type { DeleteBehavior } from '../../common/delete-behavior';
import { toDbValue, type DbValue } from '../../model/db-value';
import type { Index } from '../../model/model';
import type { ColumnShapes } from '../schema/column-sizes';
import type { Dialect } from '../dialect';
import { literalOf } from '../schema/check-value';
import {
  columnList,
  numberedColumnsOf,
  type Column,
  type Constraint,
  type ForeignKey,
  type Table,
} from '../schema/relational-schema';

/** Writes the statements that define tables, indexes and foreign keys. */
export class DdlWriter {
  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: ColumnShapes,
  ) {}

  createTable(table: Table, foreignKeys: readonly ForeignKey[]): string {
    const { identityIsPrimaryKey, tableOptions } = this.dialect;
    const keys =
      identityIsPrimaryKey && numberedColumnsOf(table).length > 0 ? table.keys.slice(1) : table.keys;
    const lines = [
      ...table.columns.map((column) => this.#column(column)),
      ...keys.map(
        ({ name, source, columns }) =>
          `${this.#named(name)} ${source.isPrimary ? 'PRIMARY KEY' : 'UNIQUE'} (${columnList(columns)})`,
      ),
      ...foreignKeys.map((foreignKey) => this.#foreignKey(foreignKey)),
    ];
    return `CREATE TABLE ${table.sql} (\n  ${lines.join(',\n  ')}\n)${tableOptions ? ` ${tableOptions}` : ''}`;
  }

  createIndex(table: Table, { name, source, columns }: Constraint<Index>): string {
    const nullable =
      source.isUnique && this.dialect.nullsCollide ? columns.filter((column) => column.isNullable) : [];
    const filter = nullable.map(({ sql }) => `${sql} IS NOT NULL`).join(' AND ');
    const index = `${source.isUnique ? 'UNIQUE INDEX' : 'INDEX'} ${this.dialect.quote(name)}`;
    return `CREATE ${index} ON ${table.sql} (${columnList(columns)})${filter && ` WHERE ${filter}`}`;
  }

  addForeignKey(foreignKey: ForeignKey): string {
    return `ALTER TABLE ${foreignKey.table.sql} ADD ${this.#foreignKey(foreignKey)}`;
  }

  #column(column: Column): string {
    const shape = this.shapes.of(column);
    const parts = [
      column.sql,
      shape.columnType ?? this.dialect.columnType(shape),
      !column.isNullable && 'NOT NULL',
      column.property.generation === 'increment' && this.dialect.identity,
      this.#default(column),
    ];
    return parts.filter(Boolean).join(' ');
  }

  /** In brackets, which SQLite needs for an expression and MySQL for any default of a text column. */
  #default(column: Column): string | undefined {
    const { property } = column;
    const { defaultSql, defaultValue } = property;
    if (defaultSql !== undefined) return `DEFAULT (${defaultSql})`;
    if (defaultValue === undefined) return undefined;
    return `DEFAULT (${literalOf(column, toDbValue(property, defaultValue) as DbValue, this.dialect)})`;
  }

  #foreignKey({ name, source, columns, principal, principalColumns }: ForeignKey): string {
    const references = `REFERENCES ${principal.sql} (${columnList(principalColumns)})`;
    const action = this.#deleteAction(source.deleteBehavior, columns);
    return `${this.#named(name)} FOREIGN KEY (${columnList(columns)}) ${references} ON DELETE ${action}`;
  }

  #deleteAction(behavior: DeleteBehavior, columns: readonly Column[]): string {
    if (behavior === 'Cascade') return 'CASCADE';
    if (behavior === 'Restrict') return this.dialect.restrict;
    if (behavior !== 'SetNull') return 'NO ACTION';
    const nullable = columns.filter(({ property }) => property.isNullable);
    return nullable.length === columns.length ? 'SET NULL' : `SET NULL (${columnList(nullable)})`;
  }

  #named(name: string): string {
    return `CONSTRAINT ${this.dialect.quote(name)}`;
  }
}
