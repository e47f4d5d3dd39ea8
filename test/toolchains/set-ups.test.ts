// Installs the packed package in a folder outside the checkout, as a new user would. It needs the npm registry.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { useBrowser } from '../support/browser';
import { folderWith, outputOf, run, writeFiles } from '../support/processes';
import { ROOT } from '../support/shared';
import {
  bundle,
  home,
  install,
  installPackage,
  node,
  tool,
  transformWithSwc,
  type Format,
} from './installation';

const FLAVOURS = { legacy: { experimentalDecorators: true, emitDecoratorMetadata: true }, standard: {} };
const flavours = Object.keys(FLAVOURS) as Flavour[];

type Flavour = keyof typeof FLAVOURS;

let tarball: string;
let expected: string;
let copyCount = 0;

function copyProgram(flavour: Flavour, type: Format, options: object = {}) {
  const folder = join(home, `copy${++copyCount}`);
  const compilerOptions = {
    target: 'es2022',
    module: 'nodenext',
    strict: true,
    types: [],
    rootDir: '.',
    outDir: 'out',
  };
  cpSync(join(__dirname, 'program'), folder, { recursive: true });
  writeFiles(folder, {
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, ...FLAVOURS[flavour], ...options },
    }),
  });
  return folder;
}

function compiled(flavour: Flavour, type: Format, compiler = 'typescript', options: object = {}) {
  const folder = copyProgram(flavour, type, options);
  node(folder, tool(`${compiler}/bin/tsc`));
  return folder;
}

function edit(folder: string, file: string, change: (source: string) => string) {
  writeFiles(folder, { [file]: change(readFileSync(join(folder, file), 'utf8')) });
}

/** Vite's own compiler leaves standard decorators as they are. */
function vitestConfigOfManual() {
  return /```js\n(\/\/ vitest.config.js.*?)```/s.exec(
    readFileSync(join(ROOT, 'docs', 'getting-started.md'), 'utf8'),
  )![1]!;
}

beforeAll(() => {
  tarball = installPackage();
  expected = node(compiled('legacy', 'commonjs'), 'out/main.js');
}, 900_000);

test('the program has the relationships that it should', () => {
  expect(JSON.parse(expected).relationships.map(({ constraintName }: any) => constraintName)).toEqual([
    'FK_Post_Blog_blogId',
    'FK_PostTag_Post_postsId',
    'FK_PostTag_Tag_tagsText',
  ]);
});

describe.each(flavours)('with %s decorators', (flavour) => {
  describe.each(['module', 'commonjs'] as const)('as %s', (type) => {
    test.each(['typescript', 'tsc7'])('%s', (compiler) => {
      expect(node(compiled(flavour, type, compiler), 'out/main.js')).toBe(expected);
    });

    test('tsx', () => {
      expect(outputOf(tool('.bin/tsx'), ['main.ts'], copyProgram(flavour, type))).toBe(expected);
    });

    test('SWC', () => {
      const folder = copyProgram(flavour, type);
      const transform =
        flavour === 'legacy'
          ? { legacyDecorator: true, decoratorMetadata: true }
          : { decoratorVersion: '2022-03' };
      transformWithSwc(folder, type, transform);
      expect(node(folder, 'main.js')).toBe(expected);
    });

    test('the relata command', () => {
      const shown = outputOf(tool('.bin/relata'), ['show', 'blog.ts', '--json'], copyProgram(flavour, type));
      expect(JSON.parse(shown)).toEqual(JSON.parse(expected));
    });
  });

  test('esbuild, minified', () => {
    const folder = copyProgram(flavour, 'commonjs');
    bundle(folder, '--platform=node');
    expect(node(folder, 'out/main.js')).toBe(expected);
  });

  const testFile = () => `import { model } from './model.js';
    test('model', () => expect(JSON.stringify(model)).toBe(${JSON.stringify(expected.trim())}));`;

  test('ts-jest', () => {
    const folder = copyProgram(flavour, 'commonjs', { isolatedModules: true });
    const config = { preset: 'ts-jest', moduleNameMapper: { '^(\\./\\w+)\\.js$': '$1' } };
    writeFiles(folder, { 'jest.config.json': JSON.stringify(config), 'model.test.ts': testFile() });
    expect(run(tool('.bin/jest'), [], folder).stderr).toContain('1 passed');
  });

  test('Vitest', () => {
    const folder = copyProgram(flavour, 'module');
    writeFiles(folder, { 'model.test.ts': testFile() });
    if (flavour === 'standard') writeFiles(folder, { 'vitest.config.js': vitestConfigOfManual() });
    expect(outputOf(tool('.bin/vitest'), ['run', '--globals'], folder, { NO_COLOR: '1' })).toContain(
      '1 passed',
    );
  });

  describe('in Chromium', () => {
    const currentPage = useBrowser();

    test('a browser bundle', async () => {
      const folder = copyProgram(flavour, 'module');
      bundle(folder, '--platform=browser');
      const logged = currentPage().waitForEvent('console');
      await currentPage().addScriptTag({ path: join(folder, 'out/main.js') });
      expect((await logged).text()).toBe(expected.trim());
    });
  });
});

