import { readFileSync } from 'node:fs';
import { codeOf, reasonOf } from '../connection-error';
import type { MysqlAddress } from '../url/mysql-url';
import type { UrlParameter } from '../url/parameters';
import type { PostgresAddress } from '../url/postgres-url';
import type { Tls } from '../url/tls';

/** Options of `node:tls`, or `false` for no TLS. */
export type TlsOptions = Record<string, unknown> | false;

/** The codes of logins that a server may refuse only because they use TLS, or only because they do not. */
const LOGIN_REFUSALS = [
  '28000',
  'ER_ACCESS_DENIED_ERROR',
  'ER_SECURE_TRANSPORT_REQUIRED',
  'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED',
];

/**
 * Connects with TLS or without it, as the mode says. Only `allow` and `prefer` try the other way after a refusal.
 * The drivers cannot do that for each connection, so the way that works first is kept for the whole pool.
 */
export async function connectWithTls<T>(tls: Tls, connect: (options: TlsOptions) => Promise<T>): Promise<T> {
  switch (tls.mode) {
    case 'disable':
      return connect(false);
    case 'require':
      return connect(optionsOf(tls));
    case 'prefer':
      return connect(optionsOf(tls)).catch((error: unknown) => {
        if (hasNoTls(error)) return connect(false);
        if (codeOf(error) !== '28000') throw error;
        return connect(false).catch(() => Promise.reject(error as Error));
      });
    // Heroku's and Amazon's URLs do not mention TLS, although their servers insist on it.
    case undefined:
    case 'allow':
      return connect(false).catch((error: unknown) => {
        if (!mayNeedTls(error)) throw error;
        return connect(optionsOf(tls)).catch((second: unknown) => {
          throw hasNoTls(second) ? error : second;
        });
      });
  }
}

/** What to do about a failure that TLS caused. */
export function tlsAdviceFor(
  { dialect, tls }: PostgresAddress | MysqlAddress,
  error: unknown,
): string | undefined {
  if (tls.decidedBy === undefined) return undefined;
  if (hasNoTls(error)) return `The URL's parameter ${tls.decidedBy} asks for TLS.`;
  if (!/self.signed|unable to (verify|get)/i.test(reasonOf(error))) return undefined;
  const parameter = tls.files.ca?.name ?? (dialect === 'postgres' ? 'sslrootcert' : 'ssl-ca');
  return `Name the certificate of the authority that signed the server's, with ${parameter}=FILE in the URL.`;
}

function optionsOf({ verify, files, options }: Tls): TlsOptions {
  const contents = Object.entries(files).map(([option, parameter]) => [option, readFile(parameter)] as const);
  return { ...options, ...Object.fromEntries(contents), rejectUnauthorized: verify !== 'none' };
}

/** The path is not shown, because someone may have given the key itself in its place. */
function readFile(parameter: UrlParameter): Buffer {
  try {
    return readFileSync(parameter.value);
  } catch (error) {
    return parameter.refuse(`names a file that cannot be read (${codeOf(error)})`);
  }
}

function hasNoTls(error: unknown): boolean {
  return codeOf(error) === 'HANDSHAKE_NO_SSL_SUPPORT' || reasonOf(error).includes('does not support SSL');
}

/** Poolers and proxies have no code for it, but say so in words. */
function mayNeedTls(error: unknown): boolean {
  return LOGIN_REFUSALS.includes(codeOf(error)) || /\b(SSL|TLS|insecure)\b/.test(reasonOf(error));
}
