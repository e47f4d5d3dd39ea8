const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');

module.exports = function announceSkips() {
  const skipped = [
    !process.env.RELATA_POSTGRES_URL && 'PostgreSQL (set RELATA_POSTGRES_URL)',
    !process.env.RELATA_MYSQL_URL && 'MariaDB (set RELATA_MYSQL_URL)',
    !existsSync(join(__dirname, '../../../shared')) &&
      'the conformance cases and the Chinook file (no ../shared)',
    !process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, 'chromium'))) &&
      'chromium on the PATH',
  ].filter(Boolean);
  for (const what of skipped) console.log(`Skipping the tests that need ${what}.`);
};
