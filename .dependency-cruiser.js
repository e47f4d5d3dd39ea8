// Refuses import cycles between files, type-only imports included. `eslint.config.js` checks the arrows between folders.

/** Two files of types that describe each other: an entity builder returns relationship builders, and the reverse. */
const MUTUAL_TYPES = '^src/declare/fluent/(builders|relationship-builders)\\.ts$';

module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, via: { pathNot: MUTUAL_TYPES } },
    },
  ],
  options: { includeOnly: '^src/', tsPreCompilationDeps: true },
};
