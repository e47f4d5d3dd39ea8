// The build's last step. Each entry point becomes one file, which loads several times faster than a hundred.
const { basename, dirname, join, relative } = require('node:path');
const { build } = require('esbuild');

const ROOT = join(__dirname, '..');
const ENTRY_POINTS = ['index', 'sql/index', 'validation/index', 'store/index', 'migrations/index'];

/** Every entry point must see the same `ModelError` class, and the same record of declared names. */
const SHARED = { diagnostic: 'common/diagnostic', 'declared-names': 'model/declared-names' };

function keepSharedModules(entry) {
  const filter = new RegExp(`/(${Object.keys(SHARED).join('|')})$`);
  const leaveOut = ({ path }) => ({
    path: `./${relative(dirname(entry), SHARED[basename(path)]).replaceAll('\\', '/')}.js`,
    external: true,
  });
  return { name: 'shared', setup: (bundler) => bundler.onResolve({ filter }, leaveOut) };
}

// A shared module is bundled too, so that it does not load further files.
for (const entry of [...ENTRY_POINTS, ...Object.values(SHARED)]) {
  build({
    absWorkingDir: ROOT,
    entryPoints: [`src/${entry}.ts`],
    outfile: `dist/${entry}.js`,
    bundle: true,
    platform: 'node',
    packages: 'external',
    target: 'es2022',
    plugins: [keepSharedModules(entry)],
  }).catch(() => (process.exitCode = 1));
}
