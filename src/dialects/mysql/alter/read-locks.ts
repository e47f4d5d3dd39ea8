import { edited, sameNames, type Edit, type TableLock } from '../../../alter';
import { is, isName, tableId, tokenize, type TableName, type Token } from '../../../relational';
import { getOrAdd } from '../../../util/collections';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';

const { quote } = mysql;

/** The words that may follow a table's name, and so are not its alias. */
const AFTER_TABLE = [
  ...['where', 'on', 'using', 'join', 'left', 'right', 'inner', 'cross', 'natural', 'straight_join'],
  ...[
    'group',
    'order',
    'limit',
    'having',
    'window',
    'union',
    'except',
    'intersect',
    'for',
    'lock',
    'use',
    'force',
    'ignore',
    'set',
  ],
];
const CLAUSE_STARTS = [
  'select',
  'from',
  'where',
  'group',
  'order',
  'having',
  'limit',
  'set',
  'update',
  'window',
];
const SET_OPERATORS = ['union', 'except', 'intersect'];

interface Reference {
  readonly table: TableName;
  /** The name by which the statement refers to its columns. */
  readonly alias: string;
  /** The positions of the last token of its name, and of its alias if it has one. */
  readonly nameEnd: number;
  readonly end: number;
  /** The positions of the first and the last token of its `SELECT`. */
  readonly scope: readonly [number, number];
}

/**
 * Under `LOCK TABLES`, a statement needs a lock of its own, under an alias of its own, for each time that it reads a
 * table. This rewrites statements to use such aliases, and lists the locks.
 */
export class ReadLocks {
  readonly #locks = new Map<string, TableLock>();

  constructor(private readonly isTable: (name: TableName) => boolean) {}

  get locks(): TableLock[] {
    return [...this.#locks.values()];
  }

  rewrite(sql: string): string {
    const tokens = tokenize(sql, LEXICON);
    const [edits, uses] = [new Map<number, Edit>(), new Map<string, number>()];
    const sizeOf = ({ scope: [first, last] }: Reference): number => last - first;
    // An inner query's alias hides an outer one's, so its edits come later and win.
    for (const { table, alias, nameEnd, end, scope } of this.#referencesIn(tokens).sort(
      (a, b) => sizeOf(b) - sizeOf(a),
    )) {
      const use = uses.get(tableId(table)) ?? 0;
      uses.set(tableId(table), use + 1);
      const newAlias = getOrAdd(this.#locks, `${use} ${tableId(table)}`, () => ({
        ...table,
        alias: `relata_read_${this.#locks.size}`,
      })).alias!;
      edits.set(nameEnd + 0.5, {
        start: tokens[nameEnd]!.end,
        end: tokens[end]!.end,
        text: ` AS ${quote(newAlias)}`,
      });
      for (let position = scope[0]; position <= scope[1]; position++) {
        const token = tokens[position]!;
        const isQualifier =
          isName(token) && is(tokens[position + 1], '.') && !is(tokens[position - 1], '.', 'from', 'join');
        if (isQualifier && sameNames([token.value], [alias])) {
          edits.set(position, { ...token, text: quote(newAlias) });
        }
      }
    }
    return edited(sql, [...edits.values()]);
  }

  #referencesIn(tokens: readonly Token[]): Reference[] {
    return tokens.flatMap((token, position) => {
      if (!isName(token) || !startsTable(tokens, position)) return [];
      const nameEnd = is(tokens[position + 1], '.') ? position + 2 : position;
      const table = {
        schema: nameEnd > position ? token.value : undefined,
        name: tokens[nameEnd]?.value ?? '',
      };
      if (!this.isTable(table)) return [];
      const next = tokens[nameEnd + 1];
      const end = is(next, 'as') ? nameEnd + 2 : nameEnd + Number(isName(next) && !is(next, ...AFTER_TABLE));
      return { table, alias: tokens[end]!.value, nameEnd, end, scope: scopeOf(tokens, position) };
    });
  }
}

/** Whether a table that is read may be named here. The table that `DELETE FROM` names is written. */
function startsTable(tokens: readonly Token[], position: number): boolean {
  const previous = tokens[position - 1];
  if (is(previous, 'join', 'straight_join')) return true;
  if (!is(previous, 'from', ',')) return false;
  const start = walk(tokens, position, -1, (token) => is(token, ...CLAUSE_STARTS));
  // FROM also stands in EXTRACT and TRIM.
  return (
    is(tokens[start], 'from') && is(tokens[walk(tokens, start, -1, (token) => is(token, 'select'))], 'select')
  );
}

function scopeOf(tokens: readonly Token[], position: number): [number, number] {
  const isOperator = (token: Token): boolean => is(token, ...SET_OPERATORS);
  return [walk(tokens, position, -1, isOperator) + 1, walk(tokens, position, 1, isOperator) - 1];
}

/** The nearest position, in one direction, of a token in the same brackets that passes the test, or else of the bracket. */
function walk(
  tokens: readonly Token[],
  start: number,
  step: 1 | -1,
  isWanted: (token: Token) => boolean,
): number {
  let [position, depth] = [start + step, 0];
  for (; tokens[position]; position += step) {
    const token = tokens[position]!;
    if (is(token, '(')) depth += step;
    else if (is(token, ')')) depth -= step;
    if (depth < 0 || (depth === 0 && isWanted(token))) break;
  }
  return position;
}
