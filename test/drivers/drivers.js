// Every driver that the store is tested on, on the newest Kysely. `npm test` runs libsql, pg and mysql2 on Kysely 0.28.
const { mkdtempSync } = require('node:fs');
const { join } = require('node:path');

function openSqlJs() {
  const { SqlJsDialect } = require('kysely-wasm');
  return new SqlJsDialect({
    async database() {
      const { Database } = await require('sql.js')();
      return new Database().run('PRAGMA foreign_keys = ON');
    },
  });
}

function openPostgresJs(packageName, address) {
  const { PostgresJSDialect } = require('kysely-postgres-js');
  const loaded = require(packageName);
  return new PostgresJSDialect({ postgres: (loaded.default ?? loaded)(address, { onnotice() {} }) });
}

/** PGlite takes seconds to start, so all the tests of one file share it, each in a schema of its own. */
function openPglite(address, shared) {
  const { PGliteDialect } = require('kysely');
  const { PGlite } = require('@electric-sql/pglite');
  const schema = /search_path=(\w+)/.exec(new URL(address).searchParams.get('options') ?? '')?.[1];
  return new PGliteDialect({
    async pglite() {
      const pglite = await (shared.pglite ??= PGlite.create());
      if (schema) await pglite.exec(`SET search_path = ${schema}`);
      const [query, transaction] = [pglite.query.bind(pglite), pglite.transaction.bind(pglite)];
      return { ready: true, closed: false, query, transaction, async close() {} };
    },
  });
}

/** `shared` lasts as long as one test file, and has a `folder` for database files. */
module.exports = {
  'better-sqlite3': {
    dialect: 'sqlite',
    open: (address) =>
      new (require('kysely').SqliteDialect)({ database: new (require('better-sqlite3'))(address) }),
  },
  pg: { dialect: 'postgres' },
  mysql2: { dialect: 'mysql' },
  'node:sqlite': {
    dialect: 'sqlite',
    refusesBigIntegers: true,
    open(address) {
      const { SqliteDialect } = require('kysely-node-sqlite');
      return new SqliteDialect({ database: new (require('node:sqlite').DatabaseSync)(address) });
    },
  },
  'kysely-libsql': {
    dialect: 'sqlite',
    refusesBigIntegers: true,
    changesConnection: true,
    open(_, shared) {
      const { LibsqlDialect } = require('kysely-libsql');
      return new LibsqlDialect({ url: `file:${join(mkdtempSync(join(shared.folder, 'libsql-')), 'data')}` });
    },
  },
  'sql.js': { dialect: 'sqlite', open: openSqlJs },
  'postgres.js-3': { dialect: 'postgres', open: (address) => openPostgresJs('postgres-3', address) },
  'postgres.js-4': { dialect: 'postgres', open: (address) => openPostgresJs('postgres', address) },
  pglite: { dialect: 'postgres', isEmbedded: true, open: openPglite },
};
