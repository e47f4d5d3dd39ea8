import { essentialTokens, valueListOf } from '../../introspection';
import type { DatabaseTable, MappedTable } from '../../relational';
import { sameItems } from '../../util/collections';
import { isUnique, rulesOf } from '../constraint-changes';
import type { Rule } from '../schema-change';
import type { CatalogObject, LiveSchema } from './live-schema';

/** A rule as the database has it. */
export interface LiveRule {
  readonly kind: Rule['kind'];
  readonly name: string;
  /** Absent if there is no database to ask, as for a script. */
  readonly object?: CatalogObject | undefined;
}

export function folded(names: readonly string[]): string[] {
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
export function findRule(live: LiveSchema | undefined, shape: MappedTable, rule: Rule): LiveRule | undefined {
  const table = live?.find(shape);
  if (!live || !table) return rule;
  const candidates = liveRulesLike(table, rule);
  const modelled = new Set(rulesOf(shape).map(({ name }) => name));
  const found =
    candidates.find(({ name }) => name === rule.name) ??
    candidates.find(
      ({ name, doesTheSame }) => doesTheSame && (rule.kind === 'primary key' || !modelled.has(name)),
    );
  return found && { kind: found.kind, name: found.name, object: objectOf(live, table, found) };
}

interface Candidate extends LiveRule {
  readonly doesTheSame: boolean;
  readonly columns?: readonly string[];
  readonly sql?: string;
}

/** On SQLite a constraint may have no name. */
function objectOf(
  live: LiveSchema,
  table: DatabaseTable,
  { kind, name, columns, sql }: Candidate,
): CatalogObject | undefined {
  return live.objectsOf(table, kind).find((object) => {
    if (kind === 'primary key' || name !== '') return kind === 'primary key' || object.name === name;
    return (
      object.name === '' &&
      (sql === undefined ? sameNames(object.columns, columns!) : object.traits.condition === sql)
    );
  });
}

function liveRulesLike(table: DatabaseTable, rule: Rule): Candidate[] {
  const { kind } = rule;
  if (kind === 'primary key') {
    return table.primaryKey ? [{ kind, name: table.primaryKey.name, doesTheSame: true }] : [];
  }
  if (kind === 'check') {
    const isSame = table.checks.some(({ sql }) => sameCondition(sql, rule.sql))
      ? sameCondition
      : limitSameColumn;
    return table.checks.map(({ name, sql }) => ({ kind, name, sql, doesTheSame: isSame(sql, rule.sql) }));
  }
  if (kind === 'foreign key') {
    return table.foreignKeys.map(({ name, columns, principalTable }) => ({
      kind,
      name,
      columns,
      doesTheSame:
        sameNames(columns, rule.columns) && sameNames([principalTable.name], [rule.principalTable.name]),
    }));
  }
  const isFiltered = kind === 'index' && rule.filter !== undefined;
  const constraints = table.uniqueConstraints.map(({ name, columns }) => ({
    kind: 'unique' as const,
    name,
    columns,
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
