const { dirname, join, relative, sep } = require('node:path');
const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const typescript = require('typescript-eslint');

const SOURCE = join(__dirname, 'src');

/** The folders of `src`. Each may import only those before it, as docs/architecture.md says. */
const FOLDERS = [
  'util',
  'values',
  'model',
  'declare',
  'resolver',
  'relational',
  'sql',
  'connection',
  'introspection',
  'alter',
  'dialects',
  'validation',
  'tracking',
  'store',
  'verify',
  'migrations',
  'scaffold',
  'cli',
];

/** Any file of these may be imported. The other folders are imported only through their `index.ts`. */
const WITHOUT_DOOR = ['util', 'values'];

/** These work with the package as a user does. */
const USE_ENTRY_POINTS = ['scaffold', 'cli'];

/** The packages that each folder may load, as patterns. The other folders load none, so they run in a browser. */
const PACKAGES = {
  'declare/decorators': ['reflect-metadata'],
  'connection/open': ['node:.*'],
  validation: ['class-validator'],
  // Only its types are imported.
  store: ['node:async_hooks'],
  scaffold: ['pluralize'],
  cli: ['node:.*', 'commander', 'jiti', 'typescript', '@dagrejs/dagre'],
};

/** Answers and reflected types are written by users, and drivers by others. Data of relata's own has a `kind`. */
const READ_UNTAGGED_DATA = [
  'src/declare/**',
  'src/cli/{outcome,reflect/live-reflection,migrate/load-migration}.ts',
  'src/connection/open/**',
];

/** Resolves an import's path, which a pattern cannot do: `../store` is one folder in `migrations`, and another in a dialect. */
function importProblem(file, path) {
  const [from, ...inside] = relative(SOURCE, file).split(sep);
  if (!FOLDERS.includes(from)) return undefined;
  if (!path.startsWith('.')) {
    const allowed = PACKAGES[from] ?? PACKAGES[`${from}/${inside[0]}`] ?? [];
    return new RegExp(`^(${allowed.join('|')})$`).test(path) ? undefined : `${from} may not load ${path}.`;
  }
  const [to, ...rest] = relative(SOURCE, join(dirname(file), path)).split(sep);
  if (from === 'dialects' && to === from) {
    const isOtherDialect = rest.length > 1 && rest[0] !== inside[0];
    return isOtherDialect ? `Import the dialect ${rest[0]} through its index.ts.` : undefined;
  }
  if (to === from || (!FOLDERS.includes(to) && USE_ENTRY_POINTS.includes(from))) return undefined;
  if (!FOLDERS.slice(0, FOLDERS.indexOf(from)).includes(to)) return `${from} may not import ${to}.`;
  return rest.length > 0 && !WITHOUT_DOOR.includes(to) ? `Import ${to} through its index.ts.` : undefined;
}

const layoutRule = {
  create: (context) => ({
    'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration'({ source }) {
      const message = typeof source?.value === 'string' && importProblem(context.filename, source.value);
      if (message) context.report({ node: source, message });
    },
  }),
};

const NODE_GLOBALS = [
  'require',
  'module',
  'process',
  'console',
  '__dirname',
  'performance',
  'gc',
  'Buffer',
  'URL',
];

module.exports = defineConfig(
  { ignores: ['dist', '**/build', '!src/model/build', 'coverage'] },
  js.configs.recommended,
  {
    files: ['**/*.js', '**/*.cjs', '**/*.mjs'],
    languageOptions: { globals: Object.fromEntries(NODE_GLOBALS.map((name) => [name, 'readonly'])) },
  },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { relata: { rules: { layout: layoutRule } } },
    rules: {
      'relata/layout': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      curly: ['error', 'multi-line'],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: READ_UNTAGGED_DATA,
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "BinaryExpression[operator='in'][left.type='Literal']",
          message: 'Tag the data with a kind, and test that.',
        },
      ],
    },
  },
  // Tests reach into objects that they have just made wrong on purpose.
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
