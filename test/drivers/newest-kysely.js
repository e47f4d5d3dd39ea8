// Stands for `kysely` in the tests. environment.js loads it.
module.exports = globalThis.newestKysely;
