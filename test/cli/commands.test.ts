import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, relata } from '../support/processes';
import { ROOT } from '../support/shared';

const CLASSES = `import { Entity, Key, Navigation, OnDelete, Property, Required, type Ref } from 'relata';
@Entity() export class Blog {
  @Key() id!: number;
  @Navigation(() => [Post]) posts: Post[] = [];
}
@Entity() export class Post {
  @Key() id!: number;
  @Property() title?: string;
  @Required() blogId!: number;
  @Navigation(() => Blog) blog?: Ref<Blog>;
}
@Entity() export class Quote {
  @Key() id!: number;
  @Required() @OnDelete('Restrict') @Navigation(() => Post) post!: Post;
}
export class NotAnEntity {}
`;

const folder = folderWith({
  'classes.ts': CLASSES,
  'model.ts': `import { buildModel } from 'relata'; import './classes';
    console.log('noise'); setInterval(() => {}, 1000);
    export const model = buildModel(); export const other = buildModel({ naming: { table: (name) => name + '2' } });`,
  'broken.ts': CLASSES.replace('@Navigation(() => Blog)', "@OnDelete('SetNull') $&").replace(
    '@Key() id!: number;\n  @Required() @On',
    '@Required() @On',
  ),
  'warns.ts': CLASSES.replace('@Required() blogId!: number', '@Required() blogId!: string'),
  'untyped.ts': CLASSES.replace('title?: string', 'title?: string | number'),
  'empty.ts': 'export const answer = 42;',
  'syntax.ts': 'export class {{',
  'early.ts': CLASSES.replace('@Key() id!: number;', '$& @Navigation(() => Quote) motto?: Quote;'),
});

describe('check', () => {
  test('ends with 0 for a sound model', () => {
    expect(relata(folder, 'check', 'classes.ts')).toEqual({
      status: 0,
      stdout: 'No problems.\n',
      stderr: '',
    });
  });

  test('lists each problem at its member or class, with no colour in a pipe, and ends with 1', () => {
    const { status, stdout } = relata(folder, 'check', 'broken.ts');
    expect(status).toBe(1);
    expect(stdout.split('\n').filter((line) => /^\S/.test(line))).toEqual([
      'broken.ts:10:48 error conflicting-settings',
      'broken.ts:12:24 error missing-key',
      '2 errors, 0 warnings.',
    ]);
  });

  test('lets a warning pass, unless --strict', () => {
    const [lenient, strict] = [[], ['--strict']].map((flags) =>
      relata(folder, 'check', 'warns.ts', '--json', ...flags),
    );
    expect([lenient!.status, strict!.status]).toEqual([0, 1]);
    expect(JSON.parse(lenient!.stdout)).toMatchObject({
      isSound: true,
      diagnostics: [
        {
          severity: 'warning',
          code: 'numbered-shadow-key',
          entity: 'Post',
          member: 'blog',
          file: 'warns.ts',
          line: 10,
        },
      ],
    });
  });

  test('reports a property with no type, with or without --dialect', () => {
    for (const flags of [[], ['--dialect', 'sqlite']]) {
      expect(relata(folder, 'check', 'untyped.ts', ...flags).stdout).toContain(
        'untyped.ts:8:15 error unknown-type',
      );
    }
  });
});

test('show prints the model, and nothing that the module logs, and ends though the module would not', () => {
  const { status, stdout, stderr } = relata(folder, 'show', 'model.ts', '--json', '--export', 'other');
  expect([status, JSON.parse(stdout).entityTypes[0].table, stderr]).toEqual([0, 'Blog2', 'noise\n']);
  expect(relata(folder, 'show', 'classes.ts').stdout).toContain(
    'foreign key blogId -> Blog.id (one-to-many, required, Cascade)',
  );
});

test('explain gives the reasons for a member, and what a delete affects for an entity', () => {
  expect(relata(folder, 'explain', 'classes.ts', 'Post.blog').stdout).toContain(
    'Its delete behaviour is Cascade, because',
  );
  expect(relata(folder, 'explain', 'classes.ts', 'Blog').stdout).toBe(`Deleting one Blog affects:
  each Post of a deleted Blog (Post.blog, required, Cascade): deleted

The delete is blocked by:
  each Quote of a deleted Post (Quote.post, required, Restrict)
`);
});

test('sql and diagram print their text, or the problems on the error stream', () => {
  expect(relata(folder, 'sql', 'classes.ts', '--dialect', 'postgres').stdout).toContain('"title" text,');
  expect(relata(folder, 'diagram', 'classes.ts').stdout).toContain('Blog ||--o{ Post : "posts / blog"');
  expect(relata(folder, 'sql', 'broken.ts', '--dialect', 'mysql')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('missing-key'),
  });
});

test('--help has examples, and --version the version', () => {
  expect(relata(folder, '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('relata explain src/model.ts Post.blog'),
  });
  expect(relata(folder, '--version').stdout.trim()).toBe(
    JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version,
  );
});

test.each([
  ['check missing.ts', 'There is no file called missing.ts.'],
  ['check .', 'is a folder'],
  ['check empty.ts', 'exports no model and no entity class'],
  ['check classes.ts --export Blgo', "has no export called Blgo. Did you mean 'Blog'?"],
  ['check syntax.ts', 'syntax.ts:1:'],
  ['check early.ts', 'write `: Ref<Quote>`'],
  ['check classes.ts --tsconfig none.json', 'none.json'],
  ['explain classes.ts Post.blgo', "Did you mean 'blog'?"],
  ['sql classes.ts', "'--dialect <name>' not specified"],
  ['sql classes.ts --dialect oracle', 'sqlite, postgres, mysql, sqlserver'],
  ['diagram classes.ts --html model.ts', 'would overwrite model.ts'],
])('relata %s ends with 2 and one line', (command, text) => {
  const { status, stdout, stderr } = relata(folder, ...command.split(' '));
  expect([status, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringContaining(text)]]);
});

test('several models need --export', () => {
  expect(relata(folder, 'show', 'model.ts').stderr).toContain(
    'exports several models: model and other. Choose one with --export.',
  );
});
