import { existsSync } from 'node:fs';
import { ConnectionError } from '../connection-error';
import { refusePlaceholder } from './url-text';

// SQLite makes a database out of any text. A run would then succeed, while the real database stays as it was.

/** Texts that were not meant as a path, even after `sqlite:`. */
const NOT_PATHS = [
  // A URL, user:password@host, or host:5432/shop
  /:\/\/|^[^/\\]{2,}:(.*@|\d+(\/|$))/,
  // Settings such as host=db or Server=db;Database=shop, or a whole line of a .env file
  /^[\w ]+=|[;&][\w ]+=|\b(password|pwd)\s*=/i,
  // Half a pair of quotes, a comment, or a second line
  /^["'`]|["'`]$|\s#(\s|\w*$)|[\r\n]/,
  // What a program prints for a variable that is not set
  /^(undefined|null)$/,
];

/** Texts that are more likely a server's address than a path, if nothing says that they are a path. */
const ADDRESSES = [
  // localhost/shop, 10.0.0.5/shop and postgres//db/shop
  /^(localhost|(\d+\.){3}\d+)\/|^(postgres(ql)?|mysql|mariadb|sqlite|file)\/\//i,
  // user:password@host
  /^(?![a-z]:[/\\]).*:.*@/i,
];

export function hasSqliteExtension(path: string): boolean {
  return /\.(db3?|sqlite3?|s3db|sl3|sdb)$/i.test(path);
}

/** Checks the path in a `sqlite:` or `file:` URL. */
export function checkPath(path: string): void {
  if (hasSqliteExtension(path) && existsSync(path)) return;
  refusePlaceholder("The database's URL", path);
  if (NOT_PATHS.some((pattern) => pattern.test(path))) refuseAsPath();
  if (/^~[/\\]/.test(path)) {
    throw new ConnectionError(
      "The SQLite file's path starts with a ~ that no shell has expanded. Write the full path.",
    );
  }
}

/** Checks a text that has no scheme. It must name a file that exists, or clearly be a file's path. */
export function checkBarePath(path: string): void {
  checkPath(path);
  if (existsSync(path)) return;
  if (ADDRESSES.some((pattern) => pattern.test(path)) || !looksLikePath(path)) refuseAsPath();
}

function looksLikePath(path: string): boolean {
  // shop.db, or a copy such as shop.db.old
  if (hasSqliteExtension(path) || /\.(db|sqlite3?)[.-](old|bak|test|tmp|\d+)$/i.test(path)) return true;
  // The sockets of MySQL, PostgreSQL and Cloud SQL
  if (/\.sock$|\.s\.PGSQL|^\/(cloudsql|(var\/)?run\/(postgresql|mysqld))\b/.test(path)) return false;
  // ./shop, /srv/shop or C:\shop, but not //db/shop
  if (/^(\.{0,2}|[a-z]:)[/\\](?!\/)/i.test(path)) return true;
  const [folder, ...rest] = path.split(/[/\\]/);
  if (rest.length > 0 && existsSync(folder!)) return true;
  // shop.data or data/shop.v2, but not db.example.com, db.internal or db/shop
  return /^([^.@:]+[/\\])?[^.@:]+\.(?!(com|net|org|io|co|internal|local|localhost|lan)$)[\w-]+$/i.test(path);
}

function refuseAsPath(): never {
  throw new ConnectionError(
    `The database's URL is neither a server's URL nor clearly a file's path. Write postgres://…, mysql://… or sqlite:PATH.`,
  );
}
