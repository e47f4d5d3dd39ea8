import type { RunQuery } from '../../../connection';
import { rowsBy, type Integer } from '../../../introspection';
import { textOfHex } from '../../../values/bytes';
import { COLUMN_FIELDS, stringLiteral, type ColumnRow } from '../schema/catalog-columns';
import { mysql } from '../schema/dialect';
import { serverOf, type MysqlServer } from '../schema/server';
import { parseForeignKeyRules, type ForeignKeyRules } from './definitions';

// The queries that describe a database. Joins between these catalog tables are slow, so each is read by itself.

const { quote } = mysql;

export interface Settings {
  name: string | null;
  version: string;
  ignores_case: Integer;
}

export const SETTINGS =
  'SELECT DATABASE() AS name, VERSION() AS version, @@lower_case_table_names AS ignores_case';

export interface TableRow {
  name: string;
  type: string;
  engine: string | null;
  collation: string | null;
  options: string | null;
  comment: string | null;
}

export interface IndexPartRow {
  owner: string;
  index_name: string;
  non_unique: Integer;
  name: string | null;
  prefix: Integer | null;
  expression: string | null;
  direction: string | null;
  method: string;
}

export interface ForeignKeyPartRow {
  owner: string;
  constraint_name: string;
  name: string;
  principal_schema: string;
  principal: string;
  target: string;
}

export interface RuleRow extends ForeignKeyRules {
  owner: string;
}

export interface CheckRow {
  owner: string;
  name: string;
  expression: string;
  /** Only MariaDB has it, from 10.5.10. */
  LEVEL?: 'Column' | 'Table';
}

export interface TriggerRow {
  owner: string;
  name: string;
  insert_code: string | null;
}

export interface Catalog {
  readonly server: MysqlServer;
  readonly tables: readonly TableRow[];
  /** The default collation of each character set. */
  readonly collations: ReadonlyMap<string, string>;
  columnsOf(table: string): ColumnRow[];
  indexPartsOf(table: string): IndexPartRow[];
  foreignKeyPartsOf(table: string): ForeignKeyPartRow[];
  rulesOf(table: string): RuleRow[];
  checksOf(table: string): CheckRow[];
  triggersOf(table: string): TriggerRow[];
}

export async function readCatalog(run: RunQuery, schema: string, { version }: Settings): Promise<Catalog> {
  const server = serverOf(version);
  const byOwner = async <Row extends { owner: string }>(sql: string): Promise<(table: string) => Row[]> =>
    rowsBy(await run<Row>(sql, [schema]), ({ owner }) => owner);
  const charsets = await run<{ name: string; collation: string }>(
    'SELECT character_set_name AS name, default_collate_name AS collation FROM information_schema.character_sets',
  );
  return {
    server,
    collations: new Map(charsets.map(({ name, collation }) => [name, collation])),
    tables: await run(
      `SELECT table_name AS name, table_type AS type, engine AS engine, table_collation AS collation,
         create_options AS options, table_comment AS comment
       FROM information_schema.tables WHERE table_schema = ? AND table_type NOT IN ('SEQUENCE', 'TEMPORARY')`,
      [schema],
    ),
    columnsOf: rowsBy(await readColumns(run, schema, server), ({ owner }) => owner),
    indexPartsOf: await byOwner(
      `SELECT table_name AS owner, index_name AS index_name, non_unique AS non_unique, column_name AS name,
         sub_part AS prefix, ${server.hasExpressionIndexes ? 'expression' : 'NULL'} AS expression, collation AS direction, index_type AS method
       FROM information_schema.statistics WHERE table_schema = ? ORDER BY seq_in_index`,
    ),
    ...(await readForeignKeys(run, schema, server)),
    checksOf: await byOwner(server.checksQuery),
    triggersOf: await byOwner(
      `SELECT event_object_table AS owner, trigger_name AS name,
         IF(action_timing = 'BEFORE' AND event_manipulation = 'INSERT', action_statement, NULL) AS insert_code
       FROM information_schema.triggers WHERE event_object_schema = ?`,
    ),
  };
}

async function readColumns(
  run: RunQuery,
  schema: string,
  { quotesDefaults }: MysqlServer,
): Promise<ColumnRow[]> {
  const columns = await run<ColumnRow>(
    `SELECT ${COLUMN_FIELDS}
       FROM information_schema.columns WHERE table_schema = ? ORDER BY ordinal_position`,
    [schema],
  );
  // The catalog has a question mark in place of an emoji. The table itself knows the real default.
  const isConstant = ({ default_sql: sql, extra }: ColumnRow): boolean =>
    quotesDefaults ? /^'([^'\\]|''|\\.)*'$/s.test(sql!) : !extra.includes('DEFAULT_GENERATED');
  const doubtful = columns.filter(
    (row) => row.charset === 'utf8mb4' && row.default_sql?.includes('?') && isConstant(row),
  );
  if (doubtful.length === 0) return columns;
  const selects = doubtful.map(
    ({ owner, name }, position) =>
      `(SELECT ${position} AS place, HEX(DEFAULT(t.${quote(name)})) AS digits
       FROM (SELECT 1) AS one LEFT JOIN ${quote(schema)}.${quote(owner)} AS t ON TRUE LIMIT 1)`,
  );
  // This gives nothing for a NOT NULL column of an empty table, or to a user who may not read the table.
  const found = await run<{ place: Integer; digits: string | null }>(selects.join(' UNION ALL ')).catch(
    () => [],
  );
  for (const { place, digits } of found) {
    const text = digits && textOfHex(digits);
    if (text) doubtful[Number(place)]!.default_sql = quotesDefaults ? stringLiteral(text) : text;
  }
  return columns;
}

async function readForeignKeys(
  run: RunQuery,
  schema: string,
  server: MysqlServer,
): Promise<Pick<Catalog, 'foreignKeyPartsOf' | 'rulesOf'>> {
  const parts = await run<ForeignKeyPartRow>(
    `SELECT table_name AS owner, constraint_name AS constraint_name, column_name AS name,
       referenced_table_schema AS principal_schema, referenced_table_name AS principal, referenced_column_name AS target
     FROM information_schema.key_column_usage WHERE table_schema = ? AND referenced_table_name IS NOT NULL
     ORDER BY ordinal_position`,
    [schema],
  );
  const rules = await run<RuleRow>(
    `SELECT table_name AS owner, constraint_name AS name, delete_rule AS on_delete, update_rule AS on_update
     FROM information_schema.referential_constraints WHERE constraint_schema = ?`,
    [schema],
  );
  // MariaDB hides the rules from a user who may only SELECT. That user has to ask for each table's definition.
  const withRules = new Set(rules.map(({ owner }) => owner));
  for (const owner of new Set(parts.map((part) => part.owner).filter((table) => !withRules.has(table)))) {
    const [definition] = await run<{ 'Create Table': string }>(
      `SHOW CREATE TABLE ${quote(schema)}.${quote(owner)}`,
    );
    rules.push(
      ...parseForeignKeyRules(definition!['Create Table'], server).map((rule) => ({ ...rule, owner })),
    );
  }
  return {
    foreignKeyPartsOf: rowsBy(parts, ({ owner }) => owner),
    rulesOf: rowsBy(rules, ({ owner }) => owner),
  };
}
