// These tests set TLS up on a PostgreSQL of their own, with certificates that openssl makes.
import { chownSync, copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { folderWith, outputOf, run } from '../support/processes';
import { open, valueOf } from './support';

const startPostgres = jest.requireActual('../support/embedded-postgres');

const folder = folderWith();
const file = (name: string) => join(folder, name);
let server: { url: string; stop(): void };

const RULES = `
  host all relata 127.0.0.1/32 trust
  host all anyone 127.0.0.1/32 scram-sha-256
  host all cleartext 127.0.0.1/32 password
  hostssl all only_tls 127.0.0.1/32 scram-sha-256
  hostnossl all only_plain 127.0.0.1/32 scram-sha-256
  hostssl all certified 127.0.0.1/32 cert`;

function makeCertificates() {
  const openssl = (command: string) => outputOf('openssl', command.split(' '), folder);
  const make = (name: string, more = '') =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.pem -subj /CN=${name}${more}`,
    );
  make('ca');
  make('stranger');
  make('localhost', ' -CA ca.pem -CAkey ca.key');
  make('certified', ' -CA ca.pem -CAkey ca.key');
  openssl('pkcs12 -export -in certified.pem -inkey certified.key -out certified.p12 -passout pass:secret');
}

async function turnTlsOn() {
  const db = await open(server.url);
  const data = await valueOf(db, 'SHOW data_directory');
  const { uid, gid } = statSync(data);
  for (const [from, to] of [
    ['localhost.pem', 'server.crt'],
    ['localhost.key', 'server.key'],
    ['ca.pem', 'ca.pem'],
  ]) {
    copyFileSync(file(from!), join(data, to!));
    chownSync(join(data, to!), uid, gid);
  }
  writeFileSync(join(data, 'pg_hba.conf'), RULES);
  writeFileSync(join(data, 'postgresql.auto.conf'), "ssl = on\nssl_ca_file = 'ca.pem'");
  for (const user of ['anyone', 'cleartext', 'only_tls', 'only_plain', 'certified']) {
    await valueOf(db, `CREATE ROLE ${user} LOGIN PASSWORD 'pw'`);
  }
  await valueOf(db, 'SELECT pg_reload_conf()');
  while ((await valueOf(db, 'SHOW ssl')) !== 'on') await setTimeout(20);
}

async function isEncrypted(user: string, query: string) {
  const url = `${server.url.replace('relata@', `${user}:pw@`)}?${query.replaceAll('=./', `=${folder}/`)}`;
  return valueOf(await open(url), 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
}

beforeAll(async () => void (server = await startPostgres()));
afterAll(() => server.stop());

describe('a server with no TLS', () => {
  test.each(['sslmode=require', 'sslmode=no-verify', 'ssl=true', 'sslaccept=strict'])(
    'is refused by ?%s',
    async (query) => {
      await expect(isEncrypted('relata', query)).rejects.toThrow(`${query.split('=')[0]} asks for TLS`);
    },
  );

  test.each(['sslmode=prefer', 'sslmode=allow', 'ssl=false'])('is accepted by ?%s', async (query) => {
    expect(await isEncrypted('relata', query)).toBe(false);
  });
});

(run('sh', ['-c', 'openssl version']).stdout.startsWith('OpenSSL 3') ? describe : describe.skip)(
  'a server with TLS',
  () => {
    beforeAll(async () => {
      makeCertificates();
      await turnTlsOn();
    });

    test.each([
      ['anyone', '', false],
      ['anyone', 'sslmode=disable', false],
      ['anyone', 'sslmode=prefer', true],
      ['anyone', 'sslmode=require', true],
      ['anyone', 'sslmode=require&schema=information_schema', true],
      ['anyone', 'sslmode=require&schema=information_schema&pgbouncer=true', true],
      ['anyone', 'sslmode=require&channel_binding=require', true],
      ['anyone', 'sslmode=require&sslnegotiation=direct', true],
      ['anyone', 'sslmode=verify-ca&sslrootcert=./ca.pem', true],
      ['anyone', 'sslmode=verify-full&sslrootcert=./ca.pem&host=localhost&hostaddr=127.0.0.1', true],
      ['only_tls', '', true],
      ['only_plain', 'sslmode=prefer', false],
      ['certified', 'sslmode=require&sslcert=./certified.pem&sslkey=./certified.key', true],
      ['certified', 'sslmode=require&sslcert=./ca.pem&sslidentity=./certified.p12&sslpassword=secret', true],
    ])('lets %s in with ?%s (encrypted: %s)', async (user, query, expected) => {
      expect(await isEncrypted(user, query)).toBe(expected);
    });

    test.each([
      ['anyone', 'sslmode=verify-full', /certificate.*sslrootcert=FILE/],
      ['anyone', 'sslmode=verify-ca', /certificate/],
      ['anyone', 'sslmode=require&sslrootcert=./stranger.pem', /certificate/],
      ['anyone', 'sslmode=prefer&sslrootcert=./stranger.pem', /certificate/],
      ['anyone', 'sslmode=verify-full&sslrootcert=./ca.pem', /does not match/],
      ['anyone', 'sslmode=require&sslrootcert=./none.pem', /sslrootcert names a file that cannot be read/],
      ['anyone', 'sslmode=disable&channel_binding=require', /channel_binding/],
      ['cleartext', 'sslmode=require&channel_binding=require', /channel_binding/],
      ['relata', 'sslmode=require&channel_binding=require', /channel_binding/],
      ['only_tls', 'sslmode=disable', /no encryption/],
      ['only_tls', 'password=wrong', /password authentication failed/],
      ['only_plain', 'sslmode=require', /SSL encryption/],
      ['anyone', 'schema=pg_toast', /may not use the schema/],
    ])('keeps %s out with ?%s', async (user, query, message) => {
      await expect(isEncrypted(user, query)).rejects.toThrow(message);
    });

    test('PGSSLMODE decides only if the URL does not', async () => {
      process.env.PGSSLMODE = 'verify-full';
      try {
        for (const query of ['', 'channel_binding=require']) {
          await expect(isEncrypted('anyone', query)).rejects.toThrow('certificate');
        }
        expect(await isEncrypted('anyone', 'sslmode=disable')).toBe(false);
      } finally {
        delete process.env.PGSSLMODE;
      }
    });
  },
);
