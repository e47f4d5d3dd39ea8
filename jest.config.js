/** The tests run against the source. Those of the command, the examples and the manual use the built package. */
function project(displayName, tsconfig, testMatch) {
  return {
    displayName,
    testMatch,
    roots: ['<rootDir>/src', '<rootDir>/test'],
    modulePathIgnorePatterns: [
      '<rootDir>/test/bench',
      '<rootDir>/test/drivers/node_modules',
      '<rootDir>/test/toolchains/program',
    ],
    moduleNameMapper: { '^relata$': '<rootDir>/src', '^relata/(.*)$': '<rootDir>/src/$1' },
    transform: { '\\.ts$': ['ts-jest', { tsconfig }] },
  };
}

module.exports = {
  globalSetup: '<rootDir>/test/support/global-setup.js',
  testTimeout: 300_000,
  maxWorkers: '100%',
  projects: [
    {
      ...project('main', 'tsconfig.json', ['<rootDir>/test/**/*.test.ts']),
      testPathIgnorePatterns: ['<rootDir>/test/toolchains/'],
    },
    project('standard-decorators', 'test/decorators/tsconfig.standard.json', [
      '<rootDir>/test/decorators/*.test.ts',
    ]),
    project('toolchains', 'tsconfig.json', ['<rootDir>/test/toolchains/*.test.ts']),
  ],
};
