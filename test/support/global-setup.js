const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const startPostgres = require('./embedded-postgres');

module.exports = async function globalSetup() {
  if (!process.env.RELATA_POSTGRES_URL) await useEmbeddedPostgres();
  if (process.env.RELATA_MYSQL_URL) await describeMysqlServer(process.env.RELATA_MYSQL_URL);
  announceSkips();
};

/** Some tests are declared only for some servers, so this must be known before they load. */
async function describeMysqlServer(url) {
  const connection = await require('mysql2/promise').createConnection(url);
  const [[row]] = await connection.query('SELECT VERSION() AS version, @@lower_case_table_names AS lowers');
  const [[keys]] = await connection.query("SHOW VARIABLES LIKE 'sql_generate_invisible_primary_key'");
  await connection.end();
  const server = {
    isMariaDb: /mariadb/i.test(row.version),
    hasLowerCaseNames: row.lowers > 0,
    generatesKeys: keys?.Value === 'ON',
  };
  process.env.RELATA_MYSQL_SERVER = JSON.stringify(server);
}

async function useEmbeddedPostgres() {
  const { url, stop } = await startPostgres();
  process.env.RELATA_POSTGRES_URL = url;
  process.once('exit', stop);
  // Without a listener, a signal would end the process with no 'exit' event.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
}

function announceSkips() {
  const skipped = [
    !process.env.RELATA_MYSQL_URL && 'MySQL or MariaDB (set RELATA_MYSQL_URL)',
    !existsSync(join(__dirname, '../../../shared')) &&
      'the conformance cases and the Chinook file (no ../shared)',
    !process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, 'chromium'))) &&
      'chromium on the PATH',
  ].filter(Boolean);
  for (const what of skipped) console.log(`Skipping the tests that need ${what}.`);
}
