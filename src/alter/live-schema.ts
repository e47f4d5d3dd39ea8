import { essentialTokens, valueListOf, type TableFinder } from '../introspection';
import type { DatabaseTable, MappedTable } from '../relational';
import { sameItems } from '../util/collections';
import { listed } from '../util/text';
import { isUnique, rulesOf } from './constraint-changes';
import { Refusal } from './refusal';
import { isKept, type Rule, type SchemaChange } from './schema-change';

/** A rule as the database has it. */
export interface LiveRule {
  readonly kind: Rule['kind'];
  readonly name: string;
  /** What ends a foreign key's definition, but is not in the model. */
  readonly extraSql?: string;
}

function folded(names: readonly string[]): string[] {
  return names.map((name) => name.toLowerCase());
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return sameItems(folded(a), folded(b));
}

export function sameCondition(a: string, b: string): boolean {
  const wordsOf = (sql: string): string[] =>
    essentialTokens(sql, {}).map(({ kind, value }) => (kind === 'string' ? value : value.toLowerCase()));
  return sameItems(wordsOf(a), wordsOf(b));
}

/** Whether both checks list the allowed values of the same column. A database may spell or order the list in its own way. */
export function limitSameColumn(a: string, b: string): boolean {
  const [first, second] = [a, b].map(
    (sql) =>
      (valueListOf(sql, {}) ?? valueListOf(sql, { hasBackslashEscapes: true, hasBracketNames: true }))
        ?.column,
  );
  return first !== undefined && second !== undefined && sameNames([first], [second]);
}

/** Finds a rule of the old schema by its name or, failing that, by what it does. With no database, its name is trusted. */
export function findRule(
  live: TableFinder | undefined,
  shape: MappedTable,
  rule: Rule,
): LiveRule | undefined {
  const table = live?.find(shape);
  if (!table) return rule;
  const candidates = liveRulesLike(table, rule);
  const modelled = new Set(rulesOf(shape).map(({ name }) => name));
  return (
    candidates.find(({ name }) => name === rule.name) ??
    candidates.find(
      ({ name, doesTheSame }) => doesTheSame && (rule.kind === 'primary key' || !modelled.has(name)),
    )
  );
}

function liveRulesLike(table: DatabaseTable, rule: Rule): (LiveRule & { doesTheSame: boolean })[] {
  const { kind } = rule;
  if (kind === 'primary key') {
    return table.primaryKey ? [{ kind, name: table.primaryKey.name, doesTheSame: true }] : [];
  }
  if (kind === 'check') {
    const isSame = table.checks.some(({ sql }) => sameCondition(sql, rule.sql))
      ? sameCondition
      : limitSameColumn;
    return table.checks.map(({ name, sql }) => ({ kind, name, doesTheSame: isSame(sql, rule.sql) }));
  }
  if (kind === 'foreign key') {
    return table.foreignKeys.map(({ name, columns, principalTable, onUpdate, isDeferrable }) => ({
      kind,
      name,
      extraSql: `${['CASCADE', 'SET NULL', 'SET DEFAULT'].includes(onUpdate) ? ` ON UPDATE ${onUpdate}` : ''}${isDeferrable ? ' DEFERRABLE' : ''}`,
      doesTheSame:
        sameNames(columns, rule.columns) && sameNames([principalTable.name], [rule.principalTable.name]),
    }));
  }
  const isFiltered = kind === 'index' && rule.filter !== undefined;
  const constraints = table.uniqueConstraints.map(({ name, columns }) => ({
    kind: 'unique' as const,
    name,
    doesTheSame: isUnique(rule) && !isFiltered && sameNames(columns, rule.columns),
  }));
  const indexes = table.indexes.map((index) => ({
    kind: 'index' as const,
    name: index.name,
    doesTheSame:
      index.isUnique === isUnique(rule) &&
      (index.filter !== undefined) === isFiltered &&
      !index.hasExpression &&
      sameNames(index.columns, rule.columns),
  }));
  return [...constraints, ...indexes];
}

/** Refuses a change that would cut a column out of the user's own index, or leave the user's own table pointing at nothing. */
export function refuseLosses({ tables }: SchemaChange, live: TableFinder): void {
  for (const table of tables.filter(isKept)) {
    const dropped = folded(table.droppedColumns.map(({ field }) => field.name));
    if (dropped.length === 0) continue;
    const newNames = folded(table.to.columns.map(({ name }) => name));
    const modelled = rulesOf(table.from).map((rule) => findRule(live, table.from, rule)?.name);
    for (const { name, columns } of live.find(table.from)?.indexes ?? []) {
      const lost = columns.filter((column) => dropped.includes(column.toLowerCase()));
      // An index goes with its columns, but not if a new column takes the place of one.
      const isLeftEmpty =
        lost.length === columns.length && !lost.some((column) => newNames.includes(column.toLowerCase()));
      if (lost.length === 0 || isLeftEmpty || modelled.includes(name)) continue;
      throw new Refusal(
        `The index ${name} is not in the model, and uses ${listed(lost)}, which would be dropped from ${table.from.name}. Drop or change that index first.`,
      );
    }
  }
  const mapped = new Set(tables.map(({ from }) => from && live.find(from)));
  const dropped = new Set(tables.flatMap(({ from, to }) => (from && !to && live.find(from)) || []));
  for (const table of live.schema.tables.filter((each) => !mapped.has(each))) {
    const foreignKey = table.foreignKeys.find(({ principalTable }) =>
      dropped.has(live.find(principalTable)!),
    );
    if (!foreignKey) continue;
    throw new Refusal(
      `The table ${table.name} is not in the model, and refers to ${foreignKey.principalTable.name}, which would be dropped. Drop that foreign key first.`,
    );
  }
}
