import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, relata, writeFiles } from '../support/processes';
import { databaseWith } from './scaffolding';

const SCRIPT = `CREATE TABLE blog (id INTEGER PRIMARY KEY, url TEXT);
CREATE TABLE post (id INTEGER PRIMARY KEY, title TEXT, body TEXT, blog_id INTEGER REFERENCES blog);
CREATE INDEX by_blog ON post (blog_id)`;

async function project() {
  const folder = folderWith();
  const database = await databaseWith('sqlite', SCRIPT, join(folder, 'blog.db'));
  const path = (name: string) => join(folder, 'out', name);
  const read = (name: string) => readFileSync(path(name), 'utf8');
  return {
    folder,
    database,
    path,
    read,
    files: () => readdirSync(join(folder, 'out')).sort(),
    scaffold: (...args: string[]) => relata(folder, 'scaffold', '--url', 'blog.db', '--out', 'out', ...args),
    edit: (name: string, change: (text: string) => string) =>
      writeFiles(folder, { [`out/${name}`]: change(read(name)) }),
  };
}

test('it writes only in its folder, ends with a summary, and follows the database on a second run', async () => {
  const { folder, database, scaffold, files, read } = await project();
  await database.run('CREATE TRIGGER stamp AFTER INSERT ON post BEGIN SELECT 1; END');
  const stored = readFileSync(join(folder, 'blog.db'));
  expect(scaffold('--import-extension', 'none')).toEqual({
    status: 0,
    stderr: '',
    stdout: `Wrote 3 files in out.
Mapped 2 tables and 0 views to 2 classes, with 1 foreign key and 0 many-to-many.
The model works without 1 trigger, which it leaves out.
out/model.ts was verified against the database, with no errors.
Add --verbose to list what was left out, and why.
`,
  });
  expect(scaffold('--verbose').stdout).toMatch('  post\n    the trigger stamp: the model has no triggers\n');
  expect(readFileSync(join(folder, 'blog.db')).equals(stored)).toBe(true);
  expect([readdirSync(folder), files()]).toEqual([
    ['blog.db', 'out'],
    ['.relata-scaffold.json', 'blog.ts', 'model.ts', 'post.ts'],
  ]);

  await database.run('DROP TABLE post');
  expect(scaffold().stdout).toMatch('Removed the files of classes that are gone: post.ts.');
  expect(files()).toEqual(['.relata-scaffold.json', 'blog.ts', 'model.ts']);
  expect(read('model.ts')).toMatch("from './blog';");
});

test('the summary stays short, and starts with what needs attention', async () => {
  const { database, scaffold } = await project();
  for (const name of 'abcdefghij') {
    await database.run(`CREATE TABLE ${name} (x INT)`);
    await database.run(`CREATE TRIGGER on_${name} AFTER INSERT ON ${name} BEGIN SELECT 1; END`);
  }
  const lines = scaffold().stdout.trimEnd().split('\n');
  expect(lines.slice(0, 2)).toEqual([
    'Needs attention:',
    '  These tables have no key, so they can be queried but not saved: a, b, c, d and 6 more.',
  ]);
  expect(lines).toHaveLength(8);
});

test('a project keeps the rules that it started with, until --upgrade', async () => {
  const { database, scaffold, files, read, edit } = await project();
  scaffold();
  edit('.relata-scaffold.json', (text) => text.replace(/.*"(rulesVersion|constraintNames)".*\n/g, ''));
  await database.run('CREATE TABLE schema_migrations (version TEXT PRIMARY KEY)');
  await database.run('CREATE TABLE setting (name TEXT NOT NULL UNIQUE)');
  expect(scaffold().stdout).toMatch('--upgrade');
  expect(files()).toContain('schema-migration.ts');
  expect(read('model.ts')).toMatch('hasNoKey');

  expect(scaffold('--upgrade').status).toBe(0);
  expect(scaffold().stdout).not.toMatch('--upgrade');
  expect(files()).not.toContain('schema-migration.ts');
  expect([read('setting.ts'), read('post.ts')]).toEqual([
    expect.stringMatching('@Key'),
    expect.stringMatching('by_blog'),
  ]);
  scaffold('--no-constraint-names');
  expect(read('post.ts')).not.toMatch('by_blog');
});

