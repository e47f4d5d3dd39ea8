import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compilerProblems } from '../support/compiler';
import { outputOf, writeFiles } from '../support/processes';
import { ROOT } from '../support/shared';
import { programsOf, SEPARATOR, sourceOf } from './programs';

const FOLDER = join(ROOT, 'build', 'manual');

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);
const programs = pages.flatMap((path) => programsOf(basename(path, '.md'), read(path)));

let problems: string[];

beforeAll(() => {
  const files = Object.fromEntries(programs.map((program) => [`${program.name}.mts`, sourceOf(program)]));
  writeFiles(FOLDER, files);
  const paths = Object.keys(files).map((name) => join(FOLDER, name));
  problems = compilerProblems(paths, 'examples/tsconfig.json', { rootDir: FOLDER, outDir: FOLDER });
}, 120_000);

test('every example compiles against the built package', () => {
  expect(problems).toEqual([]);
});

test.each(programs)('$name prints what its page shows', ({ name, blocks }) => {
  const printed = outputOf(process.execPath, [join(FOLDER, `${name}.mjs`)], ROOT, { NO_COLOR: '1' });
  expect(printed.split(SEPARATOR)).toEqual(blocks.map(({ output }) => output));
});

test('every link leads to a file, and the README links to every page', () => {
  const linksOf = (path: string) =>
    [...read(path).matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, target]) => join(dirname(path), target!));
  expect(pages.flatMap(linksOf).filter((target) => !existsSync(join(ROOT, target)))).toEqual([]);
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages.slice(1)));
});

test('the page of error codes lists every code, and no other', () => {
  const sources = ['model/diagnostic', 'tracking/errors/errors', 'store/errors'].map((name) =>
    read(`src/${name}.ts`),
  );
  const codes = sources.flatMap((source) =>
    source
      .match(/(type DiagnosticCode|readonly code)[^;,]*'[^;,]*/g)!
      .join()
      .match(/(?<=')[a-z-]+(?=')/g)!,
  );
  expect(
    read('docs/errors.md')
      .match(/(?<=^\| `)[a-z-]+(?=`)/gm)!
      .sort(),
  ).toEqual(codes.sort());
});
