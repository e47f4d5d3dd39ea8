import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ConnectionError } from '../connection-error';
import { UrlParameters } from './parameters';
import { POOL_TUNING } from './server-url';
import { checkBarePath, checkPath, hasSqliteExtension } from './sqlite-path';

export interface SqliteAddress {
  readonly dialect: 'sqlite';
  /** Names the database in messages. */
  readonly label: string;
  /** The file's path, or `:memory:`. */
  readonly target: string;
  /** As in SQLite's own URLs: read only, read and write, or also create. */
  readonly mode: 'ro' | 'rw' | 'rwc';
  /** How long a statement waits for another process's lock, in milliseconds. */
  readonly busyTimeout: number;
}

export const IN_MEMORY = ':memory:';

const BUSY_TIMEOUT = 5000;

/** Reads a URL that has no scheme. */
export function parseSqlitePath(text: string): SqliteAddress {
  const [path, query] = splitQuery(text);
  if (path !== IN_MEMORY) checkBarePath(path);
  return addressOf(path, query);
}

export function parseSqliteUrl(scheme: string, rest: string): SqliteAddress {
  // JDBC writes jdbc:sqlite:file:shop.db.
  if (rest.startsWith('file:')) return parseSqliteUrl('file', rest.slice('file:'.length));
  const [written, query] = splitQuery(rest);
  if (written.replace(/^\/+/, '') === IN_MEMORY) return addressOf(IN_MEMORY, query);
  const path = pathOf(scheme, written);
  if (path === '') throw new ConnectionError('The URL names no file. Write sqlite:PATH.');
  checkPath(path);
  return addressOf(path, query);
}

/** A `?` starts a query, except in a name such as `why?.db`. */
function splitQuery(text: string): [path: string, query: string] {
  const [, path, query = ''] = /^([^?]*)(?:\?(.*))?$/s.exec(text)!;
  const isName = (hasSqliteExtension(query) && !query.includes('=')) || text.startsWith('\\\\?\\');
  return isName ? [text, ''] : [path!, query];
}

function pathOf(scheme: string, written: string): string {
  if (scheme === 'file' && /^\/\/(localhost)?\//.test(written)) return pathOfFileUrl(`file:${written}`);
  if (!written.startsWith('///')) return written.replace(/^\/\//, '');
  // For SQLAlchemy, the path starts after the third slash. For most other tools, it starts with that slash.
  const [absolute, relative] = [written.slice(2), written.slice(3)];
  if (scheme.includes('+') || /^(\/|\.\.?\/|[a-z]:[/\\])/i.test(relative)) return relative;
  if (!existsSync(absolute) && existsSync(relative)) {
    throw new ConnectionError(
      `The URL may mean ${absolute} or ./${relative}. Write sqlite:${absolute} or sqlite:${relative}.`,
    );
  }
  return absolute;
}

function pathOfFileUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new ConnectionError('The file: URL is malformed. Write sqlite:PATH.');
  }
}

function addressOf(path: string, query: string): SqliteAddress {
  const parameters = new UrlParameters(query);
  const mode =
    parameters.take('mode')?.choice({ ro: 'ro', rw: 'rw', rwc: 'rwc', memory: 'memory' } as const) ?? 'rwc';
  // Prisma's socket_timeout is SQLite's busy timeout.
  const prismaTimeout = parameters.take('socket_timeout')?.seconds();
  const busyTimeout = parameters.take('busy_timeout')?.integer() ?? prismaTimeout ?? BUSY_TIMEOUT;
  parameters.take('foreign_keys', '_fk')?.expectBoolean(true);
  // There is only one connection, so there is no pool and no cache to share.
  parameters.skip(...POOL_TUNING, 'connection_limit', 'pool', 'cache');
  parameters.refuseTheRest('SQLite');
  const target = mode === 'memory' ? IN_MEMORY : path;
  return { dialect: 'sqlite', label: target, target, mode: mode === 'memory' ? 'rwc' : mode, busyTimeout };
}