test('an edited file is kept, and the others are written to fit it', async () => {
  const { database, scaffold, read, edit } = await project();
  scaffold();
  edit('blog.ts', (text) => `${text}// mine\n`);
  const edited = read('blog.ts');
  await database.run(
    'CREATE TABLE owner (id INTEGER PRIMARY KEY, blog_id INTEGER REFERENCES blog, other_id INTEGER REFERENCES blog)',
  );
  await database.run(
    'CREATE TABLE pin (blog_id INT REFERENCES blog, post_id INT REFERENCES post, PRIMARY KEY (blog_id, post_id))',
  );
  await database.run('ALTER TABLE blog ADD top_id INTEGER CONSTRAINT top REFERENCES post');
  await database.run('ALTER TABLE blog ADD twice INTEGER AS (id * 2)');
  const { status, stdout } = scaffold('--verbose');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Kept these files.*--force.*: blog.ts/)]);
  expect(stdout).toMatch('the column twice: blog.ts was edited, and does not have it');
  expect(read('blog.ts')).toBe(edited);
  expect(read('owner.ts')).not.toMatch('InverseProperty');

  expect(scaffold('--force').status).toBe(0);
  expect(read('blog.ts')).not.toMatch('mine');
  expect(read('blog.ts')).toMatch('ownersByOther: Owner[]');
});

test("the user's names for classes, files and members outlast every later run", async () => {
  const { database, scaffold, read, edit, files, path } = await project();
  scaffold();
  for (const name of ['blog.ts', 'post.ts', 'model.ts']) {
    edit(name, (text) =>
      text
        .replace(/\bPost\b/g, 'Article')
        .replace('./post.js', './article.js')
        .replace('posts:', 'articles:'),
    );
  }
  edit('post.ts', (text) =>
    text
      .replace('@Entity()', "@Entity({ table: 'post' })")
      .replace(/ }\)\n {2}title/, ", column: 'title' })\n  heading")
      .replace('body?', 'text?')
      .replace('blog?', 'home?'),
  );
  renameSync(path('post.ts'), path('article.ts'));
  await database.run('ALTER TABLE post ADD views INTEGER');
  expect(scaffold('--force').status).toBe(0);
  await database.run('ALTER TABLE post ADD likes INTEGER');
  copyFileSync(path('article.ts'), path('copy.ts'));
  expect(scaffold().status).toBe(0);

  expect(files()).toEqual(['.relata-scaffold.json', 'article.ts', 'blog.ts', 'copy.ts', 'model.ts']);
  expect(
    read('article.ts')
      .match(/\w+(?=[!?]: )|(?<=class )\w+/g)!
      .join(' '),
  ).toBe('Article id heading text blogId views likes home');
  expect(read('article.ts')).toMatch("column: 'body'");
  expect(read('blog.ts')).toMatch('articles: Article[]');
});

test('a file that it did not write is kept, and a link is never written through', async () => {
  const { folder, scaffold, read, path } = await project();
  writeFiles(folder, { 'out/model.ts': 'export const mine = 1;\n', 'elsewhere.ts': '// elsewhere\n' });
  symlinkSync(join(folder, 'elsewhere.ts'), path('post.ts'));
  expect(scaffold()).toMatchObject({ status: 1, stderr: expect.stringMatching('could not be verified') });
  expect(read('model.ts')).toBe('export const mine = 1;\n');
  rmSync(path('.relata-scaffold.json'));
  expect(scaffold('--force').status).toBe(0);
  expect(readFileSync(join(folder, 'elsewhere.ts'), 'utf8')).toBe('// elsewhere\n');
});

test('wrong options are refused in one line, and nothing is written', async () => {
  const { folder, scaffold } = await project();
  for (const [args, message] of [
    [['--tables', 'psot'], 'no table or view called psot'],
    [['--plural', 'people'], '--plural takes two words'],
    [['--out', 'blog.db'], 'blog.db is a file'],
  ] as const) {
    expect(scaffold(...args)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(`^error: .*${message}.*\n$`),
    });
  }
  expect(readdirSync(folder)).toEqual(['blog.db']);
});
