// Runs the store's tests once for each driver: npm run test:drivers
const { projects, globalSetup, testTimeout, maxWorkers } = require('../../jest.config');
const drivers = require('./drivers');

const [main] = projects;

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
    testMatch: ['<rootDir>/test/store/**/*.test.ts'],
    // These two open their own SQLite connections.
    testPathIgnorePatterns: ['/chinook.test.ts', '/drivers.test.ts'],
    moduleNameMapper: { ...main.moduleNameMapper, '^kysely$': `${__dirname}/newest-kysely.js` },
  })),
};
