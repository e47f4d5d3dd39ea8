import type { ReferentialAction } from '../../../relational';

/** MySQL and MariaDB share one dialect. This is all that relata does differently on the two. */
export interface MysqlServer {
  readonly hasInsertReturning: boolean;
  readonly hasExpressionIndexes: boolean;
  /** Makes one statement run with a setting, such as `time_zone = '+00:00'`. The connection keeps its own settings. */
  readonly withSetting: (statement: string, setting: string) => string;
  /** The rule of a foreign key whose definition states none. */
  readonly unstatedRule: ReferentialAction;
  /** A query for the checks of the schema that its parameter names. */
  readonly checksQuery: string;
  /** An expression as it was written, from the form in which the catalog gives it. */
  expressionInCatalog(text: string): string;
  /** Whether the catalog gives every default as SQL. Otherwise it gives a constant with no quotes. */
  readonly quotesDefaults: boolean;
  /** Whether renaming a column also renames it in checks and computed columns. Otherwise the rename is refused. */
  readonly renamesInExpressions: boolean;
}

export const MYSQL: MysqlServer = {
  hasInsertReturning: false,
  hasExpressionIndexes: true,
  // The server reads only a statement's first comment of hints, so a second setting joins the first.
  withSetting: (statement, setting) =>
    statement.replace(/^(\w+)(?: \/\*\+(.*?) \*\/)?/, `$1 /*+$2 SET_VAR(${setting}) */`),
  unstatedRule: 'NO ACTION',
  checksQuery: `SELECT t.table_name AS owner, c.constraint_name AS name, c.check_clause AS expression
    FROM information_schema.check_constraints AS c JOIN information_schema.table_constraints AS t
      ON t.constraint_schema = c.constraint_schema AND t.constraint_name = c.constraint_name AND t.constraint_type = 'CHECK'
    WHERE c.constraint_schema = ? AND t.enforced = 'YES'`,
  // The catalog escapes the text a second time, and gives each byte of UTF-8 as a character.
  expressionInCatalog: (text) => text.replace(/\\(['\\])/g, '$1').replace(/[\x80-\xff]+/g, decodeBytes),
  quotesDefaults: false,
  renamesInExpressions: false,
};

const MARIADB: MysqlServer = {
  hasInsertReturning: true,
  hasExpressionIndexes: false,
  withSetting: (statement, setting) => `SET STATEMENT ${setting} FOR ${statement}`,
  unstatedRule: 'RESTRICT',
  checksQuery: `SELECT *, table_name AS owner, constraint_name AS name, check_clause AS expression
    FROM information_schema.check_constraints WHERE constraint_schema = ?`,
  expressionInCatalog: (text) => text,
  quotesDefaults: true,
  renamesInExpressions: true,
};

/** `version` is the result of `VERSION()`. */
export function serverOf(version: string): MysqlServer {
  return /mariadb/i.test(version) ? MARIADB : MYSQL;
}

/** Characters that are not the bytes of UTF-8 stay as they are. */
function decodeBytes(characters: string): string {
  const decoded = new TextDecoder().decode(Uint8Array.from(characters, (each) => each.charCodeAt(0)));
  return decoded.includes('\ufffd') ? characters : decoded;
}
