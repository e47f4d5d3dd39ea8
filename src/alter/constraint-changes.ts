import { tableId, type ForeignKey, type MappedTable, type TableName } from '../relational';
import { sameItems } from '../util/collections';
import {
  assignmentsOf,
  hasOtherStoreType,
  type ColumnChange,
  type Rule,
  type SchemaChange,
  type TableChange,
} from './schema-change';
import { mentions } from './sql-text';

export function rulesOf({
  primaryKey,
  uniqueConstraints,
  indexes,
  checks,
  foreignKeys,
}: MappedTable): Rule[] {
  return [
    ...(primaryKey ? [{ kind: 'primary key', ...primaryKey } as const] : []),
    ...uniqueConstraints.map((each) => ({ kind: 'unique', ...each }) as const),
    ...indexes.map((each) => ({ kind: 'index', ...each }) as const),
    ...checks.map((each) => ({ kind: 'check', columns: [], ...each }) as const),
    ...foreignKeys.map((each) => ({ kind: 'foreign key', ...each }) as const),
  ];
}

export function isUnique(rule: Rule): boolean {
  return rule.kind === 'primary key' || rule.kind === 'unique' || (rule.kind === 'index' && rule.isUnique);
}

/** The raw SQL in a rule, if it has any. */
export function sqlOf(rule: Rule): string | undefined {
  if (rule.kind === 'check') return rule.sql;
  return rule.kind === 'index' ? rule.filter : undefined;
}

export interface RuleChanges {
  readonly dropped: Rule[];
  readonly added: Rule[];
  /** The rules that stay, perhaps under another name. */
  readonly kept: (readonly [from: Rule, to: Rule])[];
}

/** Whether a rule must be made again because of what happens to a column that it uses. */
export type Disturbs = (column: ColumnChange, rule: Rule, table: TableChange) => boolean;

/** Finds the tables of a change by their names. */
export class TableIndex {
  readonly #byOldName = new Map<string, TableChange>();
  readonly #byNewName = new Map<string, TableChange>();

  constructor({ tables }: SchemaChange) {
    for (const table of tables) {
      if (table.from) this.#byOldName.set(tableId(table.from), table);
      if (table.to) this.#byNewName.set(tableId(table.to), table);
    }
  }

  oldNamed(name: TableName): TableChange {
    return this.#byOldName.get(tableId(name))!;
  }

  newNamed(name: TableName): TableChange {
    return this.#byNewName.get(tableId(name))!;
  }
}

export function columnsNamed({ columns }: TableChange, names: readonly string[]): ColumnChange[] {
  return names.map((name) => columns.find(({ to }) => to.name === name)!);
}

/** Compares the rules of each table. A foreign key is made again if the key that it refers to is. */
export function compareRules(
  change: SchemaChange,
  disturbs: Disturbs,
  ignoresDeleteRules = false,
): Map<TableChange, RuleChanges> {
  const index = new TableIndex(change);
  const comparison = { index, disturbs, ignoresDeleteRules };
  const changes = new Map(change.tables.map((table) => [table, compareTable(table, comparison)]));
  for (const { dropped, added, kept } of changes.values()) {
    for (const pair of kept.filter(([, rule]) => rule.kind === 'foreign key')) {
      const [from, to] = pair as readonly [Rule & ForeignKey, Rule];
      const losesKey = changes
        .get(index.oldNamed(from.principalTable))!
        .dropped.some((rule) => isUnique(rule) && sameItems(rule.columns, from.principalColumns));
      if (!losesKey) continue;
      kept.splice(kept.indexOf(pair), 1);
      dropped.push(from);
      added.push(to);
    }
  }
  return changes;
}

interface Comparison {
  readonly index: TableIndex;
  readonly disturbs: Disturbs;
  readonly ignoresDeleteRules: boolean;
}

function compareTable(table: TableChange, comparison: Comparison): RuleChanges {
  const dropped = table.from ? rulesOf(table.from) : [];
  const changes: RuleChanges = { dropped, added: [], kept: [] };
  for (const rule of table.to ? rulesOf(table.to) : []) {
    const candidates = dropped.filter((old) => isSameRule(old, rule, table, comparison));
    const same = candidates.find(({ name }) => name === rule.name) ?? candidates[0];
    if (same) changes.kept.push([dropped.splice(dropped.indexOf(same), 1)[0]!, rule]);
    else changes.added.push(rule);
  }
  return changes;
}

function isSameRule(
  old: Rule,
  rule: Rule,
  table: TableChange,
  { index, disturbs, ignoresDeleteRules }: Comparison,
): boolean {
  const areSame = (owner: TableChange, oldNames: readonly string[], names: readonly string[]): boolean => {
    const columns = columnsNamed(owner, names);
    return (
      sameItems(
        columns.map(({ from }) => from?.name),
        oldNames,
      ) && !columns.some((each) => disturbs(each, rule, owner))
    );
  };
  const sql = sqlOf(rule);
  if (old.kind !== rule.kind || isUnique(old) !== isUnique(rule) || sqlOf(old) !== sql) return false;
  if (!areSame(table, old.columns, rule.columns)) return false;
  const isUnsettled = (column: ColumnChange): boolean =>
    column.from?.name !== column.to.name || disturbs(column, rule, table);
  if (sql !== undefined) {
    return !table.columns.some((column) => isUnsettled(column) && mentions(sql, column.to.name));
  }
  if (old.kind !== 'foreign key' || rule.kind !== 'foreign key') return true;
  const principal = index.newNamed(rule.principalTable);
  return (
    principal === index.oldNamed(old.principalTable) &&
    areSame(principal, old.principalColumns, rule.principalColumns) &&
    (ignoresDeleteRules || keepsDeleteRule(old, rule))
  );
}

/** Only a foreign key has a delete rule that could differ. */
export function keepsDeleteRule(a: Rule, b: Rule): boolean {
  if (a.kind !== 'foreign key' || b.kind !== 'foreign key') return true;
  return a.onDelete === b.onDelete && a.nulledColumns?.length === b.nulledColumns?.length;
}

/** Says which rules must be dropped while a column is altered. The database itself rebuilds a key or a plain index. */
export const disturbsInPlace: Disturbs = (column, rule, table) => {
  const { from, to } = column;
  if (!from) return true;
  const isChanged =
    hasOtherStoreType(from, to) || column.copy !== undefined || assignmentsOf(column).length > 0;
  if (rule.kind === 'foreign key') {
    return isChanged || from.isIdentity !== to.isIdentity || table.deletedRows !== undefined;
  }
  // Two seed rows may swap their values.
  const mayCollide = column.seeds.length > 0 && rule.kind !== 'primary key' && isUnique(rule);
  return sqlOf(rule) === undefined ? mayCollide : isChanged;
};
