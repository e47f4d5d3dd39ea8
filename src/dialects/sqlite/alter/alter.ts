import {
  assignmentsOf,
  columnRenames,
  createIfNotExists,
  DataStatements,
  findRule,
  folded,
  isKept,
  isSameDefinition,
  mentions,
  needsUpdates,
  refuseRowsWithCheck,
  rewritesValues,
  RuleWork,
  RuleWriter,
  tableRenames,
  type Action,
  type AlterDialect,
  type AlterStatement,
  type ColumnChange,
  type Disturbs,
  type DroppedColumn,
  type KeptTable,
  type LiveSchema,
  type NewRule,
  type Procedure,
  type Rule,
  type SchemaChange,
  type TableChange,
  type Target,
} from '../../../alter';
import { constantOf } from '../../../introspection';
import { DdlWriter, quoteTable, type MappedColumn, type TableName } from '../../../relational';
import { isSubset } from '../../../util/collections';
import { namesOf } from '../../../util/text';
import { sqlite } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { sqliteConversions } from './conversions';
import { refuseBrokenFullTextIndexes } from './full-text';
import { checkDependents, rebuild } from './rebuild';
import { sqliteRunner } from './run';

const { quote } = sqlite;
const writer = new DdlWriter(sqlite);
const ruleWriter = new RuleWriter(sqlite, LEXICON);
const nameOf = (table: TableName): string => quoteTable(table, quote);

/** SQLite can rename, add and drop a column. For any other change, it copies the rows to a new table. */
function actions(change: SchemaChange, target: Target): Action[] {
  const { live } = target;
  if (live) refuseBrokenFullTextIndexes(change, live);
  const data = new DataStatements(change, sqliteAlter);
  // An index cannot be renamed, so it is made again. A constraint gets its new name in the new table.
  const rules = new RuleWork(change, target, changesRowNumbering, ({ kind }) => kind !== 'index');
  const kept = change.tables.filter(isKept);
  const rebuilt = kept.filter((table) => needsRebuild(table, rules, live));
  const altered = kept.filter((table) => !rebuilt.includes(table));
  const created = change.tables.filter(({ from }) => !from);
  const dropped = change.tables.filter(({ to }) => !to);
  const updatedFirst = rebuilt.filter((table) => firesTriggers(table, live));
  const dropsNames = dropped.length > 0 || rebuilt.some(({ droppedColumns }) => droppedColumns.length > 0);

  const steps = [
    ...data.deletes('old'),
    ...renames(change),
    ...kept.flatMap((table) => addColumns(table, rebuilt.includes(table))),
    ...created.map(({ to }) => writer.createTable(to!, to!.foreignKeys)),
    ...data.copies(),
    ...created.filter(({ source }) => source).map((table) => data.insert(table)),
    ...kept.flatMap((table) => dropIndexes(table, rules, live)),
    ...altered.flatMap((table) => [...data.assignments(table, table.columns), ...dropColumns(table)]),
    ...updatedFirst.flatMap((table) =>
      withoutChecks(data.assignments(table, table.columns.filter(needsUpdates))),
    ),
    ...rebuilt.map((table) => rebuild(table, rules, live, sqliteAlter, updatedFirst.includes(table))),
    ...dropped.map(({ name }) => `DROP TABLE ${nameOf(name)}`),
    ...[...kept, ...created].flatMap((table) =>
      rules.takeAdded(table, ({ rule }) => rule.kind === 'index').map((added) => createIndex(table, added)),
    ),
    ...change.seedInserts,
    ...(dropsNames ? [checkDependents(change.tables[0]!.name.schema)] : []),
  ];
  return steps.map((step) => (typeof step === 'string' ? { sql: step } : step));
}

/** The primary key of an identity column is a part of that column, so it changes with it. */
const changesRowNumbering: Disturbs = ({ from, to }, { kind }) =>
  kind === 'primary key' && from?.isIdentity !== to.isIdentity;

