import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { relata } from '../support/processes';
import { ROOT } from '../support/shared';
import { projectWith, typeErrorsIn } from './projects';

// These examples are several files with a command between them, so the manual's usual test cannot run them.
test("the manual's plain classes compile, and its commands print what it shows", () => {
  const page = readFileSync(join(ROOT, 'docs', 'plain-classes.md'), 'utf8');
  const files = [...page.matchAll(/^```typescript\n\/\/ (\S+)\n(.*?)^```$/gms)].map(([, name, code]) => [
    name,
    code,
  ]);
  const folder = projectWith(Object.fromEntries(files));
  const [reflect, show] = [...page.matchAll(/npx relata ([^`\n]+)/g)].map(([, args]) =>
    relata(folder, ...args!.split(' ')),
  );

  expect(reflect).toMatchObject({ status: 0, stderr: '' });
  expect(typeErrorsIn(folder)).toEqual([]);
  expect(show!.stdout).toBe(/^```console\n(.*?)^```$/ms.exec(page)![1]);
});
