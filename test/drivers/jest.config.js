// Runs the store's tests once for each driver: npm run test:drivers
const { projects, testTimeout, maxWorkers } = require('../../jest.config');
const drivers = require('./drivers');

const [main] = projects;

module.exports = {
  rootDir: '../..',
  testTimeout,
  maxWorkers,
  projects: Object.keys(drivers).map((displayName) => ({
    ...main,
    displayName,
    rootDir: `${__dirname}/../..`,
    testEnvironment: `${__dirname}/environment.js`,
    testMatch: ['<rootDir>/test/store/**/*.test.ts'],
    // These two use better-sqlite3 directly.
    testPathIgnorePatterns: ['/chinook.test.ts', '/drivers.test.ts'],
    moduleNameMapper: { ...main.moduleNameMapper, '^kysely$': `${__dirname}/newest-kysely.js` },
  })),
};
