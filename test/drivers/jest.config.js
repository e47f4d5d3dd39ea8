// Runs the store's tests once for each driver: npm run test:drivers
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
    testMatch: FILES.map((name) => `<rootDir>/test/store/${name}.test.ts`),
    moduleNameMapper: { ...main.moduleNameMapper, '^kysely$': `${__dirname}/newest-kysely.js` },
  })),
};
