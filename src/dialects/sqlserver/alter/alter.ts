import {
  convert,
  inPlaceActions,
  isSameDefinition,
  rewritesValues,
  routeOf,
  type AlterDialect,
  type ColumnStep,
  type InPlaceDdl,
  type KeptTable,
} from '../../../alter';
import { DdlWriter, quoteList, quoteTable, type MappedColumn, type TableName } from '../../../relational';
import { sqlserver, text } from '../schema/dialect';
import { sqlserverConversions } from './conversions';

const { quote } = sqlserver;
const writer = new DdlWriter(sqlserver);
const nameOf = (table: TableName): string => quoteTable(table, quote);
const alterTable = (table: TableName, clause: string): string => `ALTER TABLE ${nameOf(table)} ${clause}`;

function rename(path: string, to: string, kind: string): string {
  return `EXEC sp_rename ${text(path)}, ${text(to)}, '${kind}'`;
}

function renameTable(from: TableName, to: TableName): string[] {
  if (from.schema === to.schema) return [rename(nameOf(from), to.name, 'OBJECT')];
  const schema = to.schema === undefined ? 'QUOTENAME(SCHEMA_NAME())' : text(quote(to.schema));
  return [
    `DECLARE @move nvarchar(max) = N'ALTER SCHEMA ' + ${schema} + ${text(` TRANSFER ${nameOf(from)}`)};\nEXEC(@move)`,
    ...(from.name === to.name ? [] : renameTable({ schema: to.schema, name: from.name }, to)),
  ];
}

function renameColumn(table: TableName, from: string, to: string): string {
  return rename(`${nameOf(table)}.${quote(from)}`, to, 'COLUMN');
}

/** A default is a constraint with a name that the server chose. */
function dropDefault(table: TableName, { name, defaultSql }: MappedColumn): string[] {
  if (defaultSql === undefined) return [];
  const id = `OBJECT_ID(${text(nameOf(table))})`;
  const constraint = `SELECT QUOTENAME(name) FROM sys.default_constraints WHERE parent_object_id = ${id} AND parent_column_id = COLUMNPROPERTY(${id}, ${text(name)}, 'ColumnId')`;
  return [
    `DECLARE @drop nvarchar(max) = ${text(alterTable(table, 'DROP CONSTRAINT '))} + (${constraint});\nEXEC(@drop)`,
  ];
}

function alterColumn(table: TableName, { name, storeType, isNullable }: MappedColumn): string {
  return alterTable(table, `ALTER COLUMN ${quote(name)} ${storeType} ${isNullable ? 'NULL' : 'NOT NULL'}`);
}

/** For the changes that `ALTER COLUMN` cannot make. */
function replaceColumn(table: TableName, to: MappedColumn, value: string): string[] {
  return [
    alterTable(table, `ADD [relata_replacement] ${to.storeType}`),
    `UPDATE ${nameOf(table)} SET [relata_replacement] = ${value}`,
    alterTable(table, `DROP COLUMN ${quote(to.name)}`),
    renameColumn(table, 'relata_replacement', to.name),
    alterColumn(table, to),
  ];
}

function changeType(table: TableName, { from, to }: Omit<ColumnStep, 'column'>): string[] {
  const route = routeOf(from, to);
  const value = convert(sqlserverConversions, quote(to.name), from, to);
  if (route === 'impossible' || (route === 'text' && [from.type, to.type].includes('binary'))) {
    return replaceColumn(table, to, value);
  }
  if (route === 'direct') {
    return from.storeType === to.storeType && from.isNullable === to.isNullable
      ? []
      : [alterColumn(table, to)];
  }
  // As text, a float would keep only six digits.
  if (from.type === 'float') return replaceColumn(table, to, value);
  return [
    alterColumn(table, { ...from, storeType: 'nvarchar(max)' }),
    `UPDATE ${nameOf(table)} SET ${quote(to.name)} = ${value}`,
    alterColumn(table, to),
  ];
}

function alterColumns(table: KeptTable, steps: readonly ColumnStep[]): string[] {
  const { name } = table;
  return steps.flatMap(({ from, to }) => {
    if (to.isIdentity && !from.isIdentity) return makeIdentity(table);
    const losesIdentity = from.isIdentity && !to.isIdentity;
    return [
      ...dropDefault(name, from),
      ...(losesIdentity
        ? replaceColumn(name, to, convert(sqlserverConversions, quote(to.name), from, to))
        : changeType(name, { from, to })),
      ...(to.defaultSql === undefined
        ? []
        : [alterTable(name, `ADD DEFAULT (${to.defaultSql}) FOR ${quote(to.name)}`)]),
    ];
  });
}

