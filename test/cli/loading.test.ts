import { join } from 'node:path';
import { folderWith, relata } from '../support/processes';
import { ROOT } from '../support/shared';

const LEGACY = '"experimentalDecorators": true, "emitDecoratorMetadata": true';

const taskWith = (imports: string, member: string) =>
  `import { Key, Property } from 'relata'; ${imports}\nexport class Task { @Key() id!: number; ${member} }`;

function typesIn(files: Record<string, string | Buffer>, module = 'task.ts') {
  const { stdout, stderr } = relata(folderWith(files), 'show', module, '--json');
  expect(stderr).toBe('');
  return JSON.parse(stdout).entityTypes[0].properties.map(({ type }: { type: string }) => type);
}

test('sources and tsconfig.json are read with a BOM, CRLF, comments, extends and paths, and an imported type is reflected', () => {
  const saved = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const files = {
    'config/base.json': saved(
      `{\n// Shared.\n"compilerOptions": { ${LEGACY}, "paths": { "@app/*": ["../lib/*"] }, },\n}`,
    ),
    'tsconfig.json': saved('{\n/* Ours. */ "extends": "./config/base.json"\n}'),
    'lib/status.ts': saved("export enum Status {\nOpen = 'open' }\nexport type Label = string;"),
    'src/task.ts': saved(
      taskWith(
        "import { Status, type Label } from '@app/status';",
        '@Property() status: Status = Status.Open; @Property() label!: Label;',
      ),
    ),
  };
  expect(typesIn(files, 'src/task.ts')).toEqual(['int', 'string', 'string']);
});

test('a source in UTF-16 is read', () => {
  expect(typesIn({ 'task.ts': Buffer.from(`\ufeff${taskWith('', '')}`, 'utf16le') })).toEqual(['int']);
});

test("standard decorators reflect nothing, as under the user's own compiler", () => {
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "target": "esnext" } }',
    'task.ts': taskWith('', ''),
  };
  expect(typesIn(files)).toEqual(['unknown']);
});

test('the referenced project that holds the module applies', () => {
  const files = {
    'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'tsconfig.app.json': `{ "compilerOptions": { ${LEGACY}, "composite": true } }`,
    'task.ts': taskWith('', ''),
  };
  expect(typesIn(files)).toEqual(['int']);
});

test('an ES module may use .js in imports, import.meta and top-level await', () => {
  const files = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': `{ "compilerOptions": { ${LEGACY}, "module": "nodenext", "verbatimModuleSyntax": true } }`,
    'task.ts': taskWith('', ''),
    'model.ts': `import { buildModel } from 'relata'; import { Task } from './task.js';
      await Promise.resolve(import.meta.url); export default buildModel({ entities: [Task] });`,
  };
  expect(typesIn(files, 'model.ts')).toEqual(['int']);
});

test('a JavaScript module may be the model itself', () => {
  const source = `const { buildModel } = require(${JSON.stringify(join(ROOT, 'dist'))}); class Task {}
    module.exports = buildModel({ configure: (model) => model.entity(Task).property('id', 'uuid') });`;
  expect(typesIn({ 'model.cjs': source }, 'model.cjs')).toEqual(['uuid']);
});

test('a tsconfig.json that cannot be read is misuse, not a silent default', () => {
  const folder = folderWith({ 'tsconfig.json': '{ "extends": "./gone.json" }', 'task.ts': taskWith('', '') });
  expect(relata(folder, 'check', 'task.ts')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('gone.json'),
  });
});

test('a problem is located in another file, under a declared name, at an inherited member', () => {
  const folder = folderWith({
    'base.ts':
      "import { Property } from 'relata';\nexport class Base {\n@Property({ scale: 2 }) price!: string; }",
    'task.ts':
      "import { Entity, Key } from 'relata'; import { Base } from './base';\n@Entity({ name: 'Job' }) export class Task extends Base { @Key() id!: number; }",
  });
  expect(JSON.parse(relata(folder, 'check', 'task.ts', '--json').stdout).diagnostics).toMatchObject([
    { entity: 'Job', file: 'base.ts', line: 3 },
  ]);
});

test.each(['task.TS', 'TASK.Mts'])('%s is read, and its problems are shown under that name', (name) => {
  const folder = folderWith({
    [name]: taskWith("import './other';", '@Property() title!: string;'),
    'other.ts': '',
  });
  expect(relata(folder, 'check', name)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`${name}:2:`),
  });
});

describe('a source in Windows-1252', () => {
  const saved = (source: string) => Buffer.from(source, 'latin1');

  test.each([
    ['a string', "@Property({ column: 'prénom' }) name?: string;"],
    ['a name', '@Property() prénom?: string;'],
  ])('is refused at the line of %s that would be misread', (_, member) => {
    const folder = folderWith({
      'task.ts': saved(taskWith('', member)),
      'model.ts': "export * from './task';",
    });
    for (const command of ['show', 'reflect']) {
      expect(relata(folder, command, 'model.ts')).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/task\.ts:2: "pr\?nom" .* Save it as UTF-8/),
      });
    }
  });

  test('is read if only its comments would be', () => {
    expect(typesIn({ 'task.ts': saved(`// Tâche\n${taskWith('/** é */', '/* è */')} // à`) })).toEqual([
      'int',
    ]);
  });
});

test('a source in UTF-16 with no byte-order mark is refused with the reason', () => {
  const folder = folderWith({ 'task.ts': Buffer.from(taskWith('', ''), 'utf16le') });
  expect(relata(folder, 'show', 'task.ts')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Save it as UTF-8'),
  });
});
