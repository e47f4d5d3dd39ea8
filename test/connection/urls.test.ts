import { join } from 'node:path';
import { ConnectionError } from '../../src/connection/open/connection-error';
import { parseDatabaseUrl } from '../../src/connection/open/url/database-url';
import { folderWith } from '../support/processes';

const PG = 'postgres://me:hunter2@db/shop';
const MYSQL = 'mysql://me:hunter2@db/shop';

function refusalOf(url: string | undefined) {
  try {
    parseDatabaseUrl(url);
  } catch (error) {
    expect(error).toBeInstanceOf(ConnectionError);
    expect((error as Error).message).not.toMatch(/hunter/);
    return (error as Error).message;
  }
  throw new Error('The URL was accepted.');
}

describe("a server's URL", () => {
  test.each([
    [
      'postgresql://me:p%2Fw@db:5433/shop',
      { host: 'db', port: 5433, user: 'me', password: 'p/w', database: 'shop' },
    ],
    ['mariadb://me:p@w:d@db/shop', { host: 'db', password: 'p@w:d' }],
    ['postgres://me:100%sure $x@db/my%20shop', { password: '100%sure $x', database: 'my shop' }],
    ['postgres://me@azure:pw@[::1]:5433', { user: 'me@azure', host: '::1', port: 5433, database: undefined }],
    ['postgres:///shop', { host: undefined, user: undefined, database: 'shop' }],
    ['postgres://?host=db&port=1&dbname=shop&user=me', { host: 'db', port: 1, database: 'shop', user: 'me' }],
    ['postgres://me:pw@/shop?host=/cloudsql/p:r:i', { host: '/cloudsql/p:r:i' }],
    ['postgres://me:pw@localhost/shop?host=/cloudsql/p:r:i', { host: '/cloudsql/p:r:i' }],
    ['postgres://%2Fvar%2Frun/shop', { host: '/var/run' }],
    [
      'postgresql+pg8000://me@/shop?unix_sock=/cloudsql/p:r:i/.s.PGSQL.5433',
      { host: '/cloudsql/p:r:i', port: 5433 },
    ],
    ['postgres://db/shop?hostaddr=10.0.0.5', { host: '10.0.0.5' }],
    ['jdbc:postgresql://db/shop?user=me@azure&password=a%26b?c=d', { user: 'me@azure', password: 'a&b?c=d' }],
    ['jdbc:mysql://db:3307/shop?user=me&password=123', { port: 3307, user: 'me', password: '123' }],
    ['mysql2://db/me$shop?reconnect=true&encoding=utf8mb4&pool=5', { database: 'me$shop' }],
    ['mysql+pymysql://db?schema=shop', { database: 'shop' }],
    [' "POSTGRES://db/shop"\r\n', { host: 'db', database: 'shop' }],
    ["'mysql://db/shop'", { host: 'db', database: 'shop' }],
  ])('%j is read', (url, login) => {
    expect(parseDatabaseUrl(url)).toMatchObject({
      dialect: /postgres/i.test(url) ? 'postgres' : 'mysql',
      login,
    });
  });

  test.each([
    [`${PG}?password=hunter2&sslpassword=hunter2`, { label: 'postgres://me@db/shop' }],
    [`${PG}?schema=My Shop`, { schemas: ['My Shop'], label: 'postgres://me@db/shop?schema=My Shop' }],
    [`${PG}?currentSchema=Shop,"Extra"`, { schemas: ['shop', 'Extra'] }],
    [`${PG}?pgbouncer=true&connection_limit=1&pool_timeout=0`, { isPooled: true, poolSize: 1 }],
    [`${PG}?connect_timeout=3`, { connectTimeout: 3000 }],
    [
      `${PG}?options=endpoint%3Dep-1&ApplicationName=a+b`,
      { driverOptions: { options: 'endpoint=ep-1', application_name: 'a b' } },
    ],
    [
      `${PG}?options=-c search_path="$user",public`,
      { driverOptions: { options: '-c search_path="$user",public' } },
    ],
    [`${MYSQL}?connect_timeout=3`, { connectTimeout: 3000 }],
    [`${MYSQL}?connectTimeout=3&connectionLimit=2`, { connectTimeout: 3, poolSize: 2 }],
    [
      `${MYSQL}?dateStrings=true&charset=utf8mb4&rowsAsArray=false`,
      { driverOptions: { dateStrings: true, charset: 'utf8mb4' } },
    ],
    [`${MYSQL}?socket=(/tmp/my.sock)`, { socketPath: '/tmp/my.sock', label: 'mysql://me@/tmp/my.sock/shop' }],
    ['mysql://me@/shop?unix_socket=/cloudsql/p:r:i', { socketPath: '/cloudsql/p:r:i' }],
    ['mysql://%2Ftmp%2Fmy.sock/shop', { socketPath: '/tmp/my.sock' }],
    [`${MYSQL}?ssl=Amazon RDS`, { tlsProfile: 'Amazon RDS', tls: { mode: 'require' } }],
    [`${PG}?sslcert=ca.pem`, { tls: { files: { ca: { value: 'ca.pem' } } } }],
    [
      `${MYSQL}?ssl-cert=me.pem&ssl-key=me.key`,
      { tls: { files: { cert: { value: 'me.pem' }, key: { value: 'me.key' } } } },
    ],
    [
      `${MYSQL}?tls-version=TLSv1.3,TLSv1.2`,
      { tls: { options: { minVersion: 'TLSv1.2', maxVersion: 'TLSv1.3' } } },
    ],
  ])('the parameters of %s are read', (url, address) => {
    expect(parseDatabaseUrl(url)).toMatchObject(address);
  });

  test.each([
    [PG, undefined, 'none'],
    [`${PG}?ssl=false`, 'disable', 'none'],
    [`${PG}?sslmode=disable&sslrootcert=ca.pem&sslaccept=accept_invalid_certs`, 'disable', 'none'],
    [`${PG}?sslaccept=accept_invalid_certs`, 'prefer', 'none'],
    [`${PG}?sslmode=require&supa=base-pooler.x`, 'require', 'none'],
    [`${PG}?sslmode=require&channel_binding=require`, 'require', 'none'],
    [`${PG}?ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory`, 'require', 'none'],
    [`${PG}?ssl=true&sslmode=no-verify`, 'require', 'none'],
    [`${PG}?ssl={"rejectUnauthorized":false}`, 'require', 'none'],
    [`${PG}?requiressl=1`, 'require', 'none'],
    [`${PG}?sslmode=require&sslrootcert=ca.pem`, 'require', 'ca'],
    [`${PG}?ssl=1`, 'require', 'full'],
    [`${PG}?sslrootcert=ca.pem&channel_binding=require`, 'require', 'full'],
    [`${PG}?sslmode=require&sslaccept=strict`, 'require', 'full'],
    [`${PG}?sslmode=require&uselibpqcompat=false`, 'require', 'full'],
    [`${PG}?sslmode=verify-full&sslrootcert=system`, 'require', 'full'],
    [`${PG}?sslnegotiation=direct`, 'require', 'full'],
    [`${MYSQL}?useSSL=false&verifyServerCertificate=false&serverTimezone=UTC`, 'disable', 'none'],
    [`${MYSQL}?ssl-mode=PREFERRED`, 'prefer', 'none'],
    [`${MYSQL}?ssl-mode=REQUIRED`, 'require', 'none'],
    [`${MYSQL}?sslmode=require`, 'require', 'none'],
    [`${MYSQL}?useSSL=true&requireSSL=false`, 'require', 'none'],
    [`${MYSQL}?sslaccept=accept_invalid_certs`, 'require', 'none'],
    [`${MYSQL}?ssl_ca=ca.pem&tls-version=TLSv1.3`, 'require', 'ca'],
    [`${MYSQL}?ssl={"rejectUnauthorized":true}`, 'require', 'ca'],
    [`${MYSQL}?ssl={"verifyIdentity":true}`, 'require', 'full'],
    [`${MYSQL}?ssl_mode=verify_identity`, 'require', 'full'],
    [`${MYSQL}?sslaccept=strict`, 'require', 'full'],
    [`${MYSQL}?tls=true`, 'require', 'full'],
  ])('%s has the TLS mode %s, and checks %s', (url, mode, verify) => {
    expect(parseDatabaseUrl(url)).toMatchObject({ tls: { mode, verify } });
  });

  test.each([
    [`${PG}?sslmdoe=require`, /sslmdoe on PostgreSQL. Did you mean 'sslmode'/],
    [`${PG}?sslmode=requird`, /sslmode must be disable, /],
    [`${PG}?sslmode=`, /sslmode must be/],
    [`${PG}?sslmode=require&sslmode=disable`, /sslmode disagrees/],
    [`${PG}?sslmode=require&ssl=false`, /sslmode and ssl disagree/],
    [`${PG}?sslmode=verify-full&sslaccept=accept_invalid_certs`, /sslmode and sslaccept disagree/],
    [`${PG}?schema=shop?sslmode=require`, /an & between schema and/],
    [`${PG}?application_name=a;sslmode=require`, /an & between application_name and/],
    [`${PG}?sslkey=me.key`, /sslkey needs sslcert/],
    [`${PG}?schema=`, /schema must name/],
    [`${PG}?schema=a&search_path=b`, /search_path cannot be used with schema/],
    [`${PG}?schema=shop_$STAGE`, /schema seems to have a variable/],
    [`${PG}?dbname=other`, /dbname names another database/],
    [`${PG}?statement_timeout=30s`, /statement_timeout must be a whole number/],
    [`${PG}?gssencmode=require`, /gssencmode must be/],
    [`${PG}?client_encoding=LATIN1`, /client_encoding must be/],
    [`${PG}?require_auth=scram-sha-256`, /require_auth/],
    [`${PG}?service=shop`, /service/],
    [`${PG}?constructor=1`, /constructor/],
    [`${MYSQL}?schema=public`, /schema names another database/],
    [`${MYSQL}?rowsAsArray=true`, /rowsAsArray cannot be true/],
    [`${MYSQL}?typeCast=false`, /typeCast cannot be false/],
    [`${MYSQL}?debug=true`, /debug cannot be true/],
    [`${MYSQL}?flags=-FOUND_ROWS`, /flags cannot/],
    [`${MYSQL}?ssl={rejectUnauthorized:true}`, /ssl is not valid JSON/],
    [`${MYSQL}?ssl=Amazon RDS&ssl-mode=VERIFY_IDENTITY`, /ssl cannot name a profile/],
    [`${MYSQL}?socketFactory=com.google.cloud.sql.mysql.SocketFactory`, /socketFactory/],
    ['postgres://me:hunter2@a:5432,b:5432/shop', /several hosts/],
    ['postgres://me:hunter2@${{Postgres.PGHOST}}/shop', /host or port seems to have a variable/],
    ['mysql://me:hunter2@db:%DB_PORT%/shop', /host or port seems to have a variable/],
    ['mysql://me:hunter2@<host>/shop', /host or port seems to have a variable/],
    ['mssql://me:hunter2@db/shop', /a mssql:\/\/ URL/],
    ['postgresql+ssh://me:hunter2@db/shop', /a postgresql\+ssh:\/\/ URL/],
    ['prisma+postgres://db/?api_key=hunter2', /a prisma\+postgres:\/\/ URL/],
  ])('%s is refused by name', (url, message) => {
    expect(refusalOf(url)).toMatch(message);
  });

  test.each([
    'postgres://me:hunter2',
    'postgres:me:hunter2@db/shop',
    'postgres://me:12/hunter2@db/shop',
    'postgres://me:12?hunter2@db/shop',
    'postgres://me:12/hunter?hunter=2@db/shop',
    'postgres://me:12?hunter=2&x=y@db/shop',
    'postgres://db/shop?password=a&hunter2',
    'postgres://db/shop?password=hunter#2&sslmode=require',
    'postgres://db/shop&password=hunter2',
    'mysql://me:hunter2#@db/shop',
    'mysql://me:hunter2@db:99999/shop',
    'mysql://me:hunter2@tcp(db:3306)/shop',
  ])('%s is malformed, and no part of it is quoted', (url) => {
    expect(refusalOf(url)).toMatch('The URL is malformed');
  });
});