/** No column can become an identity, so the rows move to a new table. By now it has no rule but its primary key. */
function makeIdentity({ name, to }: KeptTable): string[] {
  const aside = { schema: name.schema, name: 'relata_replaced' };
  const id = `OBJECT_ID(${text(nameOf(name))})`;
  const columns = quoteList(
    to.columns.filter(({ computedSql }) => computedSql === undefined).map((column) => column.name),
    quote,
  );
  const unmapped =
    `SELECT name FROM sys.triggers WHERE parent_id = ${id} UNION ALL SELECT name FROM sys.indexes WHERE object_id = ${id} AND type > 0 AND is_primary_key = 0 ` +
    `UNION ALL SELECT name FROM sys.columns WHERE object_id = ${id} AND name NOT IN (${to.columns.map((column) => text(column.name)).join(', ')})`;
  return [
    ...sqlserverAlter.script.refuseRows(unmapped, `Unmapped index, trigger or column on ${name.name}`),
    ...(to.primaryKey ? [alterTable(name, `DROP CONSTRAINT ${quote(to.primaryKey.name)}`)] : []),
    ...renameTable(name, aside),
    writer.createTable({ ...to, uniqueConstraints: [], checks: [] }, []),
    sqlserver.allowIdentityInsert!(
      `INSERT INTO ${nameOf(name)} (${columns}) SELECT ${columns} FROM ${nameOf(aside)}`,
      name,
    ),
    `DROP TABLE ${nameOf(aside)}`,
  ];
}

const ddl: InPlaceDdl = {
  renameTable,
  renameColumn,
  // Without WITH VALUES, a column that allows null does not get its default in the existing rows.
  addColumns: (table, definitions) =>
    alterTable(
      table,
      `ADD ${definitions.map((each) => (/ DEFAULT \(.*\)$/s.test(each) ? `${each} WITH VALUES` : each)).join(', ')}`,
    ),
  dropColumns: (table, columns) => [
    ...columns.flatMap((column) => dropDefault(table, column)),
    alterTable(
      table,
      `DROP COLUMN ${quoteList(
        columns.map(({ name }) => name),
        quote,
      )}`,
    ),
  ],
  alterColumns,
  stopComputing: (table, column) => replaceColumn(table, column, quote(column.name)),
  drop: (table, { kind, name }) =>
    kind === 'index'
      ? `DROP INDEX ${quote(name)} ON ${nameOf(table)}`
      : alterTable(table, `DROP CONSTRAINT ${quote(name)}`),
  rename: (table, { kind, name }, to) =>
    kind === 'index'
      ? rename(`${nameOf(table)}.${quote(name)}`, to, 'INDEX')
      : rename(nameOf({ schema: table.schema, name }), to, 'OBJECT'),
  isInTheWay: ({ from, to }, _, { columns }) =>
    !isSameDefinition({ ...from!, defaultSql: to.defaultSql }, to) ||
    rewritesValues(sqlserverConversions, from!, to) ||
    columns.some((column) => column.to.isIdentity && !column.from?.isIdentity),
};

export const sqlserverAlter: AlterDialect = {
  dialect: sqlserver,
  conversions: sqlserverConversions,
  lexicon: { hasBracketNames: true },
  actions: (change, target) => inPlaceActions(change, target, sqlserverAlter, ddl),
  numberRows: (table, column, order) =>
    `UPDATE numbered SET ${column} = n FROM (SELECT ${column}, ROW_NUMBER() OVER (ORDER BY ${order.join(', ') || '(SELECT NULL)'}) AS n FROM ${table}) AS numbered`,
  randomUuid: 'NEWID()',
  firstValue: (value, rest) => `(SELECT TOP (1) ${value} ${rest})`,
  script: {
    advice: 'sqlcmd -b -I -i FILE',
    // A statement cannot use a column that was added in its own batch.
    terminator: ';\nGO',
    start: ['SET XACT_ABORT ON'],
    begin: ['BEGIN TRANSACTION', "EXEC sp_getapplock 'relata_migrations', 'Exclusive', 'Transaction', -1"],
    commit: ['COMMIT'],
    end: [],
    refuseRows: (query, message) => [
      `IF EXISTS (${query}) THROW 50000, ${text(message.replaceAll('%', '%%'))}, 1`,
    ],
    ifMissing: (createTable, table) => `IF OBJECT_ID(${text(nameOf(table))}) IS NULL ${createTable}`,
  },
};
