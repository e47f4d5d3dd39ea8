import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf } from '../support/processes';
import { ROOT } from '../support/shared';

const outputOfExample = (name: string) =>
  outputOf(process.execPath, [join('build', 'examples', `${name}.js`)]);

const names = readdirSync(join(ROOT, 'examples')).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);

test.each([...names.filter((name) => name !== 'delete-behaviors'), 'chinook/print'])(
  '%s prints what it should',
  (name) => {
    expect(outputOfExample(name)).toMatchSnapshot();
  },
);

test("the manual's table of delete behaviours is what the example prints", () => {
  const squeezed = (text: string) => text.replace(/ +/g, ' ').replace(/-{3,}/g, '---');
  expect(squeezed(readFileSync(join(ROOT, 'docs', 'deletes.md'), 'utf8'))).toContain(
    outputOfExample('delete-behaviors'),
  );
});
