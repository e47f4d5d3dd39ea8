import type { UrlParameter, UrlParameters } from './parameters';
import {
  CONNECT_TIMEOUT,
  labelOf,
  loginWithParameters,
  POOL_TUNING,
  splitServerUrl,
  type Login,
  type ServerAddress,
} from './server-url';
import { TlsReader } from './tls';

export interface PostgresAddress extends ServerAddress {
  readonly dialect: 'postgres';
  /** The search path that the URL asks for. Tables with no schema in the model are in the first. */
  readonly schemas: readonly string[];
  /** Whether the URL says that a pooler shares the server's sessions between clients. */
  readonly isPooled: boolean;
  readonly requiresChannelBinding: boolean;
  /** The kind of server that `target_session_attrs` asks for. */
  readonly serverRole: ServerRole | undefined;
  /** Further options of pg's `Pool`. */
  readonly driverOptions: Readonly<Record<string, unknown>>;
}

export type ServerRole = 'read-write' | 'read-only' | 'primary' | 'standby';

/** With only one host, `prefer-standby` takes any server. */
const SERVER_ROLES: Readonly<Record<string, ServerRole | false>> = {
  any: false,
  'prefer-standby': false,
  'read-write': 'read-write',
  'read-only': 'read-only',
  primary: 'primary',
  standby: 'standby',
};

const TIMEOUTS = [
  'statement_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
  'query_timeout',
];

const NO_EFFECT = [
  ...POOL_TUNING,
  // libpq's, which Node cannot set or one host does not need
  ...['keepalives_interval', 'keepalives_count', 'tcp_user_timeout', 'load_balance_hosts'],
  // Those of postgres.js, JDBC and Doctrine
  ...[
    'prepare',
    'idle_timeout',
    'max_lifetime',
    'prepareThreshold',
    'reWriteBatchedInserts',
    'serverVersion',
  ],
  // The marks that Supabase and Vercel put on their URLs
  ...['supa', 'workaround'],
];

export function parsePostgresUrl(scheme: string, rest: string): PostgresAddress {
  const { parameters, hint, login: written } = splitServerUrl(rest);
  const login = withSocket(loginWithParameters(written, parameters), parameters.take('unix_sock'));
  const schemas = schemasOf(parameters);
  const tls = readTls(parameters);
  const binding = parameters.take('channel_binding');
  const bindingMode = binding?.choice({ disable: 'disable', prefer: 'prefer', require: 'require' });
  if (bindingMode === 'require') tls.mention();
  const negotiation = parameters.take('sslnegotiation');
  const sslnegotiation = negotiation?.choice({ postgres: 'postgres', direct: 'direct' });
  if (sslnegotiation === 'direct') tls.ask('on', negotiation!);
  // The certificate must still name the host.
  const ipAddress = parameters.take('hostaddr')?.place();
  if (ipAddress && login.host) tls.options.servername = login.host;

  const address: PostgresAddress = {
    dialect: 'postgres',
    label: labelOf(scheme, login) + (schemas.length > 0 ? `?schema=${schemas[0]}` : ''),
    target: login.database ?? '',
    login: { ...login, host: ipAddress || login.host },
    tls: tls.decide('on'),
    poolSize: parameters.take('connection_limit', 'pool', 'max')?.integer(1),
    connectTimeout: parameters.take('connect_timeout', 'loginTimeout')?.seconds() ?? CONNECT_TIMEOUT,
    hint,
    schemas,
    isPooled: parameters.take('pgbouncer')?.boolean() ?? false,
    requiresChannelBinding: bindingMode === 'require',
    serverRole: parameters.take('target_session_attrs')?.choice(SERVER_ROLES) || undefined,
    driverOptions: {
      ...sessionOptionsOf(parameters),
      sslnegotiation,
      enableChannelBinding: bindingMode !== undefined && bindingMode !== 'disable',
    },
  };
  parameters.take('client_encoding', 'encoding', 'charset')?.expect('utf8', 'unicode', 'auto');
  parameters.take('replication')?.expectBoolean(false);
  parameters.skip(...NO_EFFECT);
  parameters.refuseTheRest('PostgreSQL');
  return address;
}

/** SQLAlchemy's URL for Cloud SQL names the socket's file, and pg takes its folder and port. */
function withSocket(login: Login, socket: UrlParameter | undefined): Login {
  if (!socket) return login;
  const [, host, port] =
    /^(\/.*)\/\.s\.PGSQL\.(\d+)$/.exec(socket.place()) ??
    socket.refuse('must be a path that ends like /.s.PGSQL.5432');
  return { ...login, host, port: Number(port) };
}

/** Prisma's `schema` is one exact name. The others are a search path, written as in SQL. */
function schemasOf(parameters: UrlParameters): string[] {
  const schema = parameters.take('schema');
  const path = parameters.take('search_path', 'currentSchema', 'schema_search_path');
  if (schema && path) path.refuse(`cannot be used with ${schema.name}. Keep one`);
  const names = schema ? [schema.place()] : (path?.place().split(',').map(nameInSql) ?? []);
  if (names.includes('')) (schema ?? path)!.refuse('must name a schema');
  return names;
}

function nameInSql(written: string): string {
  return /^"(.*)"$/.exec(written.trim())?.[1] ?? written.trim().toLowerCase();
}

function readTls(parameters: UrlParameters): TlsReader {
  const tls = new TlsReader(parameters);
  tls.readSwitch(parameters.take('ssl'), 'verify-full');
  tls.readAcceptance(parameters.take('sslaccept'));
  const required = parameters.take('requiressl');
  if (required) tls.ask(required.boolean() ? 'require' : 'prefer', required);
  const factory = parameters.take('sslfactory');
  factory?.expect('org.postgresql.ssl.NonValidatingFactory');
  if (factory) tls.acceptAnyCertificate(factory);
  // In pg's own reading, which this asks for, these three modes check the certificate in full.
  const likeLibpq = parameters.take('uselibpqcompat');
  if (likeLibpq?.boolean() === false && tls.asksFor('prefer', 'require', 'verify-ca')) {
    tls.ask('verify-full', likeLibpq);
  }
  parameters.take('sslsni')?.expectBoolean(true);
  parameters.take('sslcompression')?.expectBoolean(false);
  parameters.take('gssencmode')?.expect('disable', 'prefer');
  return tls;
}

function sessionOptionsOf(parameters: UrlParameters): Record<string, unknown> {
  return {
    ...Object.fromEntries(TIMEOUTS.map((name) => [name, parameters.take(name)?.integer()])),
    options: parameters.take('options')?.value,
    application_name: parameters.take('application_name')?.value,
    fallback_application_name: parameters.take('fallback_application_name')?.value,
    keepAlive: parameters.take('keepalives', 'keepAlive', 'tcpKeepAlive')?.boolean() ?? true,
    keepAliveInitialDelayMillis: parameters.take('keepalives_idle')?.seconds(),
  };
}
