import {
  columnObject,
  constraintObject,
  constraintsIn,
  type CatalogDetails,
  type CatalogObject,
  type Connection,
  type Routine,
  type WrittenConstraint,
} from '../../../alter';
import type { ColumnText, TableFinder } from '../../../introspection';
import {
  is,
  quoteTable,
  textOf,
  tokenize,
  type DatabaseColumn,
  type DatabaseTable,
  type TableName,
} from '../../../relational';
import { hasWord, namesOf } from '../../../util/text';
import { INDEX_KEYWORDS, splitDefinition } from '../introspect/definitions';
import { mysql } from '../schema/dialect';
import { LEXICON } from '../schema/types';

const { quote } = mysql;
const text = (value: string): string => mysql.literal('string', value);

export async function readCatalog(
  connection: Connection,
  tables: readonly DatabaseTable[],
  all: TableFinder,
): Promise<CatalogDetails> {
  const objects: CatalogObject[] = [];
  for (const table of tables.filter(({ kind }) => kind === 'table')) {
    objects.push(...objectsOfTable(table, await showCreateTable(connection, table)));
  }
  const { defaultSchema } = all.schema;
  for (const schema of new Set([undefined, ...tables.map((table) => table.schema)])) {
    const place = text(schema ?? defaultSchema!);
    objects.push(
      ...(await readViews(connection, schema, place, tables, all)),
      ...(await readTriggers(connection, schema, place, tables)),
    );
  }
  return { objects, settings: await readSettings(connection, all) };
}

export async function showCreateTable(connection: Connection, table: TableName): Promise<string> {
  const [row] = await connection.query(`SHOW CREATE TABLE ${quoteTable(table, quote)}`);
  // The next key changes with each insert.
  return String(Object.values(row!)[1]).replace(/ AUTO_INCREMENT=\d+/, '');
}

/** Besides `version` and `generatesKeys`, it has the collation of a new table, and that of each table by its `idOf`. */
async function readSettings(connection: Connection, all: TableFinder): Promise<Record<string, string>> {
  const [server] = await connection.query(
    `SELECT VERSION() AS version, default_collate_name AS newCollation FROM information_schema.character_sets WHERE character_set_name = 'utf8mb4'`,
  );
  const [keys] = await connection.query("SHOW VARIABLES LIKE 'sql_generate_invisible_primary_key'");
  const schemas = new Set([
    all.schema.defaultSchema!,
    ...all.schema.tables.flatMap(({ schema }) => schema ?? []),
  ]);
  const tables = await connection.query(
    `SELECT table_schema AS place, table_name AS name, table_collation AS collation FROM information_schema.tables
     WHERE table_schema IN (${[...schemas].map(text).join(', ')})`,
  );
  const collations = (tables as Record<string, string>[]).map(
    ({ place, name, collation }) => [all.idOf({ schema: place, name: name! }), collation!] as const,
  );
  return {
    ...Object.fromEntries(collations),
    ...(server as Record<string, string>),
    generatesKeys: (keys?.Value as string | undefined) ?? 'OFF',
  };
}

function objectsOfTable(table: DatabaseTable, sql: string): CatalogObject[] {
  const definition = splitDefinition(sql);
  const columns = definition.columns.flatMap((column) => {
    const actual = table.columns.find(({ name }) => name === column.name);
    return actual ? ownColumnObject(table, column, actual) : [];
  });
  const constraints = constraintsIn(definition)
    .filter(({ kind }) => kind !== 'unique' && (kind !== 'primary key' || !table.hasGeneratedKey))
    .flatMap((constraint) => ownConstraintObject(table, constraint));
  const indexes = definition.constraints
    .filter(({ keyword }) => INDEX_KEYWORDS.includes(keyword) && keyword !== 'period')
    .map((clause) => indexObject(table, clause.sql));
  return [
    { kind: 'table', table, name: '', columns: [], traits: { options: definition.options } },
    ...columns,
    ...constraints,
    ...indexes,
  ];
}

/** Its `definition` is the column's line, with no name. */
function ownColumnObject(
  table: DatabaseTable,
  column: ColumnText,
  { collation }: DatabaseColumn,
): CatalogObject {
  const object = columnObject(table, column);
  // CURRENT_TIMESTAMP must have as many digits as its column.
  const withoutDigits = (sql: string | null | undefined): string | undefined =>
    sql?.replace(/(current_timestamp)\(\d*\)/i, '$1');
  const { default: defaultSql, 'ON UPDATE value': onUpdate } = object.traits;
  return {
    ...object,
    definition: [column.type, ...column.clauses.map(({ sql }) => sql)].join(' '),
    traits: {
      ...object.traits,
      collation,
      default: defaultSql === 'DEFAULT NULL' ? undefined : withoutDigits(defaultSql),
      'ON UPDATE value': withoutDigits(onUpdate),
    },
  };
}

function ownConstraintObject(table: DatabaseTable, constraint: WrittenConstraint): CatalogObject[] {
  const object = constraintObject(table, constraint, LEXICON);
  if (constraint.kind === 'primary key') return [{ ...object, name: 'PRIMARY' }];
  if (constraint.column === undefined) {
    return [{ ...object, hasGeneratedName: /_(ibfk|chk)_\d+$/.test(object.name) }];
  }
  // MariaDB names such a check after its column. The one that only says that a column is JSON is a part of its type.
  const check = table.checks.find(({ partOfColumn }) => partOfColumn === constraint.column);
  return check ? [{ ...object, name: check.name, hasGeneratedName: true }] : [];
}

