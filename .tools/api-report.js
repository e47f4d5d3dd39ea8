// Compares the built package's public API with the reports in docs/api. With --update, it rewrites them.
const { join } = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');

const ROOT = join(__dirname, '..');
const ENTRY_POINTS = ['relata', 'sql', 'validation', 'store', 'migrations'];
const isUpdating = process.argv.includes('--update');

function configFor(name) {
  const entryPoint = join(ROOT, 'dist', name === 'relata' ? 'index.d.ts' : `entry-points/${name}.d.ts`);
  const compilerOptions = { target: 'es2022', module: 'node16', types: [], skipLibCheck: true };
  const silent = { logLevel: 'none' };
  const configObject = {
    projectFolder: ROOT,
    mainEntryPointFilePath: entryPoint,
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { compilerOptions, files: [entryPoint] } },
    apiReport: {
      enabled: true,
      reportFileName: name,
      reportFolder: join(ROOT, 'docs', 'api'),
      reportTempFolder: join(ROOT, 'build', 'api'),
      includeForgottenExports: name === 'relata',
    },
    messages: {
      compilerMessageReporting: { default: { logLevel: 'error' } },
      extractorMessageReporting: { default: silent },
      tsdocMessageReporting: { default: silent },
    },
  };
  return ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(ROOT, 'package.json') });
}

for (const name of ENTRY_POINTS) {
  const { succeeded } = Extractor.invoke(configFor(name), { localBuild: isUpdating });
  if (succeeded) continue;
  console.error(`The API of ${name} differs from its report. If that is meant, run: npm run api:update`);
  process.exitCode = 1;
}
