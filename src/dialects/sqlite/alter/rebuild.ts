import {
  convert,
  folded,
  needsUpdates,
  Refusal,
  sameNames,
  withAssignments,
  type AlterDialect,
  type Connection,
  type KeptTable,
  type LiveSchema,
  type Procedure,
  type RuleChanges,
  type RuleWork,
} from '../../../alter';
import { splitCreateTable } from '../../../introspection';
import { DdlWriter, quoteList, quoteTable, type MappedTable } from '../../../relational';
import { namesOf } from '../../../util/text';
import { sqlite } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { readStatements } from './catalog';
import { planConstraints, rebuiltDefinition, type ConstraintPlan } from './rebuilt-table';

const { quote } = sqlite;
const writer = new DdlWriter(sqlite);
const text = (value: string): string => sqlite.literal('string', value);
const inSchema = (schema: string | undefined, name: string): string => quoteTable({ schema, name }, quote);

const NEW_TABLE = 'relata_rebuilt';

/** Replaces a table with a new one of the new shape. By now its columns have their new names. */
export function rebuild(
  table: KeptTable,
  rules: RuleWork,
  live: LiveSchema | undefined,
  alter: AlterDialect,
  isUpdatedAlready: boolean,
): Procedure {
  const plan = live && planConstraints(table, rules, live);
  return {
    kind: 'procedure',
    script: live ? [] : scriptFor(table, rules.of(table), alter),
    run: (connection) =>
      rebuildLive(connection, isUpdatedAlready ? withoutUpdates(table) : table, plan!, alter),
  };
}

async function rebuildLive(
  connection: Connection,
  table: KeptTable,
  plan: ConstraintPlan,
  alter: AlterDialect,
): Promise<void> {
  const { schema, name } = table.name;
  const all = await readStatements(connection, schema);
  const own = all.filter(({ owner }) => sameNames([owner], [name]));
  const sql = own.find(({ type }) => type === 'table')?.sql;
  if (sql === undefined) throw new Refusal(`The table ${name} is missing.`);
  if (/^CREATE VIRTUAL/i.test(sql)) {
    throw new Refusal(`${name} is a virtual table, which relata cannot change.`);
  }
  const [enforcement] = await connection.query('PRAGMA foreign_keys');
  if (Number(enforcement!.foreign_keys) !== 0) {
    throw new Refusal(`Foreign keys are on, so replacing ${name} would delete the rows that refer to it.`);
  }

  const { createTable, stored } = rebuiltDefinition(table, sql, plan, { schema, name: NEW_TABLE });
  await connection.run(createTable);
  const rowId =
    (await takesRowIds(connection, schema)) && !hasNoRowIds(sql) ? freeRowIdName(sql, stored) : undefined;
  const hasCounter = all.some((each) => each.name === 'sqlite_sequence');
  for (const each of copyRows(table, rowId ? [rowId, ...stored] : stored, alter, hasCounter)) {
    await connection.run(each);
  }
  await refuseLostRows(connection, table);
  for (const each of replaceTable(table)) await connection.run(each);
  // The indexes and triggers went with the old table.
  const prefix = schema === undefined ? '' : `${quote(schema)}.`;
  for (const dependent of own.filter(({ type }) => type !== 'table')) {
    await connection.run(
      dependent.sql.replace(/^CREATE (UNIQUE INDEX|INDEX|TRIGGER) /, (start) => start + prefix),
    );
  }
}

/** Whether the new table has row ids that are not the values of its key. Something may refer to rows by them. */
async function takesRowIds(connection: Connection, schema: string | undefined): Promise<boolean> {
  const where = `${text(NEW_TABLE)}, ${text(schema ?? 'main')}`;
  const [{ key_columns, key_indexes, without_rowid } = {}] = await connection.query(
    `SELECT (SELECT count(*) FROM pragma_table_info(${where}) WHERE pk) AS key_columns,
       (SELECT count(*) FROM pragma_index_list(${where}) WHERE origin = 'pk') AS key_indexes,
       (SELECT wr FROM pragma_table_list WHERE (name, schema) = (${where})) AS without_rowid`,
  );
  return Number(without_rowid) === 0 && (Number(key_columns) === 0 || Number(key_indexes) > 0);
}

function hasNoRowIds(createTable: string): boolean {
  return /rowid/i.test(splitCreateTable(createTable, LEXICON).options);
}

/** A column may have one of the row id's three names. */
function freeRowIdName(oldTable: string, newColumns: readonly string[]): string | undefined {
  const taken = folded([...namesOf(splitCreateTable(oldTable, LEXICON).columns), ...newColumns]);
  return ['_rowid_', 'rowid', 'oid'].find((name) => !taken.includes(name));
}

