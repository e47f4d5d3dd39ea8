import {
  columnRenames,
  compareRules,
  createIfNotExists,
  DataStatements,
  findRule,
  isKept,
  isSameDefinition,
  refuseRowsWithCheck,
  rewritesValues,
  tableRenames,
  type Action,
  type AlterDialect,
  type ColumnChange,
  type KeptTable,
  type Rule,
  type RuleChanges,
  type SchemaChange,
} from '../../../alter';
import { constantOf, type TableFinder } from '../../../introspection';
import { DdlWriter, quoteTable, type MappedColumn, type TableName } from '../../../relational';
import { sqlite } from '../schema/dialect';
import { sqliteConversions } from './conversions';
import { checkDependents, rebuild } from './rebuild';
import { sqliteRunner } from './run';

const { quote } = sqlite;
const writer = new DdlWriter(sqlite);
const nameOf = (table: TableName): string => quoteTable(table, quote);

/** SQLite can rename, add and drop a column. For any other change, it copies the rows to a new table. */
function actions(change: SchemaChange, live: TableFinder | undefined): Action[] {
  const data = new DataStatements(change, sqliteAlter);
  const rules = compareRules(change, () => false);
  const kept = change.tables.filter(isKept);
  const rebuilt = kept.filter((table) => needsRebuild(table, rules.get(table)!, live));
  const altered = kept.filter((table) => !rebuilt.includes(table));
  const created = change.tables.filter(({ from }) => !from);
  const dropped = change.tables.filter(({ to }) => !to);
  const indexChanges = new Map(kept.map((table) => [table, changedIndexes(rules.get(table)!)]));

  const preparation = [
    ...data.deletes(),
    ...tableRenames(change).map(({ from, to }) => `ALTER TABLE ${nameOf(from)} RENAME TO ${quote(to.name)}`),
    ...kept.flatMap((table) =>
      columnRenames(table).map(
        ([from, to]) => `ALTER TABLE ${nameOf(table.name)} RENAME COLUMN ${quote(from)} TO ${quote(to)}`,
      ),
    ),
    ...kept.flatMap((table) => addColumns(table, rebuilt.includes(table))),
    ...created.map(({ to }) => writer.createTable(to!, to!.foreignKeys)),
    ...data.copies(),
    ...created.filter(({ source }) => source).map((table) => data.insert(table)),
    ...kept.flatMap((table) =>
      indexChanges.get(table)!.dropped.flatMap((rule) => dropIndex(table, rule, live)),
    ),
    ...altered.flatMap((table) => [...data.assignments(table, table.columns), ...dropColumns(table, live)]),
  ];
  const completion = [
    ...dropped.map(({ name }) => `DROP TABLE ${nameOf(name)}`),
    ...kept.flatMap((table) =>
      indexChanges.get(table)!.added.map((index) => writer.createIndex(table.name, index)),
    ),
    ...created.flatMap(({ to }) => to!.indexes.map((index) => writer.createIndex(to!, index))),
    ...change.seedInserts,
  ];
  const dropsNames = dropped.length > 0 || rebuilt.some(({ droppedColumns }) => droppedColumns.length > 0);
  return [
    ...preparation.map((sql) => ({ sql })),
    ...(rebuilt.length > 0 ? [rebuild(rebuilt, rules, sqliteAlter)] : []),
    ...completion.map((sql) => ({ sql })),
    ...(dropsNames ? [checkDependents(change.tables[0]!.name.schema)] : []),
  ];
}

function needsRebuild(
  table: KeptTable,
  { dropped, added, kept }: RuleChanges,
  live: TableFinder | undefined,
): boolean {
  const renamed = kept.filter(([from, to]) => from.name !== to.name).map(([from]) => from);
  // The primary key of an identity column is part of the column, and has no name.
  const isNameless = ({ kind }: Rule): boolean =>
    kind === 'primary key' && table.to.columns.some(({ isIdentity }) => isIdentity);
  const isInline = (rule: Rule): boolean =>
    rule.kind !== 'index' || findRule(live, table.from, rule)?.kind === 'unique';
  return (
    [...dropped, ...renamed.filter((rule) => !isNameless(rule))].some(isInline) ||
    added.some(({ kind }) => kind !== 'index') ||
    table.droppedColumns.some(({ field }) => field.computedSql !== undefined) ||
    table.columns.some((column) => !canBeAltered(column)) ||
    // Two seed rows may swap their values, which an update of one row at a time cannot do.
    table.columns.some(
      ({ to, seeds }) =>
        seeds.length > 1 &&
        [...table.to.uniqueConstraints, ...table.to.indexes.filter(({ isUnique }) => isUnique)].some(
          ({ columns }) => columns.includes(to.name),
        ),
    )
  );
}

