import type { Deferral } from '../../../model';
import {
  closingBracket,
  is,
  splitAtCommas,
  textOf,
  tokenize,
  withoutOuterBrackets,
  type Check,
  type Constraint,
  type Lexicon,
  type Token,
} from '../../../relational';

// SQLite's pragmas leave out checks, the names of constraints and more. Those are only in the text of CREATE statements.

export const LEXICON: Lexicon = { hasBracketNames: true };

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

const TABLE_CONSTRAINTS = ['constraint', 'primary', 'unique', 'check', 'foreign'];

/** The words that start a constraint, which takes the name that came before it. */
const NAMED_CLAUSES = ['primary', 'unique', 'check', 'references', 'not', 'default', 'collate', 'as'];

/** For a view or a virtual table, pass an empty statement. */
export function parseTable(sql: string): TableDefinition {
  const definition: TableDefinition = {
    columns: [],
    checks: [],
    uniqueConstraints: [],
    foreignKeys: [],
    primaryKeyName: '',
    hasAutoincrement: false,
    hasConflictClause: false,
  };
  const tokens = tokenize(sql, LEXICON);
  definition.hasAutoincrement = tokens.some((token) => is(token, 'autoincrement'));
  const open = tokens.findIndex((token) => is(token, '('));
  if (open < 0) return definition;
  for (const item of splitAtCommas(bracketed(tokens, open))) {
    if (is(item[0], ...TABLE_CONSTRAINTS)) {
      readClauses(sql, item, undefined, definition);
    } else {
      definition.columns.push({});
      readClauses(sql, item.slice(1), item[0]!.value, definition);
    }
  }
  return definition;
}

function bracketed(tokens: readonly Token[], open: number): Token[] {
  return tokens.slice(open + 1, closingBracket(tokens, open));
}

/** Reads the constraints of one column or, with no `column`, constraints of the table. */
function readClauses(
  sql: string,
  tokens: readonly Token[],
  column: string | undefined,
  definition: TableDefinition,
): void {
  let name = '';
  for (let position = 0; position < tokens.length; position++) {
    const token = tokens[position]!;
    const next = tokens[position + 1];
    const inBrackets = (): Token[] => bracketed(tokens, position + 1);
    if (is(token, '(')) position = closingBracket(tokens, position);
    else if (is(token, 'constraint')) name = tokens[++position]?.value ?? '';
    else if (is(token, 'primary')) definition.primaryKeyName = name;
    else if (is(token, 'check')) definition.checks.push({ name, sql: textOf(sql, inBrackets()) });
    else if (is(token, 'references')) definition.foreignKeys.push({ name });
    else if (is(token, 'collate')) definition.columns.at(-1)!.collation = next?.value;
    else if (is(token, 'as')) definition.columns.at(-1)!.computedSql = textOf(sql, inBrackets());
    else if (is(token, 'on') && is(next, 'conflict')) definition.hasConflictClause = true;
    else if (
      is(token, 'deferrable') &&
      !is(tokens[position - 1], 'not') &&
      definition.foreignKeys.length > 0
    ) {
      const isDeferred = is(next, 'initially') && is(tokens[position + 2], 'deferred');
      definition.foreignKeys.at(-1)!.deferral = isDeferred ? 'deferred' : 'immediate';
    } else if (is(token, 'unique')) {
      const columns =
        column === undefined ? splitAtCommas(inBrackets()).map(([first]) => first!.value) : [column];
      definition.uniqueConstraints.push({ name, columns });
    }
    if (is(token, ...NAMED_CLAUSES)) name = '';
  }
}

/** The condition of a partial index. */
export function parseIndexFilter(sql: string): string | undefined {
  const tokens = tokenize(sql, LEXICON);
  const where = tokens.findIndex((token) => is(token, 'where'));
  return where < 0 ? undefined : textOf(sql, tokens.slice(where + 1));
}

/** The text of each part of an index, without its order. */
export function parseIndexParts(sql: string): string[] {
  const tokens = tokenize(sql, LEXICON);
  const open = tokens.findIndex((token) => is(token, '('));
  return splitAtCommas(bracketed(tokens, open)).map((part) =>
    withoutOuterBrackets(textOf(sql, is(part.at(-1), 'asc', 'desc') ? part.slice(0, -1) : part), LEXICON),
  );
}