async function refuseLostRows(connection: Connection, { name: { schema, name } }: KeptTable): Promise<void> {
  const counts = [NEW_TABLE, name].map((each) => `(SELECT count(*) FROM ${inSchema(schema, each)})`);
  if ((await connection.query(`SELECT 1 WHERE ${counts.join(' <> ')}`)).length === 0) return;
  throw new Refusal(`The new ${name} table did not get every row.`);
}

/** A script cannot read what else the table has, so it stops if there is anything. */
function scriptFor(table: KeptTable, { kept }: RuleChanges, alter: AlterDialect): string[] {
  const { to, name } = table;
  const indexes = kept.flatMap(([from, rule]) =>
    rule.kind === 'index' && from.name === rule.name ? rule : [],
  );
  const stored = to.columns.filter(({ computedSql }) => computedSql === undefined);
  const columns = [...to.columns, ...table.droppedColumns].map((column) => text(column.name));
  const unknown =
    `SELECT name FROM sqlite_master WHERE tbl_name = ${text(name.name)} COLLATE NOCASE AND type IN ('index', 'trigger') AND sql IS NOT NULL ` +
    `AND name NOT IN (${indexes.map((index) => text(index.name)).join(', ')}) ` +
    `UNION ALL SELECT name FROM pragma_table_xinfo(${text(name.name)}) WHERE name NOT IN (${columns.join(', ')})`;
  return [
    ...alter.script.refuseRows(unknown, `Unmapped index, trigger or column on ${name.name}`),
    writer.createTable({ ...to, name: NEW_TABLE }, to.foreignKeys),
    ...copyRows(table, [...(hasOwnRowIds(to) ? ['_rowid_'] : []), ...namesOf(stored)], alter, true),
    ...replaceTable(table),
    ...indexes.map((index) => writer.createIndex(name, index)),
  ];
}

/** A key that is one `INTEGER` column is the row id itself. */
export function hasOwnRowIds({ primaryKey, columns }: MappedTable): boolean {
  const key = columns.filter(({ name }) => primaryKey?.columns.includes(name));
  return key.length !== 1 || key[0]!.sqlType.canonical !== 'integer';
}

function copyRows(
  table: KeptTable,
  stored: readonly string[],
  alter: AlterDialect,
  hasCounter: boolean,
): string[] {
  const { schema, name } = table.name;
  const initial = new Map(
    [...stored, ...table.droppedColumns.map((column) => column.name)].map((column) => [
      column,
      quote(column),
    ]),
  );
  for (const { from, to } of table.columns) {
    if (from && initial.has(to.name)) {
      initial.set(to.name, convert(alter.conversions, quote(to.name), from, to));
    }
  }
  const rows = withAssignments(table, initial, `FROM ${inSchema(schema, name)}`, alter);
  const list = quoteList(stored, quote);
  const counters = inSchema(schema, 'sqlite_sequence');
  // The new table would start after its highest key, and so use the keys of deleted rows again.
  const keepsCounter = hasCounter && table.columns.some(({ from, to }) => from?.isIdentity && to.isIdentity);
  return [
    ...(keepsCounter
      ? [
          `INSERT INTO ${counters} (name, seq) SELECT '${NEW_TABLE}', seq FROM ${counters} WHERE name = ${text(name)} COLLATE NOCASE`,
        ]
      : []),
    // A constraint's own ON CONFLICT clause might skip or replace a row.
    `INSERT OR ABORT INTO ${inSchema(schema, NEW_TABLE)} (${list}) SELECT ${list} FROM (${rows})`,
  ];
}

/** An ordinary rename fails while a view or a trigger names the table that was just dropped. The legacy one does not look. */
function replaceTable({ name: { schema, name } }: KeptTable): string[] {
  return [
    `DROP TABLE ${inSchema(schema, name)}`,
    'PRAGMA legacy_alter_table = ON',
    `ALTER TABLE ${inSchema(schema, NEW_TABLE)} RENAME TO ${quote(name)}`,
    'PRAGMA legacy_alter_table = OFF',
  ];
}

/** Fails if a view or a trigger uses something that was dropped. Renaming any column makes SQLite check them all. */
export function checkDependents(schema: string | undefined): Procedure {
  const table = inSchema(schema, 'relata_check');
  const script = [
    `CREATE TABLE ${table} (a)`,
    `ALTER TABLE ${table} RENAME COLUMN a TO b`,
    `DROP TABLE ${table}`,
  ];
  return {
    kind: 'procedure',
    script,
    async run(connection) {
      const found = await connection.query(
        `SELECT 1 FROM ${inSchema(schema, 'sqlite_master')} WHERE type IN ('view', 'trigger') LIMIT 1`,
      );
      if (found.length > 0) for (const sql of script) await connection.run(sql);
    },
  };
}

function withoutUpdates(table: KeptTable): KeptTable {
  const settled = { remap: undefined, fill: undefined, seeds: [] };
  return {
    ...table,
    columns: table.columns.map((column) => (needsUpdates(column) ? { ...column, ...settled } : column)),
  };
}
