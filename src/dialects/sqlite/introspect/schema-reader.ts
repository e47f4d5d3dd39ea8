import type { RunQuery } from '../../../connection';
import {
  phrases,
  rowsBy,
  sortedByName,
  sortedTables,
  type Integer,
  type SchemaChoice,
} from '../../../introspection';
import {
  delimited,
  is,
  isName,
  tokenize,
  withoutOuterBrackets,
  type Constraint,
  type DatabaseColumn,
  type DatabaseForeignKey,
  type DatabaseIndex,
  type DatabaseSchema,
  type DatabaseTable,
  type ReferentialAction,
} from '../../../relational';
import { groupBy, sameItems } from '../../../util/collections';
import { sqlite } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { parseIndexFilter, parseIndexParts, parseTable, type TableDefinition } from './definitions';

const MAIN = 'main';

interface TableRow {
  name: string;
  type: 'table' | 'view' | 'virtual' | 'shadow';
  ncol: Integer;
  wr: Integer;
  strict: Integer;
}

interface StatementRow {
  type: string;
  name: string;
  owner: string;
  sql: string | null;
}

interface ColumnRow {
  owner: string;
  name: string;
  type: string;
  required: Integer;
  dflt_value: string | null;
  pk: Integer;
  hidden: Integer;
}

interface IndexPartRow {
  owner: string;
  index_name: string;
  is_unique: Integer;
  origin: 'c' | 'u' | 'pk';
  name: string | null;
  is_descending: Integer;
  coll: string;
}

interface ForeignKeyPartRow {
  owner: string;
  id: Integer;
  principal: string;
  source: string;
  target: string | null;
  on_update: ReferentialAction;
  on_delete: ReferentialAction;
}

/** The values of `hidden` in `pragma_table_xinfo`. */
const HIDDEN = { ofVirtualTable: 1, computedOnRead: 2 };

export async function readSchema(run: RunQuery, choice: SchemaChoice): Promise<DatabaseSchema> {
  const attached = await run<{ name: string }>('SELECT name FROM pragma_database_list');
  const wanted = (choice === 'whole database' ? [MAIN] : choice).map((schema) => foldCase(schema ?? MAIN));
  const tables: DatabaseTable[] = [];
  for (const { name } of attached.filter(({ name }) => wanted.includes(foldCase(name)))) {
    const catalog = await readCatalog(run, name);
    for (const row of catalog.tables) tables.push(tableOf(catalog, row));
  }
  return {
    defaultSchema: MAIN,
    searchPath: [],
    ignoresTableCase: true,
    ignoresColumnCase: true,
    tables: sortedTables(tables),
  };
}

