import type { Dialect } from '../dialect';
import {
  partsOfIndex,
  type Column,
  type Constraint,
  type ForeignKey,
  type Index,
  type Table,
  type TableIndexPart,
  type TableName,
} from '../table';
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
    const options = [tableOptions, this.#commentClause(table)]
      .flatMap((option) => (option ? ` ${option}` : []))
      .join('');
    return `CREATE TABLE ${this.#table(table)} (\n  ${lines.join(',\n  ')}\n)${options}`;
  }

  /** The statements that follow `createTable`, where a comment is no part of a definition. */
  commentStatements(table: TableName & Pick<Table, 'columns' | 'comment'>): string[] {
    const { comments } = this.dialect;
    if (comments?.kind !== 'statement') return [];
    return [{ name: undefined, comment: table.comment }, ...table.columns].flatMap(({ name, comment }) =>
      comment === undefined ? [] : comments.statement(table, name, comment),
    );
  }

  /** `definition` is what follows the table's name, if the database has said that of an earlier index. */
  createIndex(table: TableName, index: Index, definition?: string): string {
    const { name, isUnique, filter, method } = index;
    const { qualifiesIndexNames, indexFeatures } = this.dialect;
    const isKeyword = method !== undefined && indexFeatures.keywordMethods?.includes(method);
    const parts = partsOfIndex(index).map((part) => this.#indexPart(part));
    const words = [
      'CREATE',
      isUnique && 'UNIQUE',
      isKeyword && method.toUpperCase(),
      `INDEX ${this.#table({ schema: qualifiesIndexNames ? table.schema : undefined, name })}`,
      `ON ${this.#referencedTable(table)}`,
      definition === undefined && method !== undefined && !isKeyword && `USING ${method}`,
      definition ?? `(${parts.join(', ')})`,
      filter !== undefined && `WHERE ${filter}`,
    ];
    return words.filter(Boolean).join(' ');
  }

  addForeignKey(table: TableName, foreignKey: ForeignKey): string {
    return `ALTER TABLE ${this.#table(table)} ADD ${this.foreignKeyDefinition(foreignKey)}`;
  }

  columnDefinition(column: Column): string {
    const { name, isNullable, isIdentity, defaultSql, computedSql } = column;
    const stored = [
      collatedType(column, this.dialect),
      !isNullable && 'NOT NULL',
      isIdentity && this.dialect.identity,
      // SQLite needs the brackets around an expression, and MySQL around any default of a text column.
      defaultSql !== undefined && `DEFAULT (${defaultSql})`,
    ];
    const definition = computedSql === undefined ? stored : [this.dialect.computedColumn(column)];
    return [this.dialect.quote(name), ...definition, this.#commentClause(column)].filter(Boolean).join(' ');
  }

  foreignKeyDefinition(foreignKey: ForeignKey): string {
    const { onUpdate, deferral } = foreignKey;
    const clauses = [
      this.keyDefinition(foreignKey, 'FOREIGN KEY'),
      this.references(foreignKey),
      this.deleteRule(foreignKey),
      onUpdate && `ON UPDATE ${onUpdate}`,
      deferral && `DEFERRABLE INITIALLY ${deferral.toUpperCase()}`,
    ];
    return clauses.filter(Boolean).join(' ');
  }

  references({ principalTable, principalColumns }: ForeignKey): string {
    return `REFERENCES ${this.#referencedTable(principalTable)} ${this.#columnList(principalColumns)}`;
  }

  deleteRule({ onDelete, nulledColumns }: ForeignKey): string {
    return `ON DELETE ${nulledColumns ? `${onDelete} ${this.#columnList(nulledColumns)}` : onDelete}`;
  }

  keyDefinition({ name, columns }: Constraint, kind: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY'): string {
    const named = name === '' ? '' : `CONSTRAINT ${this.dialect.quote(name)} `;
    return `${named}${kind} ${this.#columnList(columns)}`;
  }

  #indexPart({ column, sql, operatorClass, descending }: TableIndexPart): string {
    const subject = column === undefined ? `(${sql})` : this.dialect.quote(column);
    return [subject, operatorClass, descending && 'DESC'].filter(Boolean).join(' ');
  }

  #commentClause({ comment }: Table | Column): string | undefined {
    const { comments } = this.dialect;
    return comment !== undefined && comments?.kind === 'clause' ? comments.clause(comment) : undefined;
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

/** A column's type, and then its collation if it has one. */
export function collatedType({ storeType, collation }: Column, dialect: Dialect): string {
  return collation === undefined ? storeType : `${storeType} ${dialect.collate(collation)}`;
}

/** The standard form of a computed column's definition, without its name. */
export function standardComputedColumn(column: Column, dialect: Dialect): string {
  const { computedSql, isVirtual, isNullable } = column;
  return `${collatedType(column, dialect)} GENERATED ALWAYS AS (${computedSql}) ${isVirtual ? 'VIRTUAL' : 'STORED'}${isNullable ? '' : ' NOT NULL'}`;
}
