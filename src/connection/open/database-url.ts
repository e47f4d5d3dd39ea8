import { fileURLToPath } from 'node:url';
import type { StoreDialectName } from '../../relational';
import { ConnectionError } from './connection-error';

export interface DatabaseAddress {
  readonly dialect: StoreDialectName;
  /** What the driver is given: a URL, or the path of a SQLite file. */
  readonly target: string;
  /** Names the database in messages. It has no password. */
  readonly label: string;
}

const SERVER_SCHEMES = new Map<string, StoreDialectName>([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
]);

const FORMS = "postgres://…, mysql://…, sqlite:PATH or a SQLite file's path";

/** No message here quotes the URL, because a malformed one may have its password anywhere. */
export function parseDatabaseUrl(given: string | undefined): DatabaseAddress {
  const url = (given ?? process.env.DATABASE_URL ?? '').trim();
  if (url === '') {
    throw new ConnectionError(`Name the database with --url, or in DATABASE_URL. Write ${FORMS}.`);
  }
  // One letter before a colon is a Windows drive.
  const scheme = /^([a-z][\w+.-]+):/i.exec(url)?.[1]!.toLowerCase();
  const dialect = SERVER_SCHEMES.get(scheme ?? '');
  if (dialect) return serverAddress(dialect, url);
  if (scheme === 'sqlite' || scheme === 'file') return fileAddress(pathOf(url));
  if (scheme === undefined && !/:\/\/|:.*@|\b(password|pwd)\s*=/i.test(url)) return fileAddress(url);
  throw new ConnectionError(`relata cannot connect to that kind of URL. Write ${FORMS}.`);
}

function pathOf(url: string): string {
  return url.startsWith('file:///') ? fileURLToPath(url) : url.replace(/^\w+:(\/\/)?/, '');
}

function fileAddress(path: string): DatabaseAddress {
  if (path === '') throw new ConnectionError('The URL names no file. Write sqlite:PATH.');
  return { dialect: 'sqlite', target: path, label: path };
}

function serverAddress(dialect: StoreDialectName, url: string): DatabaseAddress {
  // A URL for a Unix socket may have a user and no host, which the URL class refuses.
  const withHost = url.replace(/^(\w+:\/\/[^/]*@)\//, '$1localhost/');
  const parsed = URL.canParse(withHost) && /^\w+:\/\//.test(url) ? new URL(withHost) : undefined;
  // An @ past the host shows that a /, ? or # in the password has ended the URL's first part early.
  if (!parsed || `${parsed.pathname}${parsed.hash}${parsed.search.split('=')[0]}`.includes('@')) {
    throw new ConnectionError(
      `The URL is malformed. Write ${dialect}://user:password@host:port/database, with any of / ? # % in the password percent-encoded.`,
    );
  }
  const user = parsed.username && `${parsed.username}@`;
  return { dialect, target: url, label: `${parsed.protocol}//${user}${parsed.host}${parsed.pathname}` };
}
