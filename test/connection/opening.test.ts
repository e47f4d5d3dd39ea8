import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { ConnectionError } from '../../src/connection/open/connection-error';
import { mysqlServer, onDatabases, onServers, TestDatabase, uniqueName } from '../support/databases';
import { folderWith } from '../support/processes';
import { open, valueOf, withQuery } from './support';

describe('on sqlite', () => {
  test('foreign keys are on, and a statement waits for a lock', async () => {
    const Driver = jest.requireActual('better-sqlite3');
    function withoutForeignKeys(path: string) {
      const database = new Driver(path);
      database.exec('PRAGMA foreign_keys = OFF');
      return database;
    }
    const db = await open('sqlite::memory:', { driver: { default: withoutForeignKeys } });
    expect(await valueOf(db, 'PRAGMA foreign_keys')).toBe(1);
    expect(await valueOf(db, 'PRAGMA busy_timeout')).toBe(5000);
    expect(await valueOf(await open('file::memory:?socket_timeout=9'), 'PRAGMA busy_timeout')).toBe(9000);
  });

  test('a missing file is made only if the caller and the URL allow it', async () => {
    const path = join(folderWith(), 'data/shop.db');
    await expect(open(path)).rejects.toThrow('There is no SQLite file');
    await expect(open(`file:${path}?mode=rw`, { create: true })).rejects.toThrow('There is no SQLite file');
    expect(existsSync(path)).toBe(false);
    await valueOf(await open(path, { create: true }), 'CREATE TABLE a (x)');
    await expect(valueOf(await open(`file:${path}?mode=ro`), 'DROP TABLE a')).rejects.toThrow(/readonly/);
  });
});

test.each([
  [
    'sqlite::memory:',
    { driver: jest.requireActual('pg') },
    /driver must be the imported module better-sqlite3/,
  ],
  [
    'postgres://127.0.0.1/shop',
    { driver: jest.requireActual('mysql2') },
    /driver must be the imported module pg/,
  ],
  [
    'mysql://127.0.0.1/shop',
    { driver: jest.requireActual('pg') },
    /driver must be the imported module mysql2/,
  ],
  ['sqlite::memory:', { poolSize: 0 }, /poolSize must be/],
])('a wrong option for %s is refused', async (url, options, message) => {
  await expect(open(url, options)).rejects.toThrow(message);
});

onServers((dialect) => {
  const SESSION = dialect === 'postgres' ? 'SELECT pg_backend_pid()' : 'SELECT CONNECTION_ID()';

  test("poolSize limits the connections, and wins over the URL's limit", async () => {
    const url = withQuery((await TestDatabase.create(dialect)).address, 'connection_limit=1');
    for (const [poolSize, sessions] of [
      [undefined, 1],
      [2, 2],
    ]) {
      const db = await open(url, { poolSize });
      const slow = `${SESSION} FROM (SELECT ${dialect === 'postgres' ? 'pg_sleep' : 'SLEEP'}(0.1)) AS pause`;
      expect(new Set(await Promise.all([1, 2, 3, 4].map(() => valueOf(db, slow)))).size).toBe(sessions);
    }
  });

  test('a lost connection fails its statement, and the pool goes on', async () => {
    const db = await open((await TestDatabase.create(dialect)).address, { poolSize: 1 });
    const id = await valueOf(db, SESSION);
    await expect(
      valueOf(db, dialect === 'postgres' ? `SELECT pg_terminate_backend(${id})` : `KILL ${id}`),
    ).rejects.toThrow();
    // The pool may hand the connection out once more before it learns that it has closed.
    expect(await valueOf(db, SESSION).catch(() => valueOf(db, SESSION))).not.toBe(id);
  });

  test('a refused login is a ConnectionError that points out a placeholder, and holds no password', async () => {
    const { host, protocol } = new URL((await TestDatabase.create(dialect)).address);
    const error = await open(`${protocol}//nobody:\${hunter2}@${host}/shop`).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.message).toMatch(/^Cannot connect to \w+:\/\/nobody@.*password seems to have a variable/);
    expect(inspect(error, { depth: 9, showHidden: true })).not.toMatch('hunter2');
  });
});

onDatabases(() => {
  const cipherOf = async (query: string, options = {}) =>
    valueOf(
      await open(withQuery(process.env.RELATA_MYSQL_URL!, query), options),
      "SHOW SESSION STATUS LIKE 'Ssl_cipher'",
    );
  // The tested MySQL servers have the certificate that they made for themselves, and the tested MariaDB has none.
  const hasTls = !mysqlServer.isMariaDb;

  test.each(['ssl-mode=REQUIRED', 'sslaccept=accept_invalid_certs', 'ssl={"rejectUnauthorized":false}'])(
    '?%s encrypts, or fails',
    async (query) => {
      if (hasTls) expect(await cipherOf(query)).not.toBe('');
      else await expect(cipherOf(query)).rejects.toThrow(`parameter ${query.split('=')[0]} asks for TLS`);
    },
  );

  test.each(['sslaccept=strict', 'ssl-mode=VERIFY_CA', 'ssl=true', 'ssl={}', 'ssl=Amazon RDS'])(
    '?%s refuses an unknown certificate',
    async (query) => {
      await expect(cipherOf(query)).rejects.toThrow(hasTls ? /certificate.*ssl-ca=FILE/ : /asks for TLS/);
    },
  );

  test('PREFERRED encrypts where the server can, and DISABLED never does', async () => {
    expect((await cipherOf('ssl-mode=PREFERRED')) !== '').toBe(hasTls);
    expect(await cipherOf('ssl-mode=DISABLED&allowPublicKeyRetrieval=true')).toBe('');
  });

  test('mysql2/promise serves as the driver too', async () => {
    expect(await cipherOf('ssl=false', { driver: jest.requireActual('mysql2/promise') })).toBe('');
  });
}, ['mysql']);