function renames(change: SchemaChange): string[] {
  return [
    ...tableRenames(change).map(({ from, to }) => `ALTER TABLE ${nameOf(from)} RENAME TO ${quote(to.name)}`),
    ...change.tables
      .filter(isKept)
      .flatMap((table) =>
        columnRenames(table).map(
          ([from, to]) => `ALTER TABLE ${nameOf(table.name)} RENAME COLUMN ${quote(from)} TO ${quote(to)}`,
        ),
      ),
  ];
}

/** A rebuild gives rows their values as it copies them, which no trigger sees. So a table with triggers is updated first. */
function firesTriggers({ from, columns }: KeptTable, live: LiveSchema | undefined): boolean {
  const sql = columns
    .filter(needsUpdates)
    .flatMap(assignmentsOf)
    .map(({ when, value }) => `${when} ${value}`)
    .join(' ');
  const readsConverted = columns.some(
    (each) =>
      each.from && rewritesValues(sqliteConversions, each.from, each.to) && mentions(sql, each.to.name),
  );
  return (
    sql !== '' &&
    !readsConverted &&
    live?.objectsOf(from, 'trigger').some(({ traits }) => traits.events === 'update') === true
  );
}

/** The old table's checks may refuse a new value. The new table's checks see each row. */
function withoutChecks(updates: readonly AlterStatement[]): Procedure {
  return {
    kind: 'procedure',
    script: [],
    async run(connection) {
      await connection.run('PRAGMA ignore_check_constraints = ON');
      try {
        for (const { sql } of updates) await connection.run(sql);
      } finally {
        await connection.run('PRAGMA ignore_check_constraints = OFF');
      }
    },
  };
}

/** The user's own index goes too if all of its columns do, as it would on the other databases. */
function dropIndexes(table: KeptTable, rules: RuleWork, live: LiveSchema | undefined): string[] {
  const dropped = folded(table.droppedColumns.map(({ field }) => field.name));
  const emptied = (live?.objectsOf(table.from, 'index') ?? []).filter(
    ({ columns }) => columns.length > 0 && isSubset(folded(columns), dropped),
  );
  const planned = rules.takeDropped(table, (rule, found) => (found ?? rule).kind === 'index');
  return [...new Set(namesOf([...planned, ...emptied]))].map(
    (name) => `DROP INDEX ${nameOf({ schema: table.name.schema, name })}`,
  );
}

function createIndex(table: TableChange, { rule, previous }: NewRule): string {
  // SQLite cannot add a constraint, so an index that was one becomes the model's index.
  return ruleWriter.add(
    table,
    previous?.kind === 'index'
      ? { rule, previous }
      : { rule: { ...rule, name: rule.name || previous!.modelName } },
  );
}

function dropColumns({ name, droppedColumns }: KeptTable): string[] {
  return droppedColumns.map((column) => `ALTER TABLE ${nameOf(name)} DROP COLUMN ${quote(column.name)}`);
}

function needsRebuild(table: KeptTable, rules: RuleWork, live: LiveSchema | undefined): boolean {
  const { dropped, added } = rules.of(table);
  // The primary key of an identity column is part of the column, and has no name.
  const isNameless = (kind: Rule['kind']): boolean =>
    kind === 'primary key' && table.to.columns.some(({ isIdentity }) => isIdentity);
  const isConstraint = (rule: Rule): boolean =>
    rule.kind !== 'index' || findRule(live, table.from, rule)?.kind === 'unique';
  const isInConstraint = ({ field }: DroppedColumn): boolean =>
    (['unique', 'check', 'foreign key'] as const).some((kind) =>
      live
        ?.objectsOf(table.from, kind)
        .some(({ columns }) => folded(columns).includes(field.name.toLowerCase())),
    );
  return (
    dropped.some(isConstraint) ||
    rules.renames().some(({ subject }) => subject.table === table.name && !isNameless(subject.kind)) ||
    table.droppedColumns.some(isInConstraint) ||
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

const randomHex = (digits: number): string =>
  `substr(lower(hex(randomblob(${Math.ceil(digits / 2)}))), 1, ${digits})`;

export const sqliteAlter: AlterDialect = {
  dialect: sqlite,
  lexicon: LEXICON,
  conversions: sqliteConversions,
  actions,
  numberRows: (table, _, __, set) => `UPDATE ${table} SET ${set('_rowid_')}`,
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
