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