describe('a SQLite file', () => {
  const folder = folderWith({ existing: '', 'data/a=b.db': '', 'old.db': '', '${LEFT_BEHIND}': '' });
  const home = process.cwd();
  beforeAll(() => process.chdir(folder));
  afterAll(() => process.chdir(home));

  test.each([
    ['sqlite:data/shop.db', 'data/shop.db'],
    ['sqlite:shop', 'shop'],
    ['sqlite://data/shop.db', 'data/shop.db'],
    ['sqlite:///data/shop.db', '/data/shop.db'],
    ['sqlite:////data/shop.db', '/data/shop.db'],
    ['sqlite:///./shop.db', './shop.db'],
    ['sqlite+aiosqlite:///shop.db', 'shop.db'],
    ['sqlite3:db/development.sqlite3?pool=5', 'db/development.sqlite3'],
    ['jdbc:sqlite:file:shop.db', 'shop.db'],
    ['file:./dev.db?connection_limit=1&socket_timeout=9', './dev.db'],
    ['file:///my%20data/shop.db?cache=shared', '/my data/shop.db'],
    ['file://localhost/shop.db', '/shop.db'],
    ['"sqlite:shop.db"', 'shop.db'],
    ['sqlite:why?.db', 'why?.db'],
    ['dev.db?connection_limit=1', 'dev.db'],
    ...[
      'sqlite::memory:',
      'sqlite:///:memory:',
      ':memory:',
      'file::memory:?cache=shared',
      'file:a?mode=memory',
    ].map((url) => [url, ':memory:']),
    ...[
      'existing',
      'shop.v2.sqlite',
      'shop.data',
      'shop.db.old',
      'new/shop.data',
      './shop',
      '/srv/shop',
      'data/shop',
      'C:\\me@work\\shop.db',
      '100% #1 é$.db',
      'data/a=b.db',
      'new/10:30.db',
    ].map((path) => [path, path]),
  ])('%s names %s', (url, target) => {
    expect(parseDatabaseUrl(url)).toMatchObject({ dialect: 'sqlite', target, label: target });
  });

  test.each([
    ...[undefined, '', '""', 'sqlite:', 'undefined', 'sqlite:undefined', 'DATABASE_URL', 'shop'],
    ...[
      'localhost',
      'localhost/shop',
      'db/shop',
      'db.example.com',
      'db.example.com/shop',
      'postgres.internal',
    ],
    ...['10.0.0.5', '10.0.0.5/shop.db', '10.0.0.5:5432/shop', 'db:5432/shop', '[::1]:5432/shop', '//db/shop'],
    ...[
      'me@db/shop',
      'me:hunter2@db/shop',
      '1st:hunter2@db/shop.db',
      'postgres//db/shop',
      '://me:hunter2@db/shop',
    ],
    ...[
      'host=db password=hunter2',
      'Server=db;Database=shop',
      'Data Source=shop.db',
      'sqlite:shop.db;Version=3',
    ],
    ...['DATABASE_URL=sqlite:shop.db', "psql 'postgres://me:hunter2@db/shop'", 'sqlite://me:hunter2@db/shop'],
    ...['${LEFT_BEHIND}', '$URL', '$(URL)', '%DATABASE_URL%', '${{Postgres.URL}}', '{{ url }}', '<your-url>'],
    ...[
      'sqlite:${DIR}/shop.db',
      'file:data/$STAGE.db',
      '~/shop.db',
      '"shop.db',
      'sqlite:shop.db"',
      'sqlite:shop.db # local',
    ],
    ...['/cloudsql/p:r:i', '/tmp/none.sock', 'libsql://db?authToken=hunter2', 'sqlite:libsql://db'],
  ])('%j does not name one', (url) => {
    expect(refusalOf(url)).toMatch('Write ');
  });

  test("three slashes are refused where only SQLAlchemy's reading finds a file", () => {
    expect(refusalOf('sqlite:///old.db')).toMatch('may mean /old.db or ./old.db');
    expect(parseDatabaseUrl(`sqlite://${join(folder, 'old.db')}`).target).toBe(join(folder, 'old.db'));
  });

  test.each(['immutable=1', 'foreign_keys=off', 'mode=r', 'key=hunter2'])(
    '?%s is refused by name',
    (parameter) => {
      expect(refusalOf(`file:shop.db?${parameter}`)).toMatch(`parameter ${parameter.split('=')[0]}`);
    },
  );
});
