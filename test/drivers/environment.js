// Loads the drivers and Kysely outside Jest's module system, which cannot load ES modules or PGlite's WebAssembly.
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { TestEnvironment } = require('jest-environment-node');
const drivers = require('./drivers');

module.exports = class DriverEnvironment extends TestEnvironment {
  #shared = { folder: mkdtempSync(join(tmpdir(), 'relata-')) };

  constructor(config, context) {
    super(config, context);
    const driver = drivers[config.projectConfig.displayName.name];
    this.global.testDriver = {
      ...driver,
      open: driver.open && ((address) => driver.open(address, this.#shared)),
    };
    this.global.newestKysely = require('kysely');
  }

  async teardown() {
    await (await this.#shared.pglite)?.close();
    rmSync(this.#shared.folder, { recursive: true, force: true });
    await super.teardown();
  }
};
