import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ConnectionError } from './connection-error';

/**
 * Loads a package from the user's project, or else from beside relata. It gives `undefined` if neither has it. The
 * package may be an ES module, as Kysely 0.29 is.
 */
export async function loadPackage<Exports>(name: string): Promise<Exports | undefined> {
  const file = resolveFrom(join(process.cwd(), 'package.json'), name) ?? resolveFrom(__filename, name);
  if (file === undefined) return undefined;
  try {
    const loaded = (await import(pathToFileURL(file).href)) as { default?: Exports };
    return loaded.default ?? (loaded as Exports);
  } catch (error) {
    throw new ConnectionError(`Cannot load ${name}: ${(error as Error).message.split('\n')[0]}`);
  }
}

export async function requirePackage<Exports>(name: string): Promise<Exports> {
  return (await loadPackage<Exports>(name)) ?? refuseMissingPackage(name);
}

export function refuseMissingPackage(name: string): never {
  throw new ConnectionError(
    `This command needs the package ${name} in your project. Run: npm install ${name}`,
  );
}

function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name);
  } catch {
    return undefined;
  }
}
