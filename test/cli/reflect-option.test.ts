import { folderWith, relata } from '../support/processes';

const folder = folderWith({
  'blog.ts': `import type { Post } from './post'; import type { Server } from './server';
    export abstract class Row { id!: number; }
    export class Blog extends Row { posts: Post[] = []; start(server: Server) {} }`,
  'post.ts': `import type { Int } from 'relata'; import { Row, type Blog } from './blog';
    export class Post extends Row { views!: Int; blog!: Blog; }`,
  'server.ts': "export class Server {} throw new Error('Not needed for the model.');",
  'model.ts': `import { buildModel } from 'relata';
    export class Tag { id!: number; label!: string; }
    export const model = buildModel({ configure: (builder) => builder.entity(Tag).toTable('tags') });
    export class Later { id!: number; }`,
  'broken.ts': 'export class Blog {\n  id!: number;\n  cache!: Map<string, string>;\n}',
});

test.each([
  ['check blog.ts', 'No problems.\n'],
  ['show blog.ts', 'Post (table Post)\n  id: int (generated)\n  views: int\n'],
  ['explain blog.ts Post.blog', 'required, because the type of Post.blog says so'],
  ['diagram blog.ts', 'Blog ||--o{ Post'],
  ['sql blog.ts --dialect postgres', '"views" integer NOT NULL'],
  ['tables blog.ts', 'views: number;'],
])(
  '%s --reflect reads plain classes, and loads a file that is imported only for a navigation',
  (command, text) => {
    expect(relata(folder, ...command.split(' '), '--reflect')).toEqual({
      status: 0,
      stdout: expect.stringContaining(text),
      stderr: '',
    });
  },
);

test("--reflect applies to the module's own call of buildModel", () => {
  expect(relata(folder, 'show', 'model.ts', '--reflect').stdout).toContain(
    'Tag (table tags)\n  id: int (generated)\n  label: string\n',
  );
});

test('--reflect reports a type that cannot be mapped at its member', () => {
  expect(relata(folder, 'check', 'broken.ts', '--reflect')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('broken.ts:3:3 error unknown-type'),
  });
});
