import {
  convert,
  createIfNotExists,
  inPlaceActions,
  isInteger,
  keepsCollation,
  rangeOfType,
  refuseRowsWithCheck,
  rewritesValues,
  type Action,
  type AlterDialect,
  type ColumnStep,
  type InPlaceDdl,
  type KeptTable,
  type LiveSchema,
} from '../../../alter';
import { integerRange, quoteTable, type MappedColumn, type TableName } from '../../../relational';
import { postgres, text } from '../schema/dialect';
import { LEXICON, parseType } from '../schema/types';
import { allowNewValues } from './allowed-values';
import { postgresConversions } from './conversions';
import { aroundDependents } from './dependents';
import { CHECK_AT_ONCE } from './row-access';
import { lockSql, postgresRunner, SETTINGS } from './run';
import { lockStatements, modesOf } from './table-locks';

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

function alterColumns(
  { name }: KeptTable,
  steps: readonly ColumnStep[],
  live: LiveSchema | undefined,
): string[] {
  const alter = (clausesOf: (step: ColumnStep) => (string | false)[]): string[] => {
    const clauses = steps.flatMap((step) =>
      clausesOf(step).flatMap((clause) => (clause ? `ALTER COLUMN ${quote(step.to.name)} ${clause}` : [])),
    );
    return clauses.length > 0 ? [`ALTER TABLE ${nameOf(name)} ${clauses.join(', ')}`] : [];
  };
  const hasNewDefault = (step: ColumnStep): boolean =>
    isRetyped(step) || step.from.defaultSql !== step.to.defaultSql;
  return [
    // The old default may not cast to the new type. A serial column has a default in place of an identity.
    ...alter(({ from, to }) => [from.isIdentity && !to.isIdentity && 'DROP IDENTITY IF EXISTS']),
    ...alter((step) => [
      ((hasNewDefault(step) && step.from.defaultSql !== undefined) ||
        (step.from.isIdentity && !step.to.isIdentity)) &&
        'DROP DEFAULT',
    ]),
    ...alter((step) => [isRetyped(step) && typeClause(step, live)]),
    ...steps.filter(widensKey).map(({ to }) => widenSequence(name, to)),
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

function typeClause({ column: { from: old }, from, to }: ColumnStep, live: LiveSchema | undefined): string {
  const column = quote(to.name);
  const collation = keepsCollation(from, to) && old && live?.columnOf(old)?.collationSql;
  const type = `TYPE ${to.storeType}${collation ? ` ${collation}` : ''}`;
  const isRewritten = rewritesValues(postgresConversions, from, to);
  // With no USING, a wider varchar does not rewrite the table.
  const isSameFamily =
    parseType(from.storeType).family === parseType(to.storeType).family && to.sqlType.kind !== 'other';
  if (!isRewritten && (isSameFamily || (!from.hasCustomType && !to.hasCustomType))) return type;
  const value = convert(postgresConversions, column, from, to);
  const asText =
    from.type === 'string' && !isRewritten && !from.isArray
      ? postgresConversions.toText(column, from)
      : value;
  return `${type} USING ${postgresConversions.typed(asText, to)}`;
}

function widensKey({ from, to }: ColumnStep): boolean {
  return (
    isInteger(from) &&
    isInteger(to) &&
    rangeOfType(to).max > rangeOfType(from).max &&
    (to.isIdentity || to.defaultSql?.includes('nextval') === true)
  );
}

/** An identity's sequence follows its column's type, but that of a `serial` column does not. */
function widenSequence(table: TableName, { name, sqlType }: MappedColumn): string {
  const sequences = `SELECT s.seqrelid::regclass FROM pg_attribute AS a
    JOIN pg_attrdef AS f ON f.adrelid = a.attrelid AND f.adnum = a.attnum
    JOIN pg_depend AS d ON d.classid = 'pg_attrdef'::regclass AND d.objid = f.oid
    JOIN pg_sequence AS s ON s.seqrelid = d.refobjid AND s.seqtypid <> 'bigint'::regtype
    WHERE a.attrelid = ${text(nameOf(table))}::regclass AND a.attname = ${text(name)}`;
  const type = sqlType.range!.max > integerRange(32).max ? 'bigint' : 'integer';
  const widen = `EXECUTE format('ALTER SEQUENCE %s AS ${type}', found_sequence)`;
  return `DO ${text(`DECLARE found_sequence regclass; BEGIN FOR found_sequence IN ${sequences} LOOP ${widen}; END LOOP; END`)}`;
}

function aroundAltering(
  steps: ReadonlyMap<KeptTable, readonly ColumnStep[]>,
  statements: readonly string[],
): Action[] {
  const retyped = [...steps].flatMap(([{ name }, each]) =>
    each.filter(isRetyped).map(({ to }) => ({ table: name, column: to.name })),
  );
  return retyped.length > 0 ? [aroundDependents(retyped, statements)] : statements.map((sql) => ({ sql }));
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
  aroundAltering,
  stopComputing: (table, { name }) => [
    `ALTER TABLE ${nameOf(table)} ALTER COLUMN ${quote(name)} DROP EXPRESSION`,
  ],
  drop: (table, { kind, name }) =>
    kind === 'index'
      ? `DROP INDEX ${nameOf({ schema: table.schema, name })}`
      : `ALTER TABLE ${nameOf(table)} DROP CONSTRAINT ${quote(name)}`,
  rename: (table, { kind, name }, to) =>
    kind === 'index'
      ? `ALTER INDEX ${nameOf({ schema: table.schema, name })} RENAME TO ${quote(to)}`
      : `ALTER TABLE ${nameOf(table)} RENAME CONSTRAINT ${quote(name)} TO ${quote(to)}`,
};

export const postgresAlter: AlterDialect = {
  dialect: postgres,
  conversions: postgresConversions,
  lexicon: LEXICON,
  actions: (change, target) => [
    ...allowNewValues(change, target.live),
    ...inPlaceActions(change, target, postgresAlter, ddl),
  ],
  numberRows(table, _, order, set) {
    const numbers = `SELECT ctid AS place, row_number() OVER (${order.length > 0 ? `ORDER BY ${order.join(', ')}` : ''}) AS n FROM ${table}`;
    return `UPDATE ${table} SET ${set('numbered.n')} FROM (${numbers}) AS numbered WHERE numbered.place = ${table}.ctid`;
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
    // A script cannot lift row-level security. With this setting, it fails where a policy would hide rows.
    lock: (tables) => [...lockStatements(modesOf(tables)), 'SET LOCAL row_security = off', CHECK_AT_ONCE],
    refuseRows: (query, message) => refuseRowsWithCheck(postgres, query, message),
    ifMissing: createIfNotExists,
  },
  runner: postgresRunner,
};
