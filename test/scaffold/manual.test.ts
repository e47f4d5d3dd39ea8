import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { projectWith } from '../reflection/projects';
import { outputOf, relata } from '../support/processes';
import { ROOT } from '../support/shared';
import { compile, databaseWith } from './scaffolding';

test('the manual leads from a database to a query and a baseline migration', async () => {
  const page = readFileSync(join(ROOT, 'docs', 'scaffolding.md'), 'utf8');
  const blocks = (language: string) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, text]) => text!);
  const [film, main] = blocks('typescript');
  const [summary, printed] = blocks('console');
  const [scaffold, ...migrate] = [...page.matchAll(/^npx relata (.+)/gm)].map(([, args]) => args!.split(' '));

  const folder = projectWith({ 'main.ts': main!, 'package.json': '{ "type": "module" }' });
  symlinkSync(join(ROOT, 'node_modules', 'better-sqlite3'), join(folder, 'node_modules', 'better-sqlite3'));
  await databaseWith('sqlite', blocks('sql')[0]!, join(folder, 'films.db'));

  expect(relata(folder, ...scaffold!).stdout).toBe(summary);
  expect(`// entities/film.ts\n${readFileSync(join(folder, 'entities', 'film.ts'), 'utf8')}`).toBe(film);
  expect(compile(folder, { outDir: join(folder, 'build') })).toEqual([]);
  expect(outputOf(process.execPath, ['build/main.js'], folder)).toBe(printed);
  for (const args of [...migrate, ['migrate', 'check', 'entities/model.ts']]) {
    expect(relata(folder, ...args)).toMatchObject({ status: 0, stderr: '' });
  }
});
