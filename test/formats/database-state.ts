// Reads tables and rows with none of relata's code, so that a recording does not depend on the release that reads it.
import { sql, type Kysely } from 'kysely';

type Dialect = 'sqlite' | 'postgres' | 'mysql';
type Query = (text: string) => Promise<string[][]>;

export interface TableState {
  definition: string[];
  rows: string[];
}

export type DatabaseState = Record<string, TableState>;

interface Reader {
  tables: string;
  columnsOf(table: string): string;
  definitionOf(query: Query, table: string): Promise<string[]>;
  asText(column: string): string;
}

const READERS: Record<Dialect, Reader> = {
  sqlite: {
    tables: `SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'sqlite_sequence'`,
    columnsOf: (table) => `SELECT name FROM pragma_table_xinfo('${table}')`,
    async definitionOf(query, table) {
      const statements = await query(
        `SELECT sql FROM sqlite_master WHERE tbl_name = '${table}' AND sql IS NOT NULL ORDER BY type DESC, name`,
      );
      return statements.flatMap(([text]) => text!.split(/\s*,\s+(?="|CONSTRAINT)|\s*\n\s*/));
    },
    asText: (column) => `quote("${column}")`,
  },
  postgres: {
    tables: 'SELECT tablename FROM pg_tables WHERE schemaname = current_schema()',
    columnsOf: (table) =>
      `SELECT attname FROM pg_attribute WHERE attrelid = '"${table}"'::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
    async definitionOf(query, table) {
      const id = `'"${table}"'::regclass`;
      const columns = await query(
        `SELECT concat_ws(' ', attname, format_type(atttypid, atttypmod), CASE WHEN attnotnull THEN 'NOT NULL' END,
           CASE WHEN attidentity <> '' THEN 'IDENTITY' END, CASE WHEN attgenerated <> '' THEN 'COMPUTED' END, pg_get_expr(adbin, adrelid))
         FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
         WHERE attrelid = ${id} AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
      );
      // Only PostgreSQL 18 lists NOT NULL among the constraints.
      const rules = await query(
        `SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = ${id} AND contype <> 'n'
         UNION ALL SELECT pg_get_indexdef(indexrelid, 0, true) FROM pg_index WHERE indrelid = ${id}`,
      );
      return [...columns.flat(), ...rules.flat().sort()];
    },
    asText: (column) => `quote_nullable("${column}")`,
  },
  mysql: {
    tables: 'SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE()',
    columnsOf: (table) =>
      `SELECT column_name FROM information_schema.columns WHERE table_schema = DATABASE() AND table_name = '${table}' ORDER BY ordinal_position`,
    async definitionOf(query, table) {
      const [row] = await query(`SHOW CREATE TABLE \`${table}\``);
      // The first line has the name, and the last has the server's defaults.
      const lines = row![1]!.split('\n').slice(1, -1);
      const items = lines.map((line) => line.trim().replace(/,$/, ''));
      return [...items.filter((item) => item[0] === '`'), ...items.filter((item) => item[0] !== '`').sort()];
    },
    asText: (column) => `QUOTE(CAST(\`${column}\` AS CHAR))`,
  },
};

export function stateOf(db: Kysely<any>, dialect: Dialect): Promise<DatabaseState> {
  const reader = READERS[dialect];
  return db.transaction().execute(async (transaction) => {
    const query: Query = async (text) =>
      (await sql.raw<object>(text).execute(transaction)).rows.map((row) => Object.values(row));
    if (dialect === 'postgres') await query(`SET LOCAL TIME ZONE 'UTC'`);
    const state: DatabaseState = {};
    for (const table of (await query(reader.tables)).flat().sort()) {
      const columns = (await query(reader.columnsOf(table))).flat().filter((name) => name !== 'applied_at');
      const values = columns.map((column, position) => `${reader.asText(column)} AS c${position}`);
      const rows = await query(`SELECT ${values} FROM ${inQuotesOf(dialect, `"${table}"`)}`);
      state[table] = {
        definition: await reader.definitionOf(query, table),
        rows: rows.map((row) => row.join(', ')).sort(),
      };
    }
    return state;
  });
}

/** MySQL quotes a name with backticks. A double quote inside a string stays as it is. */
export function inQuotesOf(dialect: Dialect, text: string) {
  return dialect === 'mysql'
    ? text.replace(/'(?:[^']|'')*'|"/g, (found) => (found === '"' ? '`' : found))
    : text;
}
