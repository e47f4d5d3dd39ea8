import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf, relata } from '../support/processes';
import { ROOT } from '../support/shared';

const outputOfExample = (name: string) =>
  outputOf(process.execPath, [join('build', 'examples', `${name}.js`)]);

const names = readdirSync(join(ROOT, 'examples')).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);

test.each([...names.filter((name) => name !== 'delete-behaviors'), 'chinook/print', 'plain-classes/main'])(
  '%s prints what it should',
  (name) => {
    const printed = outputOfExample(name);
    // Jest records a new example's snapshot on its first run, and would record empty output too.
    expect(printed.trim()).not.toBe('');
    expect(printed).toMatchSnapshot();
  },
);

test("the manual's table of delete behaviours is what the example prints", () => {
  const page = readFileSync(join(ROOT, 'docs', 'deletes.md'), 'utf8');
  const [table] = /^\| behaviour .*\n(\|.*\n)+/im.exec(page)!;
  expect(outputOfExample('delete-behaviors')).toBe(table.replace(/ +/g, ' ').replace(/-{3,}/g, '---'));
});

test("the plain classes' generated file is up to date", () => {
  const folder = join(ROOT, 'examples', 'plain-classes');
  expect(relata(folder, 'reflect', 'classes.ts', '--out', 'reflection.ts', '--check').status).toBe(0);
});
