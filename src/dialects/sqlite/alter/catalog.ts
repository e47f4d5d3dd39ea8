import {
  columnObject,
  columnsUsedBy,
  constraintObject,
  constraintsIn,
  sameNames,
  type CatalogDetails,
  type CatalogObject,
  type Connection,
} from '../../../alter';
import { bracketedIn, splitCreateTable, type TableText } from '../../../introspection';
import { is, quoteTable, splitAtCommas, textOf, tokenize, type DatabaseTable } from '../../../relational';
import { groupBy } from '../../../util/collections';
import { parseIndexFilter } from '../introspect/definitions';
import { sqlite } from '../schema/dialect';
import { LEXICON } from '../schema/types';

const { quote } = sqlite;

interface StatementRow {
  readonly type: 'table' | 'index' | 'view' | 'trigger';
  readonly name: string;
  readonly owner: string;
  readonly sql: string;
}

/** SQLite keeps each object as the statement that made it. */
export async function readStatements(
  connection: Connection,
  schema: string | undefined,
): Promise<StatementRow[]> {
  const rows = await connection.query(
    `SELECT type, name, tbl_name AS owner, sql FROM ${quoteTable({ schema, name: 'sqlite_master' }, quote)} WHERE sql IS NOT NULL ORDER BY rowid`,
  );
  return rows as unknown as StatementRow[];
}

export async function readCatalog(
  connection: Connection,
  tables: readonly DatabaseTable[],
): Promise<CatalogDetails> {
  const objects: CatalogObject[] = [];
  for (const [schema, inSchema] of groupBy(tables, (table) => table.schema)) {
    const statements = await readStatements(connection, schema);
    for (const table of inSchema) {
      objects.push(...statements.flatMap((statement) => objectsIn(statement, table)));
    }
  }
  return { objects };
}

function objectsIn({ type, name, owner, sql }: StatementRow, table: DatabaseTable): CatalogObject[] {
  if (type === 'table' && sameNames([contentTableOf(sql) ?? ''], [table.name])) {
    return [
      {
        kind: 'virtual table',
        table,
        name,
        columns: columnsUsedBy(sql.replaceAll("'", '"'), table),
        traits: { definition: sql },
      },
    ];
  }
  if (!sameNames([owner], [table.name]) || type === 'view') return [];
  if (type === 'table') return objectsOfTable(table, splitCreateTable(sql, LEXICON));
  if (type === 'index') return [indexObject(table, name, sql)];
  const event = tokenize(sql, LEXICON).find((token) => is(token, 'insert', 'update', 'delete'));
  return [{ kind: 'trigger', table, name, columns: [], traits: { events: event?.value.toLowerCase() } }];
}

/** The table from which a full-text index reads its text, if it keeps none of its own. */
function contentTableOf(sql: string): string | undefined {
  if (!/^CREATE VIRTUAL TABLE/i.test(sql)) return undefined;
  const option = splitAtCommas(bracketedIn(sql, LEXICON)).find(
    ([name, equals]) => is(name, 'content') && is(equals, '='),
  );
  return option?.[2]?.value;
}

function objectsOfTable(table: DatabaseTable, text: TableText): CatalogObject[] {
  const traits = {
    'row ids': /without\s+rowid/i.test(text.options) ? 'WITHOUT ROWID' : undefined,
    strictness: /strict/i.exec(text.options)?.[0],
  };
  return [
    { kind: 'table', table, name: '', columns: [], traits },
    ...text.columns.map((column) => columnObject(table, column)),
    ...constraintsIn(text).map((constraint) => constraintObject(table, constraint, LEXICON)),
  ];
}

function indexObject(table: DatabaseTable, name: string, sql: string): CatalogObject {
  const definition = `(${textOf(sql, bracketedIn(sql, LEXICON))})`;
  const condition = parseIndexFilter(sql);
  const columns = columnsUsedBy(`${definition} ${condition ?? ''}`, table);
  return { kind: 'index', table, name, columns, definition, traits: { definition, condition } };
}
