import type { ForeignKey, MappedTable } from '../relational';
import { chunked } from '../util/collections';
import type { RowCheck } from './action';
import type { AlterDialect } from './alter-dialect';
import {
  columnsNamed,
  compareRules,
  isUnique,
  sqlOf,
  TableIndex,
  type Disturbs,
  type RuleChanges,
} from './constraint-changes';
import { conversionObstacles } from './conversion-checks';
import { rewritesValues } from './conversions';
import { fillTextName, selectList, withAssignments } from './new-rows';
import { hasPlaceholders, initialValue, OldRows, type Names } from './old-rows';
import {
  assignmentsOf,
  type ColumnChange,
  type Obstacle,
  type ObstacleReason,
  type OldRow,
  type Rule,
  type SchemaChange,
  type TableChange,
} from './schema-change';
import { allOf, isNotTrue, mentions } from './sql-text';

export interface RowChecks {
  readonly preparation: readonly string[];
  readonly checks: readonly RowCheck[];
}

/** 1 in a row that is there already, and 0 in a new seed row. */
const IS_OLD = 'relata_is_old';

/** SQLite allows 500 parts in a `UNION`. */
const PARTS_PER_UNION = 400;

export function rowChecksOf(change: SchemaChange, alter: AlterDialect, names: Names = 'old'): RowChecks {
  const converted = change.tables.flatMap(({ columns }) =>
    columns.filter(({ from, to, copy }) => copy ?? (from && rewritesValues(alter.conversions, from, to))),
  );
  const preparation = new Set(converted.flatMap(({ to }) => alter.conversions.preparation?.(to) ?? []));
  return { preparation: [...preparation], checks: new RowChecker(change, alter, names).checks() };
}

/** The rules of a table that rows may break: the new ones, and those on values that change. */
export function rulesAtRisk(
  change: SchemaChange,
  { conversions, alwaysEnforcesForeignKeys }: AlterDialect,
): Map<TableChange, RuleChanges> {
  const disturbs: Disturbs = (column, rule, table) => {
    const { from, to, copy } = column;
    const getsValues = copy !== undefined || assignmentsOf(column).length > 0;
    const isRecomputed =
      to.computedSql !== undefined && table.columns.some((each) => assignmentsOf(each).length > 0);
    const losesPrincipals = rule.kind === 'foreign key' && table.deletedRows !== undefined;
    return !from || getsValues || isRecomputed || losesPrincipals || rewritesValues(conversions, from, to);
  };
  // Rows that met a foreign key still do under another delete rule.
  return compareRules(change, disturbs, alwaysEnforcesForeignKeys);
}

class RowChecker {
  readonly #rows: OldRows;
  readonly #index: TableIndex;
  readonly #quote: (name: string) => string;

  constructor(
    private readonly change: SchemaChange,
    private readonly alter: AlterDialect,
    private readonly names: Names,
  ) {
    this.#rows = new OldRows(change, alter, names, true);
    this.#index = new TableIndex(change);
    this.#quote = alter.dialect.quote;
  }

