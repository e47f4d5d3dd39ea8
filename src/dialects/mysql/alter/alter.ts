import {
  convert,
  createIfNotExists,
  inPlaceActions,
  isKept,
  isSameDefinition,
  refuseRowsWithCheck,
  rewritesValues,
  routeOf,
  type Action,
  type AlterDialect,
  type AlterStatement,
  type ColumnStep,
  type InPlaceDdl,
  type KeptTable,
  type LiveRule,
  type SchemaChange,
} from '../../../alter';
import type { TableFinder } from '../../../introspection';
import {
  DdlWriter,
  delimited,
  quoteTable,
  tableId,
  type MappedColumn,
  type TableName,
} from '../../../relational';
import type { ScalarType } from '../../../values/scalar-type';
import { mysql } from '../schema/dialect';
import { mysqlConversions } from './conversions';
import { mysqlRunner, STRICT_SESSION } from './run';

const { quote } = mysql;
const writer = new DdlWriter(mysql);
const alterTable = (table: TableName, clauses: readonly string[]): string =>
  `ALTER TABLE ${quoteTable(table, quote)} ${clauses.join(', ')}`;

/** The types whose text MySQL spells as relata does, and those that it reads from relata's text. */
const PRINTED: readonly ScalarType[] = ['string', 'int', 'bigint', 'float', 'uuid', 'json', 'date', 'binary'];
const PARSED: readonly ScalarType[] = ['int', 'bigint', 'float', 'decimal', 'uuid', 'json', 'time', 'binary'];

/** Whether `MODIFY` alone would not convert the values as the other databases do. */
function needsText({ from, to }: ColumnStep): boolean {
  if (routeOf(from, to) !== 'text' || from.isArray) return false;
  return to.type === 'string'
    ? !PRINTED.includes(from.type)
    : !(from.type === 'string' && PARSED.includes(to.type));
}

function alterColumns({ name }: KeptTable, steps: readonly ColumnStep[]): (string | Action)[] {
  const viaText = steps.filter(needsText);
  const asText = ({ from }: ColumnStep): MappedColumn => ({
    ...from,
    storeType: 'varchar(255)',
    isIdentity: false,
    defaultSql: undefined,
  });
  const updates = viaText.map(
    ({ from, to }) => `${quote(to.name)} = ${convert(mysqlConversions, quote(to.name), from, to)}`,
  );
  const preparation = [
    alterTable(
      name,
      viaText.map((step) => `MODIFY ${writer.columnDefinition(asText(step))}`),
    ),
    { sql: `UPDATE ${quoteTable(name, quote)} SET ${updates.join(', ')}` },
  ];
  const changed = steps.filter((step) => needsText(step) || !isSameDefinition(step.from, step.to));
  return [
    ...(viaText.length > 0 ? preparation : []),
    ...(changed.length > 0 ? [alterTable(name, changed.map(modifyClause))] : []),
  ];
}

/** `MODIFY` drops whatever it does not restate, so it restates what the column has beyond the model. */
function modifyClause({ from, to, live }: ColumnStep): string {
  const isSameKind = !rewritesValues(mysqlConversions, from, to);
  const statesCollation = /\b(character set|charset|collate)\b/i.test(`${from.storeType} ${to.storeType}`);
  const collation =
    isSameKind && to.type === 'string' && !to.isArray && !statesCollation && live?.collationSql;
  const isDefaultUnknown =
    isSameKind && from.defaultSql === undefined && to.defaultSql === undefined && !to.isIdentity;
  const field = {
    ...to,
    storeType: collation ? `${to.storeType} ${collation}` : to.storeType,
    defaultSql: isDefaultUnknown ? live?.defaultSql : to.defaultSql,
  };
  const parts = [
    `MODIFY ${writer.columnDefinition(field)}`,
    isSameKind && live?.onUpdateSql && `ON UPDATE ${live.onUpdateSql}`,
    live?.comment && `COMMENT ${delimited(live.comment.replaceAll('\\', '\\\\'), "'")}`,
  ];
  return parts.filter(Boolean).join(' ');
}

