/** The tests run against the source. Those of the command, the examples and the manual use the built package. */
function project(displayName, tsconfig, testMatch) {
  return {
    displayName,
    testMatch,
    roots: ['<rootDir>/src', '<rootDir>/test'],
    modulePathIgnorePatterns: [
      '<rootDir>/test/bench',
      '<rootDir>/test/drivers/node_modules',
      '<rootDir>/test/mermaid/node_modules',
      '<rootDir>/test/toolchains/program',
    ],
    moduleNameMapper: { '^relata$': '<rootDir>/src', '^relata/(.*)$': '<rootDir>/src/entry-points/$1' },
    transform: { '\\.ts$': ['ts-jest', { tsconfig }] },
  };
}

/** These start the `relata` command many times, and each start loads the TypeScript compiler. */
const COMMAND_TESTS = [
  'cli/.*',
  'migrations/commands',
  'reflection/(generated-file|manual)',
  'scaffold/(command|generated-code|manual)',
].map((name) => `/test/${name}\\.test\\.ts$`);

module.exports = {
  globalSetup: '<rootDir>/test/support/global-setup.js',
  testTimeout: 300_000,
  // A worker has nothing left open at the end, but freeing its memory can take longer than Jest's usual half second.
  workerGracefulExitTimeout: 10_000,
  maxWorkers: '100%',
  projects: [
    {
      ...project('main', 'tsconfig.json', ['<rootDir>/test/**/*.test.ts']),
      testPathIgnorePatterns: ['<rootDir>/test/toolchains/', ...COMMAND_TESTS],
    },
    { ...project('command', 'tsconfig.json'), testRegex: COMMAND_TESTS },
    project('standard-decorators', 'test/decorators/tsconfig.standard.json', [
      '<rootDir>/test/decorators/*.test.ts',
    ]),
    project('toolchains', 'tsconfig.json', ['<rootDir>/test/toolchains/*.test.ts']),
  ],
};
