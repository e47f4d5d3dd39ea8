import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ConnectionError, reasonOf } from '../connection-error';

/**
 * Loads a package from the user's project, or else from beside relata. It gives `undefined` if neither has it. The
 * package may be an ES module, as Kysely 0.29 is.
 */
export async function loadPackage<Exports>(name: string): Promise<Exports | undefined> {
  const file = resolveFrom(join(process.cwd(), 'package.json'), name) ?? resolveFrom(__filename, name);
  if (file === undefined) return undefined;
  try {
    return exportsOf((await import(pathToFileURL(file).href)) as object) as Exports;
  } catch (error) {
    throw new ConnectionError(`Cannot load ${name}: ${reasonOf(error)}`);
  }
}

export async function requirePackage<Exports>(name: string): Promise<Exports> {
  return (await loadPackage<Exports>(name)) ?? refuseMissingPackage(name);
}

/** The driver that the user gave, or else the project's package. The package has a function called `member`. */
export async function serverDriver<Exports>(
  given: object | undefined,
  name: string,
  member: keyof Exports,
): Promise<Exports> {
  if (given === undefined) return requirePackage(name);
  const driver = exportsOf(given) as Exports | null;
  return typeof driver?.[member] === 'function' ? driver : refuseDriver(name);
}

/** `import * as pg from 'pg'` has the exports of a CommonJS package under `default`. */
export function exportsOf(module: object): unknown {
  return (module as { default?: unknown } | null)?.default ?? module;
}

export function refuseDriver(wanted: string): never {
  throw new ConnectionError(`For this URL, driver must be the imported module ${wanted}.`);
}

export function refuseMissingPackage(name: string): never {
  throw new ConnectionError(`relata needs the package ${name} in your project. Run: npm install ${name}`);
}

function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name);
  } catch {
    return undefined;
  }
}