function dropClause({ kind, name }: LiveRule): string {
  if (kind === 'primary key') return 'DROP PRIMARY KEY';
  if (kind === 'foreign key') return `DROP FOREIGN KEY ${quote(name)}`;
  return `DROP ${kind === 'check' ? 'CONSTRAINT' : 'INDEX'} ${quote(name)}`;
}

const ddl: InPlaceDdl = {
  renameTable: (from, to) => [`RENAME TABLE ${quoteTable(from, quote)} TO ${quoteTable(to, quote)}`],
  renameColumn: (table, from, to) => alterTable(table, [`RENAME COLUMN ${quote(from)} TO ${quote(to)}`]),
  addColumns: (table, definitions) =>
    alterTable(
      table,
      definitions.map((each) => `ADD COLUMN ${each}`),
    ),
  dropColumns: (table, columns) => [
    alterTable(
      table,
      columns.map(({ name }) => `DROP COLUMN ${quote(name)}`),
    ),
  ],
  alterColumns,
  stopComputing: (table, column) => [
    alterTable(table, [`MODIFY ${writer.columnDefinition({ ...column, computedSql: undefined })}`]),
  ],
  drop: (table, rule) => alterTable(table, [dropClause(rule)]),
  renamedRules: ['unique', 'index'],
  rename: (table, { name }, to) => alterTable(table, [`RENAME INDEX ${quote(name)} TO ${quote(to)}`]),
  hasUnnamedPrimaryKeys: true,
  needsIndexesThroughout: true,
};

/**
 * MariaDB cannot drop a check that was written on a column, and `MODIFY` loses it with no warning. As a check of the
 * table, it is like any other.
 */
function moveChecksToTable({ from: table }: KeptTable, live: TableFinder): AlterStatement[] {
  const liveTable = live.find(table);
  if (!liveTable) return [];
  const clauses = table.columns.flatMap((field) => {
    const column = live.findColumn(liveTable, field.name);
    const check = column && liveTable.checks.find(({ partOfColumn }) => partOfColumn === column.name);
    if (!check) return [];
    const { storeType, isNullable, defaultSql } = column;
    const asItIs = { ...field, storeType, isNullable, defaultSql };
    return [
      modifyClause({ from: asItIs, to: asItIs, live: column }),
      `ADD CONSTRAINT ${quote(check.name)} CHECK (${check.sql})`,
    ];
  });
  return clauses.length > 0
    ? [{ sql: alterTable(table, clauses), defines: [{ schema: table.schema, name: table.name }] }]
    : [];
}

function actions(change: SchemaChange, live: TableFinder | undefined): Action[] {
  const planned = inPlaceActions(change, live, mysqlAlter, ddl);
  if (!live) return planned;
  const altered = new Set(
    planned.flatMap((action) => (action.kind !== 'procedure' && action.defines) || []).map(tableId),
  );
  const tables = change.tables.filter(isKept).filter(({ from }) => altered.has(tableId(from)));
  return [...tables.flatMap((table) => moveChecksToTable(table, live)), ...planned];
}

export const mysqlAlter: AlterDialect = {
  dialect: mysql,
  conversions: mysqlConversions,
  actions,
  numberRows: (table, column) =>
    `UPDATE ${table} CROSS JOIN (SELECT @relata_row := 0) AS counter SET ${column} = (@relata_row := @relata_row + 1)`,
  randomUuid: 'UUID()',
  firstValue: (value, rest) => `(SELECT ${value} ${rest} LIMIT 1)`,
  // The limit stops the server from merging the copy back into the statement.
  copyOfTable: (table) => `(SELECT * FROM ${table} LIMIT 18446744073709551615)`,
  script: {
    advice: 'mysql DATABASE < FILE',
    terminator: ';',
    start: [STRICT_SESSION],
    begin: [],
    commit: [],
    end: [],
    refuseRows: (query, message) => refuseRowsWithCheck(mysql, query, message, 'DROP TEMPORARY TABLE'),
    ifMissing: createIfNotExists,
  },
  runner: mysqlRunner,
};