test.each([20, 22, 24])(
  'Node %i runs both formats, both flavours and the command',
  (version) => {
    const runtime = folderWith({ 'package.json': '{ "private": true }' });
    install(runtime, `node@${version}`);
    const binary = join(runtime, 'node_modules/node/bin/node');
    expect(outputOf(binary, ['--version'])).toMatch(`v${version}.`);
    for (const folder of [compiled('legacy', 'module'), compiled('standard', 'commonjs')]) {
      expect(outputOf(binary, ['out/main.js'], folder)).toBe(expected);
      for (const module of ['blog.ts', 'out/blog.js']) {
        expect(JSON.parse(outputOf(binary, [tool('.bin/relata'), 'show', module, '--json'], folder))).toEqual(
          JSON.parse(expected),
        );
      }
    }
  },
  600_000,
);

test('classes that one format decorated are built by the other, in one process', () => {
  const [esm, cjs] = [compiled('standard', 'module'), compiled('legacy', 'commonjs')];
  const print = '.then((relata) => console.log(JSON.stringify(relata.buildModel())))';
  expect(node(cjs, '-e', `require('./out/blog.js'); import('relata')${print}`)).toBe(expected);
  expect(
    node(esm, '--input-type=commonjs', '-e', `import('./out/blog.js').then(() => require('relata'))${print}`),
  ).toBe(expected);
});

test.each([true, false])('changes are found with useDefineForClassFields %s', (useDefineForClassFields) => {
  const folder = copyProgram('legacy', 'module', { useDefineForClassFields });
  const main = `import { Kysely } from 'kysely'; import { Store, Tracker } from 'relata/store';
    import { model } from './model.js'; import { Blog } from './blog.js'; import { Post } from './post.js';
    export const open = (db: Kysely<{ a: { b: 1 } }>) => new Store({ model, db, dialect: 'sqlite' });
    const tracker = new Tracker(model), blog = Object.assign(new Blog(), { id: 1 });
    tracker.attach(blog); blog.posts.push(new Post());
    console.log(tracker.preview()[0].description, blog.posts[0].blogId);`;
  writeFiles(folder, { 'main.ts': main });
  node(folder, tool('typescript/bin/tsc'));
  expect(node(folder, 'out/main.js')).toBe(
    'A new Post will be inserted, because it is in the posts of Blog 1. 1\n',
  );
});

describe('a set-up that cannot work says what to change', () => {
  test('a minifier with no names', () => {
    const folder = copyProgram('legacy', 'commonjs');
    for (const name of ['a', 'b']) {
      writeFiles(folder, {
        [`${name}.ts`]: `import { Entity, Key } from 'relata';
        export function define() { @Entity() class Long${name} { @Key() id!: number; } return Long${name}; }`,
      });
    }
    edit(
      folder,
      'main.ts',
      () =>
        `import { buildModel } from 'relata'; import * as a from './a'; import * as b from './b'; a.define(); b.define(); buildModel();`,
    );
    bundle(folder, '--platform=node', '--packages=external');
    expect(run(process.execPath, ['out/main.js'], folder).stderr).toContain("@Entity({ name: '…' })");
  });

  test('a schema with no reflected types', () => {
    const folder = copyProgram('legacy', 'commonjs');
    edit(folder, 'blog.ts', (source) => source.replace("{ type: 'int' }", ''));
    edit(
      folder,
      'main.ts',
      (source) => `${source}import { schemaSql } from 'relata/sql'; schemaSql(model, 'sqlite');`,
    );
    expect(run(tool('.bin/tsx'), ['main.ts'], folder).stderr).toContain(
      'Blog.id has no known type. Write @Property({ type:',
    );
  });
});

describe('the package', () => {
  test('no entry point loads another package than reflect-metadata', () => {
    const loadedBy = (...entries: string[]) => {
      const script = `${entries.map((entry) => `require('${entry}');`).join('')} console.log(Object.keys(require.cache).join('\\n'))`;
      return [...new Set(node(home, '-e', script).match(/(?<=node_modules\/)[^/]+/g))].sort();
    };
    expect(loadedBy('relata', 'relata/sql')).toEqual(['reflect-metadata', 'relata']);
    expect(loadedBy('relata/store', 'relata/migrations')).toEqual(['relata']);
  });

  test('publint and Are the Types Wrong find nothing', () => {
    expect(
      outputOf('npx', ['publint', 'run', tarball, '--strict', '--level', 'warning'], ROOT, { NO_COLOR: '1' }),
    ).toContain('All good');
    expect(outputOf('npx', ['attw', tarball])).toContain('No problems found');
  });

  test('it installs from a git URL', () => {
    const folder = folderWith({ 'package.json': '{ "private": true }' });
    install(folder, `git+${pathToFileURL(ROOT).href}`);
    expect(
      node(folder, '-p', "typeof require('relata').buildModel + typeof require('relata/store').Store"),
    ).toBe('functionfunction\n');
  }, 900_000);
});
