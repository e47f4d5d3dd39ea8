import {
  convert,
  createIfNotExists,
  inPlaceActions,
  refuseRowsWithCheck,
  rewritesValues,
  type Action,
  type AlterDialect,
  type ColumnStep,
  type InPlaceDdl,
  type KeptTable,
} from '../../../alter';
import { quoteTable, type TableName } from '../../../relational';
import { postgres, text } from '../schema/dialect';
import { postgresConversions } from './conversions';
import { aroundDependents } from './dependents';
import { lockSql, postgresRunner, SETTINGS } from './run';

const { quote } = postgres;
const nameOf = (table: TableName): string => quoteTable(table, quote);

function renameTable(from: TableName, to: TableName): string[] {
  if (from.schema === to.schema) return [`ALTER TABLE ${nameOf(from)} RENAME TO ${quote(to.name)}`];
  const move = `ALTER TABLE ${nameOf(from)} SET SCHEMA `;
  const moveToDefault = `BEGIN EXECUTE ${text(move)} || quote_ident(current_schema()); END`;
  return [
    to.schema === undefined ? `DO ${text(moveToDefault)}` : move + quote(to.schema),
    ...(from.name === to.name ? [] : renameTable({ schema: to.schema, name: from.name }, to)),
  ];
}

function skipUsedKeys(table: TableName, column: string): string {
  const sequence = `pg_get_serial_sequence(${text(nameOf(table))}, ${text(column)})`;
  const used = `greatest(max(${quote(column)}) + 1, nextval(${sequence}))`;
  return `SELECT setval(${sequence}, ${used}, false) FROM ${nameOf(table)}`;
}

function isRetyped({ from, to }: ColumnStep): boolean {
  return from.storeType !== to.storeType || rewritesValues(postgresConversions, from, to);
}

function alterColumns({ name }: KeptTable, steps: readonly ColumnStep[]): (string | Action)[] {
  const alter = (clausesOf: (step: ColumnStep) => (string | false)[]): string[] => {
    const clauses = steps.flatMap((step) =>
      clausesOf(step).flatMap((clause) => (clause ? `ALTER COLUMN ${quote(step.to.name)} ${clause}` : [])),
    );
    return clauses.length > 0 ? [`ALTER TABLE ${nameOf(name)} ${clauses.join(', ')}`] : [];
  };
  const hasNewDefault = (step: ColumnStep): boolean =>
    isRetyped(step) || step.from.defaultSql !== step.to.defaultSql;
  const retyped = steps.filter(isRetyped).map(({ to }) => to.name);
  return [
    // The old default may not cast to the new type. A serial column has a default in place of an identity.
    ...alter(({ from, to }) => [from.isIdentity && !to.isIdentity && 'DROP IDENTITY IF EXISTS']),
    ...alter((step) => [
      ((hasNewDefault(step) && step.from.defaultSql !== undefined) ||
        (step.from.isIdentity && !step.to.isIdentity)) &&
        'DROP DEFAULT',
    ]),
    ...alter((step) => [isRetyped(step) && typeClause(step)]).map((sql) =>
      aroundDependents(name, retyped, sql),
    ),
    ...alter((step) => [
      hasNewDefault(step) && step.to.defaultSql !== undefined && `SET DEFAULT (${step.to.defaultSql})`,
      step.from.isNullable !== step.to.isNullable && `${step.to.isNullable ? 'DROP' : 'SET'} NOT NULL`,
    ]),
    ...alter(({ from, to }) => [to.isIdentity && !from.isIdentity && `ADD ${postgres.identity}`]),
    ...steps
      .filter(({ from, to }) => to.isIdentity && !from.isIdentity)
      .map(({ to }) => skipUsedKeys(name, to.name)),
  ];
}

function typeClause({ from, to, live }: ColumnStep): string {
  const column = quote(to.name);
  const keepsCollation =
    from.type === 'string' && to.type === 'string' && !to.hasCustomType && live?.collationSql;
  const type = `TYPE ${to.storeType}${keepsCollation ? ` ${keepsCollation}` : ''}`;
  // With no USING, a wider varchar does not rewrite the table.
  if (!rewritesValues(postgresConversions, from, to) && !from.hasCustomType && !to.hasCustomType) return type;
  const value = convert(postgresConversions, column, from, to);
  const asText =
    from.type === 'string' && value === column && !from.isArray ? `CAST(${column} AS text)` : value;
  return `${type} USING ${postgresConversions.typed(asText, to)}`;
}

const ddl: InPlaceDdl = {
  renameTable,
  renameColumn: (table, from, to) =>
    `ALTER TABLE ${nameOf(table)} RENAME COLUMN ${quote(from)} TO ${quote(to)}`,
  addColumns: (table, definitions) =>
    `ALTER TABLE ${nameOf(table)} ${definitions.map((each) => `ADD COLUMN ${each}`).join(', ')}`,
  dropColumns: (table, columns) => [
    `ALTER TABLE ${nameOf(table)} ${columns.map(({ name }) => `DROP COLUMN ${quote(name)}`).join(', ')}`,
  ],
  alterColumns,
  stopComputing: (table, { name }) => [
    `ALTER TABLE ${nameOf(table)} ALTER COLUMN ${quote(name)} DROP EXPRESSION`,
  ],
  drop: (table, { kind, name }) =>
    kind === 'index'
      ? `DROP INDEX ${nameOf({ schema: table.schema, name })}`
      : `ALTER TABLE ${nameOf(table)} DROP CONSTRAINT ${quote(name)}`,
  renamedRules: ['primary key', 'unique', 'index', 'foreign key', 'check'],
  rename: (table, { kind, name }, to) =>
    kind === 'index'
      ? `ALTER INDEX ${nameOf({ schema: table.schema, name })} RENAME TO ${quote(to)}`
      : `ALTER TABLE ${nameOf(table)} RENAME CONSTRAINT ${quote(name)} TO ${quote(to)}`,
  sharesRuleNames: true,
};

export const postgresAlter: AlterDialect = {
  dialect: postgres,
  conversions: postgresConversions,
  actions: (change, live) => inPlaceActions(change, live, postgresAlter, ddl),
  numberRows(table, column, order) {
    const numbers = `SELECT ctid AS place, row_number() OVER (${order.length > 0 ? `ORDER BY ${order.join(', ')}` : ''}) AS n FROM ${table}`;
    return `UPDATE ${table} SET ${column} = numbered.n FROM (${numbers}) AS numbered WHERE numbered.place = ${table}.ctid`;
  },
  alwaysEnforcesForeignKeys: true,
  randomUuid: 'gen_random_uuid()',
  skipUsedKeys: ({ table, name }) => skipUsedKeys(table, name),
  firstValue: (value, rest) => `(SELECT ${value} ${rest} LIMIT 1)`,
  script: {
    advice: 'psql -v ON_ERROR_STOP=1 -f FILE',
    terminator: ';',
    start: [],
    begin: ['BEGIN', `SELECT ${lockSql('pg_advisory_xact_lock', undefined)}`, ...SETTINGS],
    commit: ['COMMIT'],
    end: [],
    refuseRows: (query, message) => refuseRowsWithCheck(postgres, query, message),
    ifMissing: createIfNotExists,
  },
  runner: postgresRunner,
};