/** Its `definition` is what follows its name. */
function indexObject(table: DatabaseTable, sql: string): CatalogObject {
  const tokens = tokenize(sql, LEXICON);
  const position = tokens.findIndex(({ kind }) => kind === 'name');
  const [form, definition] = [
    textOf(sql, tokens.slice(0, position)),
    textOf(sql, tokens.slice(position + 1)),
  ];
  const columns = [
    ...new Set(tokens.slice(position + 1).flatMap(({ kind, value }) => (kind === 'name' ? value : []))),
  ];
  // The server makes such an index for a foreign key, and drops it when another index can serve.
  const isImplicit =
    form === 'KEY' &&
    table.foreignKeys.some((each) => definition === `(${each.columns.map(quote).join(',')})`);
  // A column that becomes shorter, or a number, loses its prefix length.
  const traits = { form, definition: definition.replace(/`\(\d+\)/g, '`') };
  return { kind: 'index', table, name: tokens[position]!.value, columns, definition, traits, isImplicit };
}

function namesAny(sql: string, tables: readonly TableName[]): boolean {
  return tables.some(({ name }) => hasWord(sql, name));
}

/** The views that name one of the tables. Their `definition` is a whole statement. */
async function readViews(
  connection: Connection,
  schema: string | undefined,
  place: string,
  tables: readonly TableName[],
  all: TableFinder,
): Promise<CatalogObject[]> {
  const rows = await connection.query(
    `SELECT table_name AS name, view_definition AS body, definer AS definer, security_type AS security, check_option AS checking
     FROM information_schema.views WHERE table_schema = ${place} ORDER BY 1`,
  );
  const views: CatalogObject[] = [];
  for (const { name, body, definer, security, checking } of rows as Record<string, string>[]) {
    const table = { schema, name: name! };
    const columns = namesOf(all.find(table)?.columns ?? []);
    // A view that is broken already is left alone.
    if (!namesAny(body!, tables) || columns.length === 0) continue;
    const [created] = await connection.query(`SHOW CREATE VIEW ${quoteTable(table, quote)}`);
    const definition = created!['Create View'] as string;
    const traits = {
      definer,
      security,
      'check option': checking,
      algorithm: /ALGORITHM=(\w+)/.exec(definition)?.[1],
      columns: columns.join(', '),
    };
    views.push({ kind: 'view', table, name: '', columns: [], definition, traits });
  }
  return views;
}

/** In the order in which they fire. Their `definition` is their body. */
async function readTriggers(
  connection: Connection,
  schema: string | undefined,
  place: string,
  tables: readonly TableName[],
): Promise<CatalogObject[]> {
  const rows = (await connection.query(
    `SELECT trigger_name AS name, action_statement AS body, definer AS definer, action_timing AS timing, event_manipulation AS event,
       event_object_table AS owner, action_order AS position, sql_mode AS mode, collation_connection AS collation
     FROM information_schema.triggers WHERE trigger_schema = ${place} ORDER BY action_order`,
  )) as Record<string, string>[];
  const owners = new Set(
    rows.filter(({ owner, body }) => namesAny(`${owner} ${body}`, tables)).map(({ owner }) => owner),
  );
  const triggers: CatalogObject[] = [];
  for (const { name, owner, definer, timing, event, position, mode, collation } of rows.filter((row) =>
    owners.has(row.owner),
  )) {
    // The catalog's own copy of the body has lost the escapes in its strings.
    const [created] = await connection.query(
      `SHOW CREATE TRIGGER ${quoteTable({ schema, name: name! }, quote)}`,
    );
    triggers.push({
      kind: 'trigger',
      table: { schema, name: owner! },
      name: name!,
      columns: [],
      definition: bodyOfTrigger(created!['SQL Original Statement'] as string),
      traits: {
        definer,
        timing,
        events: event!.toLowerCase(),
        order: String(position),
        'SQL mode': mode,
        collation,
      },
    });
  }
  return triggers;
}

function bodyOfTrigger(statement: string): string {
  const tokens = tokenize(statement, LEXICON);
  const start = tokens.findIndex((token, at) => is(token, 'row') && is(tokens[at - 1], 'each')) + 1;
  return statement.slice(tokens[is(tokens[start], 'follows', 'precedes') ? start + 2 : start]!.start);
}

export async function readRoutines(connection: Connection): Promise<Routine[]> {
  const rows = await connection.query(
    `SELECT CONCAT('the ', LOWER(routine_type), ' ', routine_name) AS title, routine_definition AS body FROM information_schema.routines WHERE routine_schema = DATABASE()
     UNION ALL SELECT CONCAT('the event ', event_name), event_definition FROM information_schema.events WHERE event_schema = DATABASE()`,
  );
  return (rows as Record<string, string | null>[]).map(({ title, body }) => ({
    title: title!,
    body: body ?? '',
    triggeredBy: [],
  }));
}
