// Runs a program with no decorators, and its generated file, under each toolchain. It needs the npm registry.
import { join } from 'node:path';
import { useBrowser } from '../support/browser';
import { outputOf, run, writeFiles } from '../support/processes';
import { bundle, home, installPackage, node, tool, transformWithSwc, type Format } from './installation';

const PROGRAM = {
  'blog.ts': `import type { Uuid } from 'relata'; import type { Post } from './post.js';
    export class Blog { id!: Uuid; posts: Post[] = []; }`,
  'post.ts': `import type { Int } from 'relata'; import type { Blog } from './blog.js'; import { Tag } from './tag.js';
    export enum State { Draft = 'draft', Live = 'live' }
    export class Post { id!: number; views: Int = 0; state = State.Draft; blog!: Blog; tags = new Set([new Tag('new')]); }
    export class Draft extends Post { dueAt: Date | null = null; }`,
  'tag.ts': `import type { Post } from './post.js';
    export class Tag { posts: Post[] = []; constructor(public id: string) {} }`,
  'model.ts': `import { buildModel } from 'relata'; import { Draft } from './post.js'; import { reflection } from './reflection.js';
    export const model = buildModel({ entities: [Draft], reflection });`,
  'main.ts': "import { model } from './model.js'; console.log(JSON.stringify(model));",
};

const STRICTEST = {
  target: 'es2022',
  module: 'nodenext',
  types: [],
  rootDir: '.',
  outDir: 'out',
  strict: true,
  isolatedModules: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  noPropertyAccessFromIndexSignature: true,
};

let expected: string;
let copyCount = 0;

function reflectedCopy(type: Format) {
  const folder = join(home, `plain${++copyCount}`);
  const compilerOptions = { ...STRICTEST, verbatimModuleSyntax: type === 'module' };
  writeFiles(folder, {
    ...PROGRAM,
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  outputOf(tool('.bin/relata'), ['reflect', '.', '--out', 'reflection.ts'], folder);
  return folder;
}

function compiledOutput(type: Format, compiler: string) {
  const folder = reflectedCopy(type);
  node(folder, tool(`${compiler}/bin/tsc`));
  return node(folder, 'out/main.js');
}

beforeAll(() => {
  installPackage('tsc5@npm:typescript@5.4');
  expected = compiledOutput('commonjs', 'typescript');
}, 900_000);

test('the program has the tables and relationships that it should', () => {
  const { entityTypes, relationships } = JSON.parse(expected);
  expect(entityTypes.map(({ name, table }: any) => `${name} ${table}`)).toEqual([
    'Blog Blog',
    'Draft Post',
    'Post Post',
    'PostTag PostTag',
    'Tag Tag',
  ]);
  expect(relationships[0]).toMatchObject({
    constraintName: 'FK_Post_Blog_blogId',
    deleteBehavior: 'Cascade',
  });
});

describe.each(['module', 'commonjs'] as const)('as %s', (type) => {
  test.each(['tsc5', 'typescript', 'tsc7'])('%s', (compiler) => {
    expect(compiledOutput(type, compiler)).toBe(expected);
  });

  test('tsx', () => {
    expect(outputOf(tool('.bin/tsx'), ['main.ts'], reflectedCopy(type))).toBe(expected);
  });

  test('SWC', () => {
    const folder = reflectedCopy(type);
    transformWithSwc(folder, type, {});
    expect(node(folder, 'main.js')).toBe(expected);
  });

  test('the relata command, with the generated file and with --reflect', () => {
    const folder = reflectedCopy(type);
    for (const args of [['model.ts'], ['post.ts', '--reflect']]) {
      expect(JSON.parse(outputOf(tool('.bin/relata'), ['show', ...args, '--json'], folder))).toEqual(
        JSON.parse(expected),
      );
    }
  });
});

test('esbuild, minified, keeps the names of tables', () => {
  const folder = reflectedCopy('commonjs');
  bundle(folder, '--platform=node');
  expect(node(folder, 'out/main.js')).toBe(expected);
});

const testFile = () => `import { model } from './model.js';
  test('model', () => expect(JSON.stringify(model)).toBe(${JSON.stringify(expected.trim())}));`;

test('ts-jest', () => {
  const folder = reflectedCopy('commonjs');
  const config = { preset: 'ts-jest', moduleNameMapper: { '^(\\./\\w+)\\.js$': '$1' } };
  writeFiles(folder, { 'jest.config.json': JSON.stringify(config), 'model.test.ts': testFile() });
  expect(run(tool('.bin/jest'), [], folder).stderr).toContain('1 passed');
});

test('Vitest', () => {
  const folder = reflectedCopy('module');
  writeFiles(folder, { 'model.test.ts': testFile() });
  expect(outputOf(tool('.bin/vitest'), ['run', '--globals'], folder, { NO_COLOR: '1' })).toContain(
    '1 passed',
  );
});

describe('in Chromium', () => {
  const currentPage = useBrowser();

  test('a minified browser bundle', async () => {
    const folder = reflectedCopy('module');
    bundle(folder, '--platform=browser');
    const logged = currentPage().waitForEvent('console');
    await currentPage().addScriptTag({ path: join(folder, 'out/main.js') });
    expect((await logged).text()).toBe(expected.trim());
  });
});