function canBeAltered({ from, to, copy, fill }: ColumnChange): boolean {
  if (from) return isSameDefinition(from, to) && !rewritesValues(sqliteConversions, from, to);
  if (to.isIdentity || to.computedSql !== undefined) return false;
  if (to.defaultSql === undefined) return to.isNullable;
  return !copy && fill?.kind === 'default' && constantOf(to.defaultSql, {}) !== undefined;
}

/** In a table that is rebuilt, a new column is first added in a form that SQLite always accepts. */
function addColumns({ name, columns }: KeptTable, isRebuilt: boolean): string[] {
  const added = columns.filter(({ from, to }) => !from && to.computedSql === undefined).map(({ to }) => to);
  const plain = (field: MappedColumn): MappedColumn => ({
    ...field,
    isNullable: true,
    isIdentity: false,
    defaultSql: undefined,
  });
  return added.map(
    (field) =>
      `ALTER TABLE ${nameOf(name)} ADD COLUMN ${writer.columnDefinition(isRebuilt ? plain(field) : field)}`,
  );
}

/** The user's own index goes too if all of its columns do, as it would on the other databases. */
function dropColumns({ name, from, droppedColumns }: KeptTable, live: TableFinder | undefined): string[] {
  const isDropped = (column: string): boolean =>
    droppedColumns.some(({ field }) => field.name.toLowerCase() === column.toLowerCase());
  const indexes = (live?.find(from)?.indexes ?? []).filter(
    ({ columns }) => columns.length > 0 && columns.every(isDropped),
  );
  return [
    ...indexes.map((index) => `DROP INDEX IF EXISTS ${nameOf({ schema: name.schema, name: index.name })}`),
    ...droppedColumns.map((column) => `ALTER TABLE ${nameOf(name)} DROP COLUMN ${quote(column.name)}`),
  ];
}

type IndexRule = Extract<Rule, { kind: 'index' }>;

/** An index cannot be renamed, so it is made again. */
function changedIndexes({ dropped, added, kept }: RuleChanges): { dropped: IndexRule[]; added: IndexRule[] } {
  const renamed = kept.filter(([from, to]) => from.name !== to.name);
  const indexesIn = (rules: readonly Rule[]): IndexRule[] => rules.filter((rule) => rule.kind === 'index');
  return {
    dropped: indexesIn([...dropped, ...renamed.map(([from]) => from)]),
    added: indexesIn([...added, ...renamed.map(([, to]) => to)]),
  };
}

function dropIndex(table: KeptTable, rule: Rule, live: TableFinder | undefined): string[] {
  const found = findRule(live, table.from, rule);
  return found?.kind === 'index'
    ? [`DROP INDEX ${nameOf({ schema: table.name.schema, name: found.name })}`]
    : [];
}

const randomHex = (digits: number): string =>
  `substr(lower(hex(randomblob(${Math.ceil(digits / 2)}))), 1, ${digits})`;

export const sqliteAlter: AlterDialect = {
  dialect: sqlite,
  conversions: sqliteConversions,
  actions,
  numberRows: (table, column) => `UPDATE ${table} SET ${column} = _rowid_`,
  randomUuid: `(${randomHex(8)} || '-' || ${randomHex(4)} || '-4' || ${randomHex(3)} || '-8' || ${randomHex(3)} || '-' || ${randomHex(12)})`,
  firstValue: (value, rest) => `(SELECT ${value} ${rest} LIMIT 1)`,
  script: {
    advice: 'sqlite3 -bail DATABASE < FILE',
    terminator: ';',
    start: [
      'PRAGMA foreign_keys = OFF',
      ...refuseRowsWithCheck(
        sqlite,
        'SELECT 1 FROM pragma_foreign_keys WHERE foreign_keys',
        'Run this script outside any transaction',
      ),
    ],
    begin: ['BEGIN IMMEDIATE'],
    commit: ['COMMIT'],
    end: ['PRAGMA foreign_keys = ON'],
    refuseRows: (query, message) => refuseRowsWithCheck(sqlite, query, message),
    ifMissing: createIfNotExists,
  },
  runner: sqliteRunner,
};
