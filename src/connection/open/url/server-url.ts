import { ConnectionError } from '../connection-error';
import { UrlParameters, type UrlParameter } from './parameters';
import type { Tls } from './tls';
import {
  hasPlaceholder,
  percentDecoded,
  placeholderText,
  refuseMalformedUrl,
  refusePlaceholder,
} from './url-text';

/** Where a server is, and who logs in. A part that is `undefined` gets the driver's default. */
export interface Login {
  /** A name, an IP address, or the path of a Unix socket. */
  readonly host: string | undefined;
  readonly port: number | undefined;
  readonly user: string | undefined;
  readonly password: string | undefined;
  readonly database: string | undefined;
}

export interface ServerAddress {
  /** Names the database in messages. It has no password. */
  readonly label: string;
  /** The database's name, if the URL has one. */
  readonly target: string;
  readonly login: Login;
  readonly tls: Tls;
  readonly poolSize: number | undefined;
  /** In milliseconds. 0 is no limit. */
  readonly connectTimeout: number;
  /** A likely cause, to be told if the connection fails. */
  readonly hint: string | undefined;
}

/** In milliseconds. Without it, pg waits for a silent server for ever. */
export const CONNECT_TIMEOUT = 15_000;

/** Prisma's and Rails' settings for their own pools and prepared statements. */
export const POOL_TUNING = [
  'pool_timeout',
  'socket_timeout',
  'max_connection_lifetime',
  'max_idle_connection_lifetime',
  'statement_cache_size',
  'prepared_statements',
  'checkout_timeout',
  'reconnect',
];

const PARTS = /^\/\/(?:([^/?#]*)@)?([^/?#]*)(?:\/([^?#]*))?(?:\?([^#]*))?(?:#(.*))?$/s;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^\s:[\]\\<>|^&=;]*))(?::(\d*))?$/;

interface ServerUrl {
  readonly login: Login;
  readonly parameters: UrlParameters;
  readonly hint: string | undefined;
}

/** Reads what follows the scheme: `//user:password@host:port/database?query`. */
export function splitServerUrl(rest: string): ServerUrl {
  const [, userInfo = '', place = '', path = '', query = '', fragment = ''] =
    PARTS.exec(rest) ?? refuseMalformedUrl();
  // An @ shows that a / or # in the password has ended the first part early. An = shows a parameter that would be lost.
  if (/@|[&;][\w-]+=/.test(path) || /[@=]/.test(fragment)) refuseMalformedUrl();
  refusePlaceholder("The URL's host or port", place);
  refuseSeveralHosts(place);
  const [, ipv6, host, port] = HOST_AND_PORT.exec(place) ?? refuseMalformedUrl();
  if (Number(port) > 65_535) refuseMalformedUrl();
  const [, user = '', password = ''] = /^([^:]*):?(.*)$/s.exec(userInfo)!;
  // These three may really have such characters, so the server is left to judge them.
  const suspect = Object.entries({ user, password, database: path }).find(([, text]) => hasPlaceholder(text));
  return {
    login: {
      host: percentDecoded(ipv6 ?? host!) || undefined,
      port: port ? Number(port) : undefined,
      user: percentDecoded(user) || undefined,
      password: percentDecoded(password) || undefined,
      database: percentDecoded(path) || undefined,
    },
    parameters: new UrlParameters(query),
    hint: suspect && placeholderText(`The URL's ${suspect[0]}`),
  };
}

/** As in libpq, a parameter takes the place of the same part of the URL. */
export function loginWithParameters(login: Login, parameters: UrlParameters): Login {
  const host = parameters.take('host')?.place();
  refuseSeveralHosts(host ?? '');
  return {
    host: host || login.host,
    port: parameters.take('port')?.integer(1) ?? login.port,
    user: parameters.take('user', 'username')?.value || login.user,
    password: parameters.take('password')?.value || login.password,
    database: databaseOf(login, parameters.take('dbname', 'database')),
  };
}

/** Drivers disagree on whether the path or the parameter wins, and a wrong guess would change another database. */
export function databaseOf({ database }: Login, parameter: UrlParameter | undefined): string | undefined {
  if (!parameter?.value) return database;
  if (database !== undefined && database !== parameter.value) {
    parameter.refuse("names another database than the URL's path does. Keep one");
  }
  return parameter.place();
}

function refuseSeveralHosts(hosts: string): void {
  if (hosts.includes(',')) throw new ConnectionError('The URL names several hosts. Write only one.');
}

export function labelOf(scheme: string, { user, host = '', port, database }: Login): string {
  const isIpv6 = host.includes(':') && !host.startsWith('/');
  return [
    `${scheme}://`,
    user && `${user}@`,
    isIpv6 ? `[${host}]` : host,
    port && `:${port}`,
    database && `/${database}`,
  ].join('');
}
