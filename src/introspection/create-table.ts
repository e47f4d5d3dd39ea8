// SQLite and MySQL tell some of a table's definition only through the text of its CREATE TABLE statement.
import {
  closingBracket,
  is,
  splitAtCommas,
  textOf,
  tokenize,
  type Lexicon,
  type Quote,
  type Token,
} from '../relational';

export interface TableText {
  readonly columns: readonly ColumnText[];
  /** The constraints and indexes that are written apart from any column. */
  readonly constraints: readonly Clause[];
  /** What follows the closing bracket. */
  readonly options: string;
}

export interface ColumnText {
  readonly name: string;
  readonly type: string;
  readonly clauses: readonly Clause[];
}

/** One thing that is said of a column or a table, such as `NOT NULL` or `UNIQUE (a, b)`. */
export interface Clause {
  /** Its first word, in lower case. */
  readonly keyword: string;
  /** The name that follows `CONSTRAINT`, or else empty. */
  readonly name: string;
  /** Its text, without that name. */
  readonly sql: string;
}

const TABLE_KEYWORDS = ['constraint', 'primary', 'unique', 'check', 'foreign'];
const COLUMN_KEYWORDS = [
  ...TABLE_KEYWORDS,
  ...['references', 'null', 'default', 'collate', 'generated', 'as'],
  ...['auto_increment', 'invisible', 'comment', 'srid'],
];
/** After one of these, a keyword belongs to the clause that has begun. */
const LEADING_WORDS = ['not', 'set', 'default', 'always', 'references', 'collate', 'constraint'];

/** `indexKeywords` are the words that start an index, if the database writes indexes in the statement. */
export function splitCreateTable(
  sql: string,
  lexicon: Lexicon,
  indexKeywords: readonly string[] = [],
): TableText {
  const tokens = tokenize(sql, lexicon);
  const open = tokens.findIndex((token) => is(token, '('));
  if (open < 0) return { columns: [], constraints: [], options: '' };
  const close = closingBracket(tokens, open);
  const [columns, constraints]: [ColumnText[], Clause[]] = [[], []];
  for (const item of splitAtCommas(tokens.slice(open + 1, close))) {
    if (is(item[0], ...TABLE_KEYWORDS, ...indexKeywords)) {
      const parts = splitBefore(item, (at) => at === 0 || is(item[at], ...TABLE_KEYWORDS));
      constraints.push(...clausesOf(sql, parts.slice(1)));
    } else {
      const [type, ...parts] = splitBefore(item, (at) => at > 0 && startsColumnClause(item, at));
      columns.push({
        name: item[0]!.value,
        type: textOf(sql, type!.slice(1)),
        clauses: clausesOf(sql, parts),
      });
    }
  }
  return { columns, constraints, options: textOf(sql, tokens.slice(close + 1)) };
}

function startsColumnClause(tokens: readonly Token[], position: number): boolean {
  const [previous, token, next, afterNext] = tokens.slice(position - 1);
  if (position > 1 && is(previous, ...LEADING_WORDS)) return false;
  if (is(token, 'not')) return is(next, 'null');
  if (is(token, 'character')) return is(next, 'set');
  // A foreign key has an ON UPDATE of its own.
  if (is(token, 'on')) return is(next, 'update') && !is(afterNext, 'cascade', 'restrict', 'set', 'no');
  return is(token, ...COLUMN_KEYWORDS);
}

/** Starts a new part at each position that passes the test and is in no brackets. The first part may be empty. */
function splitBefore(tokens: readonly Token[], isStart: (position: number) => boolean): Token[][] {
  const parts: Token[][] = [[]];
  for (let position = 0; position < tokens.length;) {
    if (isStart(position)) parts.push([]);
    const end = (is(tokens[position], '(') ? closingBracket(tokens, position) : position) + 1;
    parts.at(-1)!.push(...tokens.slice(position, end));
    position = end;
  }
  return parts;
}

function clausesOf(sql: string, parts: readonly Token[][]): Clause[] {
  return parts.flatMap((tokens, position) => {
    if (is(tokens[0], 'constraint')) return [];
    const [keyword, name] = parts[position - 1] ?? [];
    return {
      keyword: tokens[0]!.value.toLowerCase(),
      name: is(keyword, 'constraint') ? (name?.value ?? '') : '',
      sql: textOf(sql, tokens),
    };
  });
}

export function clauseText({ name, sql }: Clause, quote: Quote): string {
  return name === '' ? sql : `CONSTRAINT ${quote(name)} ${sql}`;
}

/** The tokens in a clause's first brackets: a check's condition, or a key's columns. */
export function bracketedIn(sql: string, lexicon: Lexicon): Token[] {
  const tokens = tokenize(sql, lexicon);
  const open = tokens.findIndex((token) => is(token, '('));
  return open < 0 ? [] : tokens.slice(open + 1, closingBracket(tokens, open));
}

/** What a foreign key's definition says after the columns that it refers to. A clause that it lacks is empty. */
export interface ForeignKeyClauses {
  readonly match: string;
  readonly onDelete: string;
  readonly onUpdate: string;
  /** Such as `DEFERRABLE` and `NOT VALID`. */
  readonly others: string;
}

export function foreignKeyClausesOf(sql: string, lexicon: Lexicon): ForeignKeyClauses {
  const all = tokenize(sql, lexicon);
  const tokens = all.slice(all.findIndex((token) => is(token, 'references')) + 2);
  const [, ...parts] = splitBefore(tokens, (at) => is(tokens[at], 'match', 'on', 'not', 'deferrable'));
  const textIf = (isWanted: (part: readonly Token[]) => boolean): string =>
    parts
      .filter(isWanted)
      .map((part) => textOf(sql, part))
      .join(' ');
  return {
    match: textIf(([first]) => is(first, 'match')),
    onDelete: textIf(([first, second]) => is(first, 'on') && is(second, 'delete')),
    onUpdate: textIf(([first, second]) => is(first, 'on') && is(second, 'update')),
    others: textIf(([first]) => !is(first, 'match', 'on')),
  };
}
