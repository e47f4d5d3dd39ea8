import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, outputOf } from '../support/processes';

const TOOLS = [
  'tsc7@npm:typescript@7',
  'tsx@4',
  'esbuild@0.28',
  '@swc/core@1',
  'jest@30',
  'ts-jest@29',
  '@types/jest@30',
  'vitest@4',
  'kysely@0.28',
];

export type Format = 'module' | 'commonjs';

export const home = folderWith({ 'package.json': '{ "private": true }' });
export const tool = (path: string) => join(home, 'node_modules', path);
export const node = (folder: string, ...args: string[]) => outputOf(process.execPath, args, folder);
export const install = (folder: string, ...packages: string[]) =>
  outputOf('npm', ['install', '--no-audit', '--no-fund', ...packages], folder);

export const bundle = (folder: string, ...flags: string[]) =>
  outputOf(
    tool('.bin/esbuild'),
    ['main.ts', '--bundle', '--minify', '--target=es2022', '--outfile=out/main.js', ...flags],
    folder,
  );

/** Packs the package, installs it with the tools in `home`, and returns the tarball's path. */
export function installPackage(...moreTools: string[]) {
  outputOf('npm', ['pack', '--pack-destination', home]);
  const tarball = join(
    home,
    readdirSync(home).find((name) => name.endsWith('.tgz'))!,
  );
  install(home, tarball, ...TOOLS, ...moreTools);
  return tarball;
}

/** Writes a .js file beside each .ts file of the folder. */
export function transformWithSwc(folder: string, type: Format, transform: object) {
  const jsc = { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform };
  const options = JSON.stringify({ jsc, module: { type: type === 'module' ? 'es6' : 'commonjs' } });
  const script = `for (const file of fs.readdirSync('.').filter((name) => name.endsWith('.ts')))
    fs.writeFileSync(file.replace(/ts$/, 'js'), require('@swc/core').transformFileSync(file, ${options}).code);`;
  node(folder, '--input-type=commonjs', '-e', script);
}
