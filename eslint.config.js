const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const typescript = require('typescript-eslint');

/** The folders of `src` that each may import, besides `common`. These are the arrows of docs/architecture.md. */
const ARROWS = {
  common: [],
  declarations: [],
  decorators: ['declarations'],
  rules: ['declarations'],
  fluent: ['declarations'],
  reflection: ['declarations'],
  resolver: ['declarations'],
  model: ['declarations', 'resolver'],
  export: ['model'],
  sql: ['model'],
  validation: ['model', 'rules'],
  tracking: ['model'],
  store: ['model', 'sql', 'validation', 'tracking'],
  introspection: ['model', 'sql'],
  migrations: ['model', 'sql', 'introspection'],
  scaffold: ['model', 'sql', 'introspection', 'migrations', 'index'],
  cli: [
    'declarations',
    'reflection',
    'model',
    'export',
    'sql',
    'introspection',
    'migrations',
    'scaffold',
    'index',
  ],
};

/** The packages that each folder may load, as patterns. The other folders load none, so they run in a browser. */
const PACKAGES = {
  decorators: ['reflect-metadata'],
  validation: ['class-validator'],
  scaffold: ['pluralize'],
  cli: ['node:.*', 'commander', 'jiti', 'typescript', '@dagrejs/dagre'],
};

function importRules(folder) {
  const everything = [...Object.keys(ARROWS), 'index', 'build-model', 'shared-names'];
  const forbidden = everything.filter((other) => ![folder, 'common', ...ARROWS[folder]].includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join('|')})(/|$)`, message: 'See the arrows in docs/architecture.md.' },
    {
      regex: `^(?!\\.|(${(PACKAGES[folder] ?? []).join('|')})$)`,
      message: 'This entry point may not load that package.',
    },
    { regex: '^(\\.\\./)+tracking/', message: "Import tracking's index, and none of its other files." },
  ];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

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
  { ignores: ['dist', '**/build', 'coverage'] },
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
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      curly: ['error', 'multi-line'],
    },
  },
  Object.keys(ARROWS).map(importRules),
  // Tests reach into objects that they have just made wrong on purpose.
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
