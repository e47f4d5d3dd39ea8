import {
  convert,
  Refusal,
  withAssignments,
  type AlterDialect,
  type Connection,
  type KeptTable,
  type Procedure,
  type RuleChanges,
  type TableChange,
} from '../../../alter';
import { DdlWriter, quoteList, quoteTable, type DatabaseTable, type Table } from '../../../relational';
import { sqlite } from '../schema/dialect';
import { definitionWithExtras } from './extras';

const { quote } = sqlite;
const writer = new DdlWriter(sqlite);
const text = (value: string): string => sqlite.literal('string', value);
const inSchema = (schema: string | undefined, name: string): string => quoteTable({ schema, name }, quote);

const NEW_TABLE = 'relata_rebuilt';

/** Replaces each table with a new one of the new shape. By now its columns have their new names. */
export function rebuild(
  tables: readonly KeptTable[],
  rules: ReadonlyMap<TableChange, RuleChanges>,
  alter: AlterDialect,
): Procedure {
  return {
    kind: 'procedure',
    script: tables.flatMap((table) => scriptFor(table, rules.get(table)!, alter)),
    async run(connection) {
      const live = await connection.readSchema();
      for (const table of tables) await rebuildLive(connection, table, live.find(table.name), alter);
    },
  };
}

async function rebuildLive(
  connection: Connection,
  table: KeptTable,
  live: DatabaseTable | undefined,
  alter: AlterDialect,
): Promise<void> {
  const { schema, name } = table.name;
  if (!live) throw new Refusal(`The table ${name} is missing.`);
  const [enforcement] = await connection.query('PRAGMA foreign_keys');
  if (Number(enforcement!.foreign_keys) !== 0) {
    throw new Refusal(`Foreign keys are on, so replacing ${name} would delete the rows that refer to it.`);
  }
  // These go with the old table.
  const dependents = await connection.query(
    `SELECT name, sql FROM ${inSchema(schema, 'sqlite_master')} WHERE tbl_name = ${text(name)} COLLATE NOCASE AND type IN ('index', 'trigger') AND sql IS NOT NULL ORDER BY rowid`,
  );
  const { definition, createTable } = definitionWithExtras(table, live, NEW_TABLE);
  const hasCounter =
    (
      await connection.query(
        `SELECT 1 FROM ${inSchema(schema, 'sqlite_master')} WHERE name = 'sqlite_sequence'`,
      )
    ).length > 0;
  for (const sql of [createTable, ...copyRows(table, definition, alter, hasCounter)]) {
    await connection.run(sql);
  }
  if ((await connection.query(lostRows(table))).length > 0) {
    throw new Refusal(`The new ${name} table did not get every row.`);
  }
  for (const sql of replaceTable(table)) await connection.run(sql);

  const isDropped = (column: string): boolean => table.droppedColumns.some((each) => each.name === column);
  const emptied = live.indexes
    .filter(({ columns }) => columns.length > 0 && columns.every(isDropped))
    .map((index) => index.name);
  for (const dependent of dependents.filter((each) => !emptied.includes(each.name as string))) {
    const prefix = schema === undefined ? '' : `${quote(schema)}.`;
    await connection.run(
      (dependent.sql as string).replace(/^CREATE (UNIQUE INDEX|INDEX|TRIGGER) /, (start) => start + prefix),
    );
  }
}

/** A script cannot read what else the table has, so it stops if there is anything. */
function scriptFor(table: KeptTable, { kept }: RuleChanges, alter: AlterDialect): string[] {
  const { to, name } = table;
  const indexes = kept.flatMap(([from, rule]) =>
    rule.kind === 'index' && from.name === rule.name ? rule : [],
  );
  const columns = [...to.columns, ...table.droppedColumns].map((column) => text(column.name));
  const unknown =
    `SELECT name FROM sqlite_master WHERE tbl_name = ${text(name.name)} COLLATE NOCASE AND type IN ('index', 'trigger') AND sql IS NOT NULL ` +
    `AND name NOT IN (${indexes.map((index) => text(index.name)).join(', ')}) ` +
    `UNION ALL SELECT name FROM pragma_table_xinfo(${text(name.name)}) WHERE name NOT IN (${columns.join(', ')})`;
  return [
    ...alter.script.refuseRows(unknown, `Unmapped index, trigger or column on ${name.name}`),
    writer.createTable({ ...to, name: NEW_TABLE }, to.foreignKeys),
    ...copyRows(table, to, alter, true),
    ...replaceTable(table),
    ...indexes.map((index) => writer.createIndex(name, index)),
  ];
}

function copyRows(table: KeptTable, { columns }: Table, alter: AlterDialect, hasCounter: boolean): string[] {
  const { schema, name } = table.name;
  const stored = columns.filter(({ computedSql }) => computedSql === undefined).map((column) => column.name);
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
    `INSERT INTO ${inSchema(schema, NEW_TABLE)} (${list}) SELECT ${list} FROM (${rows})`,
  ];
}

function lostRows({ name: { schema, name } }: KeptTable): string {
  return `SELECT 1 WHERE (SELECT count(*) FROM ${inSchema(schema, NEW_TABLE)}) <> (SELECT count(*) FROM ${inSchema(schema, name)})`;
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
