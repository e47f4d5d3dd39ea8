// The build's last step. Each entry point becomes one file, which loads several times faster than a hundred.
const { existsSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const { build } = require('esbuild');

const ROOT = join(__dirname, '..');
const SOURCE = join(ROOT, 'src');
const ENTRY_POINTS = ['sql', 'validation', 'store', 'migrations'].map((name) => `entry-points/${name}`);

/** These stay files of their own. All code must see the same decorators, classes and record of declared names. */
const SHARED = [
  'index',
  'model/diagnostic',
  'model/declared-names',
  'store/errors',
  'store/query/include-for',
];

function resolveOwnModules(entry) {
  function resolve({ path, resolveDir, kind }) {
    if (kind === 'entry-point') return undefined;
    const module = relative(SOURCE, join(resolveDir, path.replace(/\.js$/, ''))).replaceAll('\\', '/');
    if (SHARED.includes(module)) {
      return { path: `./${relative(dirname(entry), module).replaceAll('\\', '/')}.js`, external: true };
    }
    const isFolder = existsSync(join(SOURCE, module, 'index.ts'));
    // A folder's index names all that it offers. This leaves out the files that an entry point does not use.
    return { path: join(SOURCE, isFolder ? `${module}/index.ts` : `${module}.ts`), sideEffects: false };
  }
  return { name: 'own-modules', setup: (bundler) => bundler.onResolve({ filter: /^\./ }, resolve) };
}

for (const entry of [...SHARED, ...ENTRY_POINTS, 'cli/main']) {
  build({
    absWorkingDir: ROOT,
    entryPoints: [`src/${entry}.ts`],
    outfile: `dist/${entry}.js`,
    bundle: true,
    platform: 'node',
    packages: 'external',
    target: 'es2022',
    plugins: [resolveOwnModules(entry)],
  }).catch(() => (process.exitCode = 1));
}