  checks(): RowCheck[] {
    const obstacles = [...conversionObstacles(this.change, this.alter.conversions), ...this.change.obstacles];
    const checks = obstacles.map((obstacle) => this.#obstacle(obstacle));
    for (const [table, { added, kept }] of rulesAtRisk(this.change, this.alter)) {
      if (!table.to || !sourceOf(table)) continue;
      for (const column of table.columns) checks.push(...this.#columnChecks(table, column));
      const rules = table.newSeeds.length > 0 ? [...added, ...kept.map(([, rule]) => rule)] : added;
      checks.push(
        ...rules
          .flatMap((rule) => this.#ruleChecks(table, rule))
          .map((check) => ({ ...check, isEnforced: true })),
      );
    }
    return checks;
  }

  #obstacle({ table, where, about, reason }: Obstacle): RowCheck {
    const { row, from } = this.#rows.selected(table);
    const keys = keySelection(table, row);
    const list = selectList(new Map([[IS_OLD, '1'], ...keys]), this.alter);
    return {
      about,
      reason,
      keys: [...keys.keys()],
      rows: `SELECT ${list} FROM ${from} WHERE ${allOf([where(row), this.#stays(table, row)])}`,
    };
  }

  #columnChecks(table: TableChange, column: ColumnChange): RowCheck[] {
    const { from, to, fill, copy, requiredWhen, allowed } = column;
    const name = this.#quote(to.name);
    const checks: RowCheck[] = [];
    const add = (reason: ObstacleReason, where: string): void => {
      const rest = `(${this.#oldRowsAfter(table)}) AS n WHERE ${where}`;
      const isEnforced = reason === 'null' && requiredWhen === undefined;
      checks.push({ ...this.#check(table, this.change.titles.ofColumn(to), reason, rest), isEnforced });
    };

    const isAlwaysFilled =
      column.isNumbered === true || fill?.kind === 'constant' || (!from && !copy && to.isIdentity);
    const mustHaveValue = requiredWhen !== undefined || (!to.isNullable && (from?.isNullable ?? true));
    if (mustHaveValue && !isAlwaysFilled) {
      // A value that fails to convert is null here, but is counted for that reason.
      const wasNull =
        from && this.#isConverted(column) ? `${this.#quote(oldValueName(table, column))} IS NULL` : undefined;
      add('null', allOf([`${name} IS NULL`, wasNull, requiredWhen]));
    }
    if (
      to.maxLength !== undefined &&
      !to.isArray &&
      (fill?.kind === 'expression' || (!from && to.computedSql !== undefined))
    ) {
      add('too-long', `${this.alter.conversions.length(name, to)} > ${to.maxLength}`);
    }
    if (fill?.mayBeRounded) {
      const text = fillTextName(table, column);
      add('conversion', `${text} IS NOT NULL AND ${isNotTrue(this.alter.conversions.isValid(text, to))}`);
    }
    if (allowed) add('removed-class', `${name} NOT IN (${allowed.join(', ')})`);
    return checks;
  }

  #ruleChecks(table: TableChange, rule: Rule): RowCheck[] {
    const sql = sqlOf(rule);
    const used = table.columns.filter(({ to }) => rule.columns.includes(to.name) || mentions(sql, to.name));
    const columns = columnsNamed(table, rule.columns);
    if (used.some(hasPlaceholders) || (table.newSeeds.length === 0 && columns.some(staysEmpty))) return [];
    const about = this.change.titles.ofRule(rule, table.to!);
    const rows = `(${this.#allRowsAfter(table, used)})`;
    if (rule.kind === 'check') {
      return [
        this.#check(table, about, 'check', `${rows} AS ${this.#quote(table.name.name)} WHERE NOT (${sql})`),
      ];
    }
    if (rule.kind === 'foreign key') return this.#orphans(table, rule, about, rows);
    if (!isUnique(rule)) return [];

    const names = rule.columns.map(this.#quote);
    const covered = `(SELECT * FROM ${rows} AS ${this.#quote(table.name.name)} WHERE ${allOf([...names.map((name) => `${name} IS NOT NULL`), sql && `(${sql})`])})`;
    const probe = `SELECT ${names.join(', ')} FROM ${covered} AS n GROUP BY ${names.join(', ')} HAVING count(*) > 1`;
    const on = names.map((name) => `n.${name} = d.${name}`).join(' AND ');
    return [
      {
        ...this.#check(
          table,
          about,
          'duplicate',
          `${covered} AS n JOIN (${probe}) AS d ON ${on} WHERE ${IS_OLD} = 1`,
        ),
        probe,
      },
    ];
  }

  #orphans(table: TableChange, foreignKey: ForeignKey, about: string, rows: string): RowCheck[] {
    const principal = this.#index.newNamed(foreignKey.principalTable);
    const key = columnsNamed(principal, foreignKey.principalColumns);
    if (key.some(hasPlaceholders)) return [];
    const [ours, theirs] = [
      foreignKey.columns.map(this.#quote),
      foreignKey.principalColumns.map(this.#quote),
    ];
    // Where the key's own index is of no use, DISTINCT makes the database gather the keys once.
    const isIndexed =
      principal.newSeeds.length === 0 &&
      key.every((each) => each.from && !this.#isConverted(each) && assignmentsOf(each).length === 0);
    const keys = `SELECT ${isIndexed ? '' : 'DISTINCT '}${theirs.join(', ')} FROM (${this.#allRowsAfter(principal, key)}) AS k`;
    const on = ours.map((name, position) => `p.${theirs[position]} = n.${name}`).join(' AND ');
    const unlinked = table.unlinkedRows.map((_, position) => `n.${this.#quote(unlinkedName(position))} = 0`);
    const isOfThisKey = (position: number): boolean =>
      table.unlinkedRows[position]!.columns.some((field) =>
        columnsNamed(table, foreignKey.columns).some(({ from }) => from?.name === field.name),
      );
    const where = allOf([
      ...ours.map((name) => `n.${name} IS NOT NULL`),
      `p.${theirs[0]} IS NULL`,
      ...unlinked.filter((_, at) => isOfThisKey(at)),
    ]);
    return [
      this.#check(table, about, 'orphan', `${rows} AS n LEFT JOIN (${keys}) AS p ON ${on} WHERE ${where}`),
    ];
  }

  #check(table: TableChange, about: string, reason: ObstacleReason, rest: string): RowCheck {
    const keys = keyNamesOf(sourceOf(table)!);
    return { about, reason, keys, rows: `SELECT ${[IS_OLD, ...keys].join(', ')} FROM ${rest}` };
  }

  #isConverted({ from, to }: ColumnChange): boolean {
    return from !== undefined && rewritesValues(this.alter.conversions, from, to);
  }

  #stays(table: MappedTable, row: OldRow): string | undefined {
    const { deletedRows } = this.#rows.changeOf(table);
    return deletedRows && isNotTrue(deletedRows(row));
  }

  /** The rows that are there already, as they will be. */
  #oldRowsAfter(table: TableChange): string {
    const source = sourceOf(table)!;
    const { row, from } = this.#rows.selected(source);
    const stored = table.columns.filter(({ to }) => to.computedSql === undefined);
    const initial = new Map([
      ...stored.map((column) => [column.to.name, initialValue(row, column, this.alter)] as const),
      // By the time of the renames, a computed column that is dropped has gone.
      ...table.droppedColumns
        .filter(({ field }) => this.names === 'old' || field.computedSql === undefined)
        .map(({ field, name }) => [name, row.column(field)] as const),
      ...stored
        .filter((each) => this.#isConverted(each))
        .map((each) => [oldValueName(table, each), row.column(each.from!)] as const),
      ...stored
        .filter(({ fill }) => fill?.mayBeRounded)
        .map((each) => [fillTextName(table, each), 'NULL'] as const),
      ...table.unlinkedRows.map(
        ({ where }, position) =>
          [unlinkedName(position), `CASE WHEN ${where(row)} THEN 1 ELSE 0 END`] as const,
      ),
      ...keySelection(source, row),
      [IS_OLD, '1'],
    ]);
    const where = allOf([table.source?.where?.(row), this.#stays(source, row)]);
    let query = withAssignments(table, initial, `FROM ${from} WHERE ${where}`, this.alter);
    for (const { to } of table.columns.filter((column) => !stored.includes(column))) {
      const alias = this.#quote(table.name.name);
      query = `SELECT ${alias}.*, (${to.computedSql}) AS ${this.#quote(to.name)} FROM (${query}) AS ${alias}`;
    }
    return query;
  }

  /** Those rows and the new seed rows. Only `columns` are sure to be selected. */
  #allRowsAfter(table: TableChange, columns: readonly ColumnChange[]): string {
    const source = sourceOf(table);
    if (source && table.newSeeds.length === 0) return this.#oldRowsAfter(table);
    const seedRow = (values: ReadonlyMap<string, string>): string => {
      const typed = columns.map(
        ({ to }) => [to.name, this.alter.conversions.typed(values.get(to.name) ?? 'NULL', to)] as const,
      );
      return `SELECT ${selectList(new Map([...typed, [IS_OLD, '0']]), this.alter)}`;
    };
    const parts = (table.newSeeds.length > 0 ? table.newSeeds : [new Map<string, string>()]).map(seedRow);
    const seeds = chunked(parts, PARTS_PER_UNION)
      .map((chunk) => `SELECT * FROM (${chunk.join(' UNION ALL ')}) AS s`)
      .join(' UNION ALL ');
    if (!source) return seeds;
    const shared = [...columns.map(({ to }) => this.#quote(to.name)), IS_OLD];
    const [keys, unlinked] = [
      keyNamesOf(source),
      table.unlinkedRows.map((_, position) => unlinkedName(position)),
    ];
    const padding = [...keys.map(() => 'NULL'), ...unlinked.map(() => '0')];
    return (
      `SELECT ${[...shared, ...keys, ...unlinked].join(', ')} FROM (${this.#oldRowsAfter(table)}) AS o ` +
      `UNION ALL SELECT ${[...shared, ...padding].join(', ')} FROM (${seeds}) AS s`
    );
  }
}

/** The old table that a table's rows come from. */
function sourceOf({ from, source }: TableChange): MappedTable | undefined {
  return from ?? source?.table;
}

function staysEmpty(column: ColumnChange): boolean {
  return (
    !column.from && !column.copy && assignmentsOf(column).length === 0 && column.to.computedSql === undefined
  );
}

function keyNamesOf({ primaryKey }: MappedTable): string[] {
  return (primaryKey?.columns ?? []).map((_, position) => `relata_key_${position}`);
}

function keySelection(table: MappedTable, row: OldRow): Map<string, string> {
  const fields = (table.primaryKey?.columns ?? []).map((name) =>
    table.columns.find((field) => field.name === name)!,
  );
  return new Map(keyNamesOf(table).map((name, position) => [name, row.column(fields[position]!)]));
}

function oldValueName({ columns }: TableChange, column: ColumnChange): string {
  return `relata_old_value_${columns.indexOf(column)}`;
}

function unlinkedName(position: number): string {
  return `relata_unlinked_${position}`;
}
