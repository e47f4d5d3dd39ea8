// Runs migrations, and kills its own process as soon as a chosen statement has been sent. See killing.test.ts.
const { readFileSync } = require('node:fs');
const { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } = require('kysely');
const { migrate } = require('relata/migrations');

const [dialect, address, file, survivable] = process.argv.slice(2);
const { migrations, to } = JSON.parse(readFileSync(file, 'utf8'));

const DIALECTS = {
  sqlite: () => new SqliteDialect({ database: new (require('better-sqlite3'))(address) }),
  postgres: () => new PostgresDialect({ pool: new (require('pg').Pool)({ connectionString: address }) }),
  mysql: () => new MysqlDialect({ pool: require('mysql2').createPool(address) }),
};

let count = 0;
const log = ({ query }) => {
  const isChange = /^(ALTER|CREATE|DROP|RENAME|INSERT|UPDATE|DELETE|COMMIT)/.test(query.sql);
  if (isChange && ++count > Number(survivable)) process.kill(process.pid, 'SIGKILL');
};
const db = new Kysely({ dialect: DIALECTS[dialect](), log });
migrate({ db, dialect, migrations, to }).then(() => db.destroy());
