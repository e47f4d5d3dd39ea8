import { bracketedIn, splitCreateTable, type ColumnText } from '../../../introspection';
import type { Deferral } from '../../../model';
import {
  is,
  splitAtCommas,
  textOf,
  tokenize,
  withoutOuterBrackets,
  type Check,
  type Constraint,
} from '../../../relational';
import { LEXICON } from '../schema/types';

// SQLite's pragmas leave out checks, the names of constraints and more. Those are only in the text of CREATE statements.

export interface TableDefinition {
  /** By the column's position. */
  readonly columns: ColumnDefinition[];
  readonly checks: Check[];
  readonly uniqueConstraints: Constraint[];
  /** In the order in which they are written. */
  readonly foreignKeys: { readonly name: string; deferral?: Deferral }[];
  primaryKeyName: string;
  hasAutoincrement: boolean;
  hasConflictClause: boolean;
}

export interface ColumnDefinition {
  collation?: string;
  computedSql?: string;
}

/** For a view or a virtual table, pass an empty statement. */
export function parseTable(sql: string): TableDefinition {
  const { columns, constraints } = splitCreateTable(sql, LEXICON);
  const clauses = [
    ...columns.flatMap(({ name, clauses }) => clauses.map((clause) => ({ ...clause, column: name }))),
    ...constraints.map((clause) => ({ ...clause, column: undefined })),
  ];
  const startingWith = (...keywords: string[]): typeof clauses =>
    clauses.filter(({ keyword }) => keywords.includes(keyword));
  return {
    columns: columns.map(columnDefinitionOf),
    checks: startingWith('check').map(({ name, sql }) => ({ name, sql: expressionIn(sql) })),
    uniqueConstraints: startingWith('unique').map(({ name, sql, column }) => ({
      name,
      columns:
        column === undefined
          ? splitAtCommas(bracketedIn(sql, LEXICON)).map(([first]) => first!.value)
          : [column],
    })),
    foreignKeys: startingWith('references', 'foreign').map(({ name, sql }) => ({
      name,
      ...deferralOf(sql),
    })),
    primaryKeyName: startingWith('primary')[0]?.name ?? '',
    hasAutoincrement: startingWith('primary').some(({ sql }) => hasWords(sql, 'autoincrement')),
    hasConflictClause: clauses.some(({ sql }) => hasWords(sql, 'on', 'conflict')),
  };
}

function columnDefinitionOf({ clauses }: ColumnText): ColumnDefinition {
  const collate = clauses.findLast(({ keyword }) => keyword === 'collate');
  const computed = clauses.find(({ keyword }) => keyword === 'generated' || keyword === 'as');
  return {
    collation: collate && tokenize(collate.sql, LEXICON)[1]?.value,
    computedSql: computed && expressionIn(computed.sql),
  };
}

function deferralOf(foreignKey: string): { deferral?: Deferral } {
  if (!hasWords(foreignKey, 'deferrable') || hasWords(foreignKey, 'not', 'deferrable')) return {};
  return { deferral: hasWords(foreignKey, 'initially', 'deferred') ? 'deferred' : 'immediate' };
}

function expressionIn(clause: string): string {
  return textOf(clause, bracketedIn(clause, LEXICON));
}

function hasWords(sql: string, ...words: string[]): boolean {
  const tokens = tokenize(sql, LEXICON);
  return tokens.some((_, start) => words.every((word, offset) => is(tokens[start + offset], word)));
}

/** The condition of a partial index. */
export function parseIndexFilter(sql: string): string | undefined {
  const tokens = tokenize(sql, LEXICON);
  const where = tokens.findIndex((token) => is(token, 'where'));
  return where < 0 ? undefined : textOf(sql, tokens.slice(where + 1));
}

/** The text of each part of an index, without its order. */
export function parseIndexParts(sql: string): string[] {
  return splitAtCommas(bracketedIn(sql, LEXICON)).map((part) =>
    withoutOuterBrackets(textOf(sql, is(part.at(-1), 'asc', 'desc') ? part.slice(0, -1) : part), LEXICON),
  );
}
