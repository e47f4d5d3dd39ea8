import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { didYouMean } from '../util/nearest-name';
import { listed } from '../util/text';
import { isObject } from '../util/type-guards';
import { UsageError } from './outcome';

/** The paths that the `relata` key of `package.json` gives, as seen from the current folder. */
export interface ProjectDefaults {
  /** The module that exports the model. */
  readonly model?: string;
  /** The folder of migrations. */
  readonly migrations?: string;
  /** The folder that `relata scaffold` writes. */
  readonly scaffold?: string;
  readonly tsconfig?: string;
}

/** Each setting, and the options' own names for two of them. */
const SETTINGS = new Map<string, keyof ProjectDefaults>([
  ['model', 'model'],
  ['migrations', 'migrations'],
  ['scaffold', 'scaffold'],
  ['tsconfig', 'tsconfig'],
  ['dir', 'migrations'],
  ['out', 'scaffold'],
]);

export function projectDefaults(): ProjectDefaults {
  const file = nearestManifest(process.cwd());
  const settings = file === undefined ? undefined : readManifest(file).relata;
  if (file === undefined || settings === undefined) return {};
  if (!isObject(settings) || Array.isArray(settings)) {
    throw new UsageError(`"relata" in ${file} must be an object, such as { "model": "src/model.ts" }.`);
  }
  const entries = Object.entries(settings).map(([name, path]) => {
    const setting = SETTINGS.get(name);
    if (!setting) {
      const names = [...new Set(SETTINGS.values())];
      throw new UsageError(
        `"relata" in ${file} has no setting called ${name}.${didYouMean(name, names)} It takes ${listed(names)}.`,
      );
    }
    if (typeof path !== 'string' || path === '') {
      throw new UsageError(`relata.${name} in ${file} must be a path.`);
    }
    return [setting, relative(process.cwd(), resolve(dirname(file), path)) || '.'];
  });
  return Object.fromEntries(entries) as ProjectDefaults;
}

/** The `package.json` in a folder, or else in the nearest folder above it. */
function nearestManifest(folder: string): string | undefined {
  const file = join(folder, 'package.json');
  if (existsSync(file)) return file;
  return dirname(folder) === folder ? undefined : nearestManifest(dirname(folder));
}

function readManifest(file: string): { relata?: unknown } {
  try {
    return (JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as object | null) ?? {};
  } catch (error) {
    throw new UsageError(`Cannot read ${file}: ${(error as Error).message}`);
  }
}
