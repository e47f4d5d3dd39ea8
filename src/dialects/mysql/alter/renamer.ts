import { edited, Refusal, type LiveSchema, type TableChange } from '../../../alter';
import { is, isName, quoteTable, tableId, tokenize, type Token } from '../../../relational';
import { mysql } from '../schema/dialect';

const { quote } = mysql;

/** A name with its qualifiers, such as `db`.`Post`.`title`. */
interface Path {
  readonly parts: readonly Token[];
  readonly previous: Token | undefined;
  readonly next: readonly Token[];
}

/** Writes the new names of tables and columns into a view or a trigger. It refuses one that uses something which is dropped. */
export class Renamer {
  constructor(
    private readonly tables: readonly TableChange[],
    private readonly live: LiveSchema,
    /** The schema of the view or the trigger. */
    private readonly schema: string | undefined,
  ) {}

  tableNamed(schema: string | undefined, name: string): TableChange | undefined {
    const id = this.live.idOf({ schema: schema ?? this.schema, name });
    return this.tables.find(({ from }) => this.live.idOf(from!) === id);
  }

  /** `owner` is the table that `NEW` and `OLD` stand for. */
  rewrite(sql: string, title: string, owner: TableChange | undefined): string {
    const paths = pathsIn(tokenize(sql, { hasBackslashEscapes: true }));
    const aliases = new Map<string, TableChange | undefined>([
      ['new', owner],
      ['old', owner],
    ]);
    const edits: [Path, string][] = [];
    const used: TableChange[] = [];
    for (const path of paths) {
      const table = this.#tableAt(path);
      if (!table) continue;
      if (!table.to) {
        throw new Refusal(
          `${title} uses the table ${table.from!.name}, which would be dropped. Drop or change it first.`,
        );
      }
      used.push(table);
      const alias = is(path.next[0], 'as') ? path.next[1] : path.next[0];
      if (isName(alias)) aliases.set(alias.value.toLowerCase(), table);
      if (tableId(table.from!) !== tableId(table.to)) edits.push([path, quoteTable(table.to, quote)]);
    }
    for (const path of paths.filter((each) => !this.#tableAt(each))) {
      const replacement = this.#columnAt(path, aliases, used, title);
      if (replacement) edits.push([path, replacement]);
    }
    return edited(
      sql,
      edits.map(([{ parts }, text]) => ({ start: parts[0]!.start, end: parts.at(-1)!.end, text })),
    );
  }

  #tableAt({ parts, previous }: Path): TableChange | undefined {
    if (parts.length > 2 || !is(previous, 'from', 'join', 'straight_join', 'update', 'into')) {
      return undefined;
    }
    return this.tableNamed(parts.at(-2)?.value, parts.at(-1)!.value);
  }

  #columnAt(
    { parts, previous, next }: Path,
    aliases: ReadonlyMap<string, TableChange | undefined>,
    used: readonly TableChange[],
    title: string,
  ): string | undefined {
    const [name, qualifier, schema] = parts.map(({ value }) => value).reverse();
    if (qualifier === undefined) {
      const isColumn = !is(previous, 'as') && !is(next[0], '(');
      const table = isColumn ? used.find((each) => newColumnName(each, name!) !== name) : undefined;
      if (!table) return undefined;
      throw new Refusal(
        `${title} uses ${name}, which may be the column of ${table.from!.name} that is renamed or dropped. Drop it in a step before, and make it again in a step after.`,
      );
    }
    const aliased = schema === undefined ? aliases.get(qualifier.toLowerCase()) : undefined;
    const table = aliased ?? this.tableNamed(schema, qualifier);
    if (!table?.to) return undefined;
    const column = newColumnName(table, name!);
    if (column === undefined) {
      throw new Refusal(
        `${title} uses the column ${table.from!.name}.${name}, which would be dropped. Drop or change it first.`,
      );
    }
    if (column === name && (aliased || tableId(table.from!) === tableId(table.to))) return undefined;
    const prefix = aliased
      ? parts[0]!.kind === 'word'
        ? qualifier
        : quote(qualifier)
      : quoteTable(table.to, quote);
    return `${prefix}.${quote(column)}`;
  }
}

/** `undefined` for a column that is dropped, unless a new one takes its name. */
function newColumnName({ columns, droppedColumns }: TableChange, name: string): string | undefined {
  const isNamed = (column: { name: string } | undefined): boolean =>
    column?.name.toLowerCase() === name.toLowerCase();
  const kept = columns.find(({ from }) => isNamed(from));
  if (kept) return kept.from!.name === kept.to.name ? name : kept.to.name;
  return droppedColumns.some(({ field }) => isNamed(field)) && !columns.some(({ to }) => isNamed(to))
    ? undefined
    : name;
}

function pathsIn(tokens: readonly Token[]): Path[] {
  const paths: Path[] = [];
  for (let start = 0; start < tokens.length; start++) {
    if (!isName(tokens[start])) continue;
    let end = start;
    while (is(tokens[end + 1], '.') && isName(tokens[end + 2])) end += 2;
    // A view's joins are in brackets: from (`a` join `b`).
    const previous = tokens.slice(0, start).findLast((token) => !is(token, '('));
    paths.push({
      parts: tokens.slice(start, end + 1).filter(isName),
      previous,
      next: tokens.slice(end + 1, end + 3),
    });
    start = end;
  }
  return paths;
}