onDatabases(() => {
  const server = process.env.RELATA_POSTGRES_URL!;

  /** A proxy that treats the `options` of a log-in as poolers do. It drops them, or hangs up. */
  async function withPooler(refusesOptions: boolean, work: (url: string) => Promise<void>) {
    const url = new URL(server);
    const target = { host: url.hostname, port: Number(url.port || 5432) };
    const proxy = createServer((client) =>
      client.once('data', (startup) => {
        const settings = startup.subarray(8).toString();
        if (refusesOptions && settings.includes('options\0')) return void client.destroy();
        const message = Buffer.concat([
          startup.subarray(0, 8),
          Buffer.from(settings.replace(/options\0[^\0]*\0/, '')),
        ]);
        message.writeInt32BE(message.length);
        const backend = connect(target).on('error', () => client.destroy());
        backend.write(message);
        client
          .on('error', () => backend.destroy())
          .pipe(backend)
          .pipe(client);
      }),
    ).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    url.host = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
    await work(url.href).finally(() => proxy.close());
  }

  async function newSchema(suffix = '') {
    const name = uniqueName() + suffix;
    (await TestDatabase.create('postgres')).dropSchemaAfterTest(`"${name.replaceAll('"', '""')}"`);
    return name;
  }

  test.each(['', '&pgbouncer=true'])(
    'schema= is one exact name, which several callers may create at once%s',
    async (pooler) => {
      const name = await newSchema(' A,"b\\\'é');
      const url = withQuery(server, `schema=${encodeURIComponent(name)}&options=-c work_mem=7MB${pooler}`);
      for (const db of await Promise.all([1, 2, 3].map(() => open(url, { create: true })))) {
        expect(await valueOf(db, 'SELECT current_schemas(false)::text[]')).toEqual([name]);
        expect(await valueOf(db, 'SHOW work_mem')).toBe('7MB');
      }
    },
  );

  test('a search path that already starts with the schema is kept', async () => {
    const name = await newSchema();
    for (const query of [
      `schema=${name}&options=-c search_path=${name},public`,
      `currentSchema=${name},public`,
    ]) {
      const db = await open(withQuery(server, query), { create: true });
      expect(await valueOf(db, 'SELECT current_schemas(false)::text[]')).toEqual([name, 'public']);
    }
  });

  test('with no pooler, a statement that cannot be in a transaction runs in the schema', async () => {
    const db = await open(withQuery(server, `schema=${await newSchema()}`), { create: true });
    await valueOf(db, 'CREATE TABLE a (x int)');
    await expect(valueOf(db, 'VACUUM a')).resolves.toBeUndefined();
  });

  test.each([true, false])(
    'behind a pooler (refusing options: %s), each transaction has the schema',
    (refuses) =>
      withPooler(refuses, async (url) => {
        const name = await newSchema();
        const db = await open(withQuery(url, `schema=${name}`), { create: true, poolSize: 1 });
        await valueOf(db, 'CREATE TABLE a (x int UNIQUE DEFERRABLE INITIALLY DEFERRED)');
        const insert = (values: string) =>
          db
            .transaction()
            .setIsolationLevel('serializable')
            .execute((tx) => valueOf(tx, `INSERT INTO a VALUES ${values}`));
        await insert('(1)');
        await expect(insert('(2), (2)')).rejects.toThrow('duplicate key');
        await expect(valueOf(db, 'INSERT INTO a VALUES (1)')).rejects.toThrow('duplicate key');
        for (const sql of ['/* mine */ BEGIN', 'INSERT INTO a VALUES (3)', 'ROLLBACK'])
          await valueOf(db, sql);
        for (const sql of ['BEGIN', 'INSERT INTO a VALUES (1)']) await valueOf(db, sql);
        await expect(valueOf(db, 'COMMIT')).rejects.toThrow('duplicate key');
        expect(await valueOf(db, 'SELECT array_agg(x) FROM a')).toEqual([1]);
        expect(await valueOf(db, 'SELECT current_schema()')).toBe(name);
        await expect(valueOf(db, 'VACUUM a')).rejects.toThrow("Use the server's direct URL");
      }),
  );

  test('a search path in options that a pooler drops is an error', () =>
    withPooler(false, (url) =>
      expect(open(withQuery(url, 'options=-c search_path=shop'))).rejects.toThrow('options did not reach'),
    ));

  test('target_session_attrs is checked', async () => {
    await open(withQuery(server, 'target_session_attrs=read-write'));
    await expect(open(withQuery(server, 'target_session_attrs=standby'))).rejects.toThrow(
      'asks for a standby server',
    );
  });
}, ['postgres']);
