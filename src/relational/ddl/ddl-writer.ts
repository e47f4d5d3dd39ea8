import type { Dialect } from '../dialect';
import type { Column, Constraint, ForeignKey, Index, Table, TableName } from '../table';
import { quoteList, quoteTable } from '../text/quoting';

/** Prints the statements that define tables, indexes and foreign keys. The relational schema has decided everything. */
export class DdlWriter {
  constructor(private readonly dialect: Dialect) {}

  /** `foreignKeys` are those to write inside the statement. Add the others with `addForeignKey`. */
  createTable(table: Table, foreignKeys: readonly ForeignKey[]): string {
    const { identityIsPrimaryKey, tableOptions } = this.dialect;
    const isKeyInColumn = identityIsPrimaryKey && table.columns.some(({ isIdentity }) => isIdentity);
    const lines = [
      ...table.columns.map((column) => this.columnDefinition(column)),
      ...(isKeyInColumn || !table.primaryKey ? [] : [this.keyDefinition(table.primaryKey, 'PRIMARY KEY')]),
      ...table.uniqueConstraints.map((constraint) => this.keyDefinition(constraint, 'UNIQUE')),
      ...foreignKeys.map((foreignKey) => this.foreignKeyDefinition(foreignKey)),
      ...table.checks.map(({ name, sql }) => `CONSTRAINT ${this.dialect.quote(name)} CHECK (${sql})`),
    ];
    const options = tableOptions ? ` ${tableOptions}` : '';
    return `CREATE TABLE ${this.#table(table)} (\n  ${lines.join(',\n  ')}\n)${options}`;
  }

  createIndex(table: TableName, { name, columns, isUnique, filter }: Index): string {
    const schema = this.dialect.qualifiesIndexNames ? table.schema : undefined;
    const index = `${isUnique ? 'UNIQUE INDEX' : 'INDEX'} ${this.#table({ schema, name })}`;
    const where = filter === undefined ? '' : ` WHERE ${filter}`;
    return `CREATE ${index} ON ${this.#referencedTable(table)} ${this.#columnList(columns)}${where}`;
  }

  addForeignKey(table: TableName, foreignKey: ForeignKey): string {
    return `ALTER TABLE ${this.#table(table)} ADD ${this.foreignKeyDefinition(foreignKey)}`;
  }

  columnDefinition(column: Column): string {
    const { name, storeType, isNullable, isIdentity, defaultSql, computedSql } = column;
    if (computedSql !== undefined) {
      return `${this.dialect.quote(name)} ${this.dialect.computedColumn(column)}`;
    }
    const parts = [
      this.dialect.quote(name),
      storeType,
      !isNullable && 'NOT NULL',
      isIdentity && this.dialect.identity,
      // SQLite needs the brackets around an expression, and MySQL around any default of a text column.
      defaultSql !== undefined && `DEFAULT (${defaultSql})`,
    ];
    return parts.filter(Boolean).join(' ');
  }

  foreignKeyDefinition(foreignKey: ForeignKey): string {
    const { principalTable, principalColumns, onDelete, nulledColumns } = foreignKey;
    const references = `REFERENCES ${this.#referencedTable(principalTable)} ${this.#columnList(principalColumns)}`;
    const rule = nulledColumns ? `${onDelete} ${this.#columnList(nulledColumns)}` : onDelete;
    return `${this.keyDefinition(foreignKey, 'FOREIGN KEY')} ${references} ON DELETE ${rule}`;
  }

  keyDefinition({ name, columns }: Constraint, kind: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY'): string {
    return `CONSTRAINT ${this.dialect.quote(name)} ${kind} ${this.#columnList(columns)}`;
  }

  #table(table: TableName): string {
    return quoteTable(table, this.dialect.quote);
  }

  #referencedTable(table: TableName): string {
    return this.dialect.qualifiesIndexNames ? this.dialect.quote(table.name) : this.#table(table);
  }

  #columnList(columns: readonly string[]): string {
    return `(${quoteList(columns, this.dialect.quote)})`;
  }
}

/** The standard form of a stored computed column's definition, without its name. */
export function standardComputedColumn({ storeType, computedSql, isNullable }: Column): string {
  return `${storeType} GENERATED ALWAYS AS (${computedSql}) STORED${isNullable ? '' : ' NOT NULL'}`;
}
