import {
  Refusal,
  type AlterStatement,
  type Connection,
  type Row,
  type SchemaChange,
  type TableChange,
} from '../../../alter';
import {
  is,
  isName,
  quoteTable,
  tableId,
  tokenize,
  type DatabaseSchema,
  type Token,
} from '../../../relational';
import { mysql } from '../schema/dialect';

// MySQL keeps a view or a trigger as text, and leaves it broken when a table or a column that it names is renamed
// or dropped. So relata writes the new names into it, or refuses the migration.

const { quote } = mysql;

/** The statements that make the connection's views and triggers again, with the new names. They run last. */
export async function repairDependents(
  connection: Connection,
  change: SchemaChange,
  { defaultSchema }: DatabaseSchema,
): Promise<AlterStatement[]> {
  const tables = change.tables.filter(losesNames);
  if (tables.length === 0) return [];
  const views = await connection.query(
    `SELECT table_name AS name, view_definition AS body, definer AS definer, security_type AS security, check_option AS checking
     FROM information_schema.views WHERE table_schema = DATABASE() ORDER BY 1`,
  );
  const triggers = await connection.query(
    `SELECT trigger_name AS name, action_statement AS body, definer AS definer, action_timing AS timing, event_manipulation AS event, event_object_table AS owner
     FROM information_schema.triggers WHERE trigger_schema = DATABASE() ORDER BY action_order`,
  );
  const renamer = new Renamer(tables, defaultSchema);
  return [...views.flatMap((view) => repairView(view, renamer)), ...repairTriggers(triggers, renamer)].map(
    (sql) => ({ sql }),
  );
}

function losesNames({ from, to, columns, droppedColumns }: TableChange): boolean {
  if (!from) return false;
  return (
    !to ||
    tableId(from) !== tableId(to) ||
    droppedColumns.length > 0 ||
    columns.some((each) => each.from && each.from.name !== each.to.name)
  );
}

function definerOf({ definer }: Row): string {
  const [, user = '', host] = /^(.*?)(?:@([^@]*))?$/s.exec(definer as string)!;
  return `DEFINER = ${quote(user)}${host ? `@${quote(host)}` : ''}`;
}

function repairView(view: Row, renamer: Renamer): string[] {
  const { name, body, security, checking } = view as Record<string, string>;
  const renamed = renamer.rewrite(body!, `The view ${name}`, undefined);
  if (renamed === body) return [];
  const check = checking === 'NONE' ? '' : ` WITH ${checking} CHECK OPTION`;
  return [
    `CREATE OR REPLACE ${definerOf(view)} SQL SECURITY ${security} VIEW ${quote(name!)} AS ${renamed}${check}`,
  ];
}

function repairTriggers(triggers: readonly Row[], renamer: Renamer): string[] {
  const rewritten = (triggers as readonly Record<string, string>[]).flatMap((trigger) => {
    const owner = renamer.tableNamed(undefined, trigger.owner!);
    if (owner && !owner.to) return [];
    return { trigger, owner, body: renamer.rewrite(trigger.body!, `The trigger ${trigger.name}`, owner) };
  });
  // All of a table's triggers are made again, so that they keep their order.
  const owners = new Set(
    rewritten.filter(({ trigger, body }) => body !== trigger.body).map(({ trigger }) => trigger.owner),
  );
  return rewritten
    .filter(({ trigger }) => owners.has(trigger.owner))
    .flatMap(({ trigger, owner, body }) => {
      const table = owner ? quoteTable(owner.to!, quote) : quote(trigger.owner!);
      const name = quote(trigger.name!);
      return [
        `DROP TRIGGER IF EXISTS ${name}`,
        `CREATE ${definerOf(trigger)} TRIGGER IF NOT EXISTS ${name} ${trigger.timing} ${trigger.event} ON ${table} FOR EACH ROW ${body}`,
      ];
    });
}

/** A name with its qualifiers, such as `db`.`Post`.`title`. */
interface Path {
  readonly parts: readonly Token[];
  readonly previous: Token | undefined;
  readonly next: readonly Token[];
}

class Renamer {
  constructor(
    private readonly tables: readonly TableChange[],
    private readonly database: string | undefined,
  ) {}

  tableNamed(schema: string | undefined, name: string): TableChange | undefined {
    return this.tables.find(
      ({ from }) => from!.name === name && (from!.schema ?? this.database) === (schema ?? this.database),
    );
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
    return edits
      .sort(([a], [b]) => b.parts[0]!.start - a.parts[0]!.start)
      .reduce(
        (result, [{ parts }, name]) =>
          result.slice(0, parts[0]!.start) + name + result.slice(parts.at(-1)!.end),
        sql,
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
