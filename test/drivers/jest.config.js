// Runs tests on each driver, with the newest Kysely: npm run test:drivers
const { projects, globalSetup, testTimeout, maxWorkers } = require('../../jest.config');
const drivers = require('./drivers');

const [main] = projects;

/** The store's tests whose outcome a driver can change. The others are about objects, and `npm test` runs them. */
const FILES = [
  'arrays',
  'existing-columns',
  'failures',
  'generated-values',
  'links',
  'long-lists',
  'other-columns',
  'queries',
  'required-cycles',
  'saving',
  'transactions',
  'values',
  'writing-to-existing-columns',
];

/** The three drivers that most programs use also run queries and migrations. */
const MAIN_DRIVERS = ['better-sqlite3', 'pg', 'mysql2'];
const FURTHER_FILES = [
  'queries/{filters,includes,paging,query-filters,random-queries}',
  'migrations/{columns,law,running}',
];

function filesFor(driver) {
  const files = FILES.map((name) => `store/${name}`);
  if (MAIN_DRIVERS.includes(driver)) files.push(...FURTHER_FILES);
  if (driver === 'better-sqlite3') files.push('store/waiting', 'migrations/relationships', 'formats/history');
  return files.map((name) => `<rootDir>/test/${name}.test.ts`);
}

module.exports = {
  rootDir: '../..',
  globalSetup,
  testTimeout,
  maxWorkers,
  projects: Object.keys(drivers).map((displayName) => ({
    ...main,
    displayName,
    rootDir: `${__dirname}/../..`,
    testEnvironment: `${__dirname}/environment.js`,
    testMatch: filesFor(displayName),
    moduleNameMapper: { ...main.moduleNameMapper, '^kysely$': `${__dirname}/newest-kysely.js` },
  })),
};
