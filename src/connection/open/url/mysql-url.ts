import type { UrlParameters } from './parameters';
import {
  CONNECT_TIMEOUT,
  databaseOf,
  labelOf,
  loginWithParameters,
  POOL_TUNING,
  splitServerUrl,
  type Login,
  type ServerAddress,
} from './server-url';
import { TlsReader } from './tls';

export interface MysqlAddress extends ServerAddress {
  readonly dialect: 'mysql';
  readonly socketPath: string | undefined;
  /** The name of a set of authorities that mysql2 brings. */
  readonly tlsProfile: string | undefined;
  /** Further options of mysql2's `createPool`. */
  readonly driverOptions: Readonly<Record<string, unknown>>;
}

/** mysql2's own options that relata works with. They go to the driver. */
const DRIVER_OPTIONS = [
  ...['charset', 'charsetNumber', 'timezone', 'dateStrings', 'jsonStrings', 'stringifyObjects'],
  ...['supportBigNumbers', 'bigNumberStrings', 'decimalNumbers'],
  ...['multipleStatements', 'namedPlaceholders', 'noBackslashEscapes', 'disableEval', 'trace', 'pipelining'],
  ...['compress', 'localAddress', 'enableKeepAlive', 'keepAliveInitialDelay', 'connectAttributes'],
  ...['maxAllowedPacket', 'maxPreparedStatements', 'gracefulEnd'],
  ...['maxIdle', 'idleTimeout', 'queueLimit', 'waitForConnections', 'resetOnRelease'],
  ...['allowPublicKeyRetrieval', 'serverPublicKey', 'enableCleartextPlugin', 'insecureAuth'],
  ...['password1', 'password2', 'password3'],
];

/** Of mysql2's other options, these may only have their defaults. The first three change rows, and `debug` prints the login. */
const FIXED_OPTIONS = { rowsAsArray: false, nestTables: false, typeCast: true, debug: false };

const NO_EFFECT = [
  ...POOL_TUNING,
  'prefer_socket',
  // Those of JDBC, Go and Doctrine
  ...[
    'autoReconnect',
    'useUnicode',
    'serverTimezone',
    'rewriteBatchedStatements',
    'parseTime',
    'serverVersion',
  ],
];

const RDS_PROFILE = 'Amazon RDS';

export function parseMysqlUrl(scheme: string, rest: string): MysqlAddress {
  const { parameters, hint, login: written } = splitServerUrl(rest);
  const login = loginOf(written, parameters);
  const socketPath = socketOf(login, parameters);
  const address: MysqlAddress = {
    dialect: 'mysql',
    label: labelOf(scheme, socketPath ? { ...login, host: socketPath, port: undefined } : login),
    target: login.database ?? '',
    login,
    socketPath,
    ...readTls(parameters),
    poolSize: parameters.take('connection_limit', 'pool')?.integer(),
    // The drivers count milliseconds, and MySQL and Prisma count seconds.
    connectTimeout:
      parameters.takeExactly('connectTimeout')?.integer() ??
      parameters.take('connect_timeout')?.seconds() ??
      CONNECT_TIMEOUT,
    hint,
    driverOptions: driverOptionsOf(parameters),
  };
  for (const [name, value] of Object.entries(FIXED_OPTIONS)) parameters.take(name)?.expectBoolean(value);
  parameters.take('encoding', 'characterEncoding')?.expect('utf8mb4', 'utf8');
  parameters.skip(...NO_EFFECT);
  parameters.refuseTheRest('MySQL');
  return address;
}

function loginOf(written: Login, parameters: UrlParameters): Login {
  const login = loginWithParameters(written, parameters);
  // On MySQL, a schema is a database.
  return { ...login, database: databaseOf(login, parameters.take('schema')) };
}

function socketOf({ host }: Login, parameters: UrlParameters): string | undefined {
  const path = parameters.take('socket', 'socketPath', 'unix_socket')?.place();
  // Prisma may put the path in parentheses.
  if (path) return path.replace(/^\((.*)\)$/, '$1');
  return host?.startsWith('/') ? host : undefined;
}

function readTls(parameters: UrlParameters): Pick<MysqlAddress, 'tls' | 'tlsProfile'> {
  const reader = new TlsReader(parameters);
  const ssl = parameters.take('ssl', 'tls');
  const profile = ssl?.json() === RDS_PROFILE ? ssl : undefined;
  if (profile) reader.ask('verify-ca', profile);
  else reader.readSwitch(ssl, 'verify-ca');
  // On MySQL, Prisma turns TLS on for either value.
  const acceptance = parameters.take('sslaccept');
  if (acceptance) reader.ask('require', acceptance);
  reader.readAcceptance(acceptance);
  reader.readVersions(parameters.take('tls-version', 'tlsVersions', 'enabledTLSProtocols'));
  readSwitchesOfOtherDrivers(parameters, reader);
  const tls = reader.decide('require');
  if (profile && (tls.verify === 'full' || Object.keys({ ...tls.files, ...tls.options }).length > 0)) {
    profile.refuse(
      "cannot name a profile beside other settings of TLS. Name Amazon's certificates with ssl-ca",
    );
  }
  return { tls, tlsProfile: profile && RDS_PROFILE };
}

/** JDBC's and SQLAlchemy's. Each asks for something if it is true, and only `useSSL` does if it is false. */
function readSwitchesOfOtherDrivers(parameters: UrlParameters, reader: TlsReader): void {
  const use = parameters.take('useSSL');
  if (use) reader.ask(use.boolean() ? 'require' : 'disable', use);
  const levels = {
    requireSSL: 'require',
    verifyServerCertificate: 'verify-ca',
    ssl_verify_cert: 'verify-ca',
    ssl_verify_identity: 'verify-full',
    ssl_disabled: 'disable',
  } as const;
  for (const [name, level] of Object.entries(levels)) {
    const parameter = parameters.take(name);
    if (parameter?.boolean()) reader.ask(level, parameter);
  }
}

function driverOptionsOf(parameters: UrlParameters): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const name of DRIVER_OPTIONS) {
    const parameter = parameters.take(name);
    if (parameter) options[name] = parameter.isSecret ? parameter.value : parameter.json();
  }
  const flags = parameters.take('flags');
  if (/-FOUND_ROWS/i.test(flags?.value ?? '')) {
    flags!.refuse(
      'cannot turn FOUND_ROWS off, because relata needs it to tell a stale row from an unchanged one',
    );
  }
  return flags ? { ...options, flags: flags.json() } : options;
}
