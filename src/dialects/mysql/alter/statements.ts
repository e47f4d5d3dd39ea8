import {
  withNewColumnNames,
  type AlterStatement,
  type CatalogObject,
  type TableChange,
  type TableLock,
} from '../../../alter';
import { quoteTable, type TableName } from '../../../relational';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';

const { quote } = mysql;

export function alterTable(table: TableName, clauses: readonly string[]): string {
  return `ALTER TABLE ${quoteTable(table, quote)} ${clauses.join(', ')}`;
}

/** A statement that changes one table's definition. With no `undo`, it cannot be undone. */
export function definition({ schema, name }: TableName, sql: string, undo?: string): AlterStatement {
  const defines = [{ schema, name }];
  return { sql, defines, undo: undo === undefined ? undefined : [{ sql: undo, defines }] };
}

/** One `ALTER TABLE` for all the clauses, each with the clause that undoes it. It is left out if there are none. */
export function alteration(
  table: TableName,
  clauses: readonly (readonly [clause: string, undo: string])[],
): AlterStatement[] {
  if (clauses.length === 0) return [];
  const undo = clauses.toReversed().map(([, clause]) => clause);
  return [
    definition(
      table,
      alterTable(
        table,
        clauses.map(([clause]) => clause),
      ),
      alterTable(table, undo),
    ),
  ];
}

export function dropClause({ kind, name }: Pick<CatalogObject, 'kind' | 'name'>): string {
  if (kind === 'primary key') return 'DROP PRIMARY KEY';
  if (kind === 'foreign key') return `DROP FOREIGN KEY ${quote(name)}`;
  return `DROP ${kind === 'check' ? 'CONSTRAINT' : 'INDEX'} ${quote(name)}`;
}

/** Adds an index, a check or a primary key as the database had it. `rename` updates the names of its columns. */
export function addClause(
  { kind, name, definition = '', traits }: CatalogObject,
  rename: (sql: string) => string,
): string {
  if (kind === 'index') return `ADD ${traits.form} ${quote(name)} ${rename(definition)}`;
  return `ADD ${kind === 'primary key' ? '' : `CONSTRAINT ${quote(name)} `}${rename(definition)}`;
}

export function renamerOf(table: TableChange): (sql: string) => string {
  return (sql) => withNewColumnNames(sql, table, LEXICON, quote);
}

/** Has the statements run under these locks, which are given up after the last of them. */
export function underLocks(
  locks: readonly TableLock[],
  statements: readonly AlterStatement[],
): AlterStatement[] {
  return statements.map((statement, position) => ({
    ...statement,
    ...(position === 0 && { locks: locks.map(({ schema, name, alias }) => ({ schema, name, alias })) }),
    ...(position === statements.length - 1 && { endsLocks: true }),
  }));
}
