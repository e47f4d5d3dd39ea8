import type { StoreDialectName } from '../../../relational';
import { ConnectionError } from '../connection-error';
import { parseMysqlUrl, type MysqlAddress } from './mysql-url';
import { parsePostgresUrl, type PostgresAddress } from './postgres-url';
import { parseSqlitePath, parseSqliteUrl, type SqliteAddress } from './sqlite-url';

/** All that a URL says, in plain data. */
export type DatabaseAddress = SqliteAddress | PostgresAddress | MysqlAddress;

const URL_FORMS = "postgres://…, mysql://…, sqlite:PATH or a SQLite file's path";

/** After a `+`, SQLAlchemy names its driver. Any other word there, such as `ssh` or `srv`, would change how to connect. */
const SCHEMES: readonly (readonly [StoreDialectName, RegExp])[] = [
  ['postgres', /^(postgres|postgresql|postgis|pgsql)(\+(psycopg\w*|asyncpg|pg8000|pygresql))?$/],
  [
    'mysql',
    /^(mysql2?|mariadb|trilogy)(\+(pymysql|cymysql|aiomysql|asyncmy|mysqldb|mysqlconnector|mariadbconnector))?$/,
  ],
  ['sqlite', /^(sqlite3?(\+(pysqlite|aiosqlite))?|file)$/],
];

/**
 * Reads a URL as hosts, drivers and other ORMs write it, or throws a `ConnectionError`. No message quotes the URL or
 * a parameter's value, because a malformed URL may have its password anywhere.
 */
export function parseDatabaseUrl(given: string | undefined): DatabaseAddress {
  const url = typeof given === 'string' ? withoutQuotes(given.trim()) : '';
  if (url === '') {
    throw new ConnectionError(
      `The database's URL is missing. Write ${URL_FORMS}, for example in DATABASE_URL.`,
    );
  }
  // One letter before a colon is a Windows drive.
  const match = /^(?:jdbc:)?([a-z][\w+.-]+):(.*)$/is.exec(url);
  if (!match) return parseSqlitePath(url);
  const [scheme, rest] = [match[1]!.toLowerCase(), match[2]!];
  switch (SCHEMES.find(([, pattern]) => pattern.test(scheme))?.[0]) {
    case 'postgres':
      return parsePostgresUrl(scheme, rest);
    case 'mysql':
      return parseMysqlUrl(scheme, rest);
    case 'sqlite':
      return parseSqliteUrl(scheme, rest);
    case undefined: {
      const kind = rest.startsWith('//') ? `a ${scheme}:// URL` : 'that kind of URL';
      throw new ConnectionError(`relata cannot connect to ${kind}. Write ${URL_FORMS}.`);
    }
  }
}

/** Some readers of `.env` files, such as `docker run --env-file`, leave a value's quotes in it. */
function withoutQuotes(text: string): string {
  return /^(["'`])(.*)\1$/s.exec(text)?.[2]!.trim() ?? text;
}