/** SQLite ignores the case of ASCII letters only. */
function foldCase(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The functions take a name that has been through `foldCase`. */
interface Catalog {
  readonly schema: string | undefined;
  readonly tables: readonly TableRow[];
  statementsOf(table: string): StatementRow[];
  columnsOf(table: string): ColumnRow[];
  indexPartsOf(table: string): IndexPartRow[];
  foreignKeyPartsOf(table: string): ForeignKeyPartRow[];
}

async function readCatalog(run: RunQuery, schema: string): Promise<Catalog> {
  const inSchema = delimited(schema, "'");
  const isOwn = `t.schema = ${inSchema} AND t.name NOT LIKE 'sqlite!_%' ESCAPE '!'`;
  // A broken view has no columns, and asking for them would fail the whole query.
  const readable = `(SELECT name FROM pragma_table_list AS t WHERE ${isOwn} AND ncol > 0 LIMIT -1) AS t`;
  const byOwner = async <Row extends { owner: string }>(sql: string): Promise<(table: string) => Row[]> =>
    rowsBy(await run<Row>(sql), ({ owner }) => foldCase(owner));
  return {
    schema: schema === MAIN ? undefined : schema,
    tables: await run(`SELECT name, type, ncol, wr, strict FROM pragma_table_list AS t WHERE ${isOwn}`),
    statementsOf: await byOwner(
      `SELECT type, name, tbl_name AS owner, sql FROM ${delimited(schema, '"')}.sqlite_master`,
    ),
    columnsOf: await byOwner(
      `SELECT t.name AS owner, c.name, c.type, c."notnull" AS required, c.dflt_value, c.pk, c.hidden
       FROM ${readable}, pragma_table_xinfo(t.name, ${inSchema}) AS c ORDER BY c.cid`,
    ),
    indexPartsOf: await byOwner(
      `SELECT t.name AS owner, i.name AS index_name, i."unique" AS is_unique, i.origin, p.name, p."desc" AS is_descending, p.coll
       FROM ${readable}, pragma_index_list(t.name, ${inSchema}) AS i, pragma_index_xinfo(i.name, ${inSchema}) AS p
       WHERE p.key ORDER BY p.seqno`,
    ),
    // The foreign key that is written last has the id 0.
    foreignKeyPartsOf: await byOwner(
      `SELECT t.name AS owner, f.id, f."table" AS principal, f."from" AS source, f."to" AS target, f.on_update, f.on_delete
       FROM ${readable}, pragma_foreign_key_list(t.name, ${inSchema}) AS f ORDER BY f.id DESC, f.seq`,
    ),
  };
}

function tableOf(catalog: Catalog, { name, type, ncol, wr, strict }: TableRow): DatabaseTable {
  const id = foldCase(name);
  const statements = catalog.statementsOf(id);
  const isOrdinary = type === 'table' || type === 'shadow';
  const sql = (isOrdinary && statements.find((statement) => statement.type === 'table')?.sql) || '';
  const definition = parseTable(sql);
  const indexParts = catalog.indexPartsOf(id);
  const indexesFrom = (origin: IndexPartRow['origin']): IndexPartRow[][] => [
    ...groupBy(
      indexParts.filter((part) => part.origin === origin),
      (part) => part.index_name,
    ).values(),
  ];
  const key = keyOf(catalog.columnsOf(id));
  // Any primary key needs an index, unless it is the row's own number.
  const rowNumber = isOrdinary && key.length === 1 && indexesFrom('pk').length === 0 ? key[0] : undefined;
  const columns = catalog
    .columnsOf(id)
    .filter(({ hidden }) => Number(hidden) !== HIDDEN.ofVirtualTable)
    .map((row, position) => columnOf(row, position, definition, row.name === rowNumber, isKeyAssigned(sql)));
  return {
    schema: catalog.schema,
    name,
    kind: type === 'view' ? 'view' : 'table',
    columns,
    primaryKey: key.length > 0 ? { name: definition.primaryKeyName, columns: key } : undefined,
    uniqueConstraints: sortedByName(indexesFrom('u').map((parts) => uniqueConstraintOf(parts, definition))),
    indexes: sortedByName(indexesFrom('c').map((parts) => indexOf(parts, statements, columns))),
    foreignKeys: sortedByName(foreignKeysOf(catalog, id, definition)),
    checks: sortedByName(definition.checks),
    triggers: statements.flatMap((statement) => (statement.type === 'trigger' ? statement.name : [])).sort(),
    comment: undefined,
    otherFeatures: phrases(
      type === 'virtual' && 'the module of the virtual table',
      Number(wr) > 0 && 'WITHOUT ROWID',
      Number(strict) > 0 && 'STRICT',
      definition.hasConflictClause && 'an ON CONFLICT clause',
    ),
    isInternal: type === 'shadow',
    whyUnreadable: Number(ncol) > 0 ? undefined : 'it uses a table, a function or a module that is missing',
  };
}

function keyOf(columns: readonly ColumnRow[]): string[] {
  return columns
    .filter(({ pk }) => Number(pk) > 0)
    .sort((a, b) => Number(a.pk) - Number(b.pk))
    .map(({ name }) => name);
}

/** relata writes a primary key in this form only if the application gives its values. */
function isKeyAssigned(sql: string): boolean {
  return /^ {2}CONSTRAINT "pk_.*" PRIMARY KEY \("/im.test(sql);
}

function columnOf(
  row: ColumnRow,
  position: number,
  definition: TableDefinition,
  isRowNumber: boolean,
  isAssigned: boolean,
): DatabaseColumn {
  const { collation, computedSql } = definition.columns[position] ?? {};
  return {
    name: row.name,
    storeType: row.type,
    isNullable: Number(row.required) === 0 && !isRowNumber,
    isIdentity: isRowNumber && (definition.hasAutoincrement || !isAssigned),
    defaultSql: row.dflt_value === null ? undefined : defaultOf(row.dflt_value),
    computedSql,
    isVirtual: Number(row.hidden) === HIDDEN.computedOnRead,
    isRowNumber,
    collation,
    collationSql: collation && sqlite.collate(collation),
  };
}

const KEYWORD_DEFAULTS = ['true', 'false', 'current_time', 'current_date', 'current_timestamp'];

function defaultOf(written: string): string | undefined {
  const sql = withoutOuterBrackets(written, LEXICON);
  const [first, second] = tokenize(sql, LEXICON);
  if (second || !isName(first) || is(first, ...KEYWORD_DEFAULTS) || /^0x/i.test(sql)) return sql;
  // SQLite takes a lone name for a string.
  return is(first, 'null') ? undefined : delimited(first.value, "'");
}

function uniqueConstraintOf(parts: readonly IndexPartRow[], definition: TableDefinition): Constraint {
  const columns = parts.map(({ name }) => name!);
  const written = definition.uniqueConstraints.find((constraint) =>
    sameItems(constraint.columns.map(foldCase), columns.map(foldCase)),
  );
  return { name: written?.name ?? '', columns };
}

function indexOf(
  parts: readonly IndexPartRow[],
  statements: readonly StatementRow[],
  columns: readonly DatabaseColumn[],
): DatabaseIndex {
  const { index_name: name, is_unique: isUnique } = parts[0]!;
  const hasOwnCollation = (part: IndexPartRow): boolean =>
    foldCase(part.coll) !== foldCase(columns.find(({ name }) => name === part.name)?.collation ?? 'binary');
  const sql = statements.find((each) => each.type === 'index' && each.name === name)?.sql ?? '';
  const texts = parseIndexParts(sql);
  return {
    name,
    columns: parts.flatMap((part) => part.name ?? []),
    parts: parts.map((part, position) => ({
      ...(part.name === null || hasOwnCollation(part) ? { sql: texts[position] } : { column: part.name }),
      descending: Number(part.is_descending) > 0,
    })),
    isUnique: Number(isUnique) > 0,
    filter: parseIndexFilter(sql),
    hasExpression: parts.some((part) => part.name === null),
    otherFeatures: [],
  };
}

/** A foreign key may spell names in another case, and may leave out the columns of a primary key. */
function foreignKeysOf(catalog: Catalog, table: string, definition: TableDefinition): DatabaseForeignKey[] {
  const groups = groupBy(catalog.foreignKeyPartsOf(table), ({ id }) => Number(id));
  return [...groups.values()].map((parts, position) => {
    const { principal, target, on_delete: onDelete, on_update: onUpdate } = parts[0]!;
    const targets = catalog.columnsOf(foldCase(principal));
    const spelt = (name: string): string =>
      targets.find((column) => foldCase(column.name) === foldCase(name))?.name ?? name;
    return {
      name: definition.foreignKeys[position]?.name ?? '',
      columns: parts.map(({ source }) => source),
      principalTable: { schema: catalog.schema, name: targets[0]?.owner ?? principal },
      principalColumns: target === null ? keyOf(targets) : parts.map((part) => spelt(part.target!)),
      onDelete,
      onUpdate,
      nulledColumns: undefined,
      isDeferrable: definition.foreignKeys[position]?.deferral === 'deferred',
      deferral: definition.foreignKeys[position]?.deferral,
    };
  });
}
