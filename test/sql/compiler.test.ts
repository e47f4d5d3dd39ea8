import { inspect } from 'node:util';
import fc from 'fast-check';
import { queryDialectNamed } from '../../src/dialects/query-dialects';
import { columnNode, command, forEachRow, parameter, sql, tableNode } from '../../src/sql/expressions';
import type { SelectNode } from '../../src/sql/nodes';
import { StatementCache } from '../../src/sql/statement-cache';

const postgres = queryDialectNamed('postgres');
const table = (name: string, alias: string) => tableNode({ schema: undefined, name }, alias);

test('a nested statement takes its parameters in the order of its text, and is bound anew for each run', () => {
  const posts: SelectNode = {
    kind: 'select',
    columns: [sql`1`],
    from: table('Po"st', 'p'),
    where: [
      sql`${columnNode('id', 'p')} IN (${forEachRow({ position: 1, count: 2 }, parameter(0, String))})`,
    ],
  };
  const blogs = postgres.newCompiler().compile({
    kind: 'select',
    columns: [columnNode('id', 'b')],
    from: table('Blog', 'b'),
    where: [sql`EXISTS ${posts}`],
    limit: parameter(0),
  });
  expect(blogs.sql).toBe(
    'SELECT b."id" FROM "Blog" AS b WHERE EXISTS (SELECT 1 FROM "Po""st" AS p WHERE p."id" IN ($1, $2)) LIMIT $3',
  );
  expect(blogs.bind([5, [[1], [2]]])).toEqual(['1', '2', 5]);
  expect(blogs.bind([6, [[3], [4]]])).toEqual(['3', '4', 6]);
});

const newCache = () => new StatementCache(() => postgres.newCompiler());

test('a plan is compiled once, and the cache does not grow without limit', () => {
  const cache = newCache();
  const buildLong = jest.fn(() => command('x'.repeat(100_000)));
  expect(cache.get(buildLong, { name: ['first'] })).toBe(cache.get(buildLong, { name: ['first'] }));
  expect(buildLong).toHaveBeenCalledTimes(1);
  for (let number = 0; number < 50; number++) cache.get(buildLong, number);
  cache.get(buildLong, { name: ['first'] });
  expect(buildLong).toHaveBeenCalledTimes(52);
});

test('plans that differ in any part get statements of their own', () => {
  const cache = newCache();
  const build = (plan: unknown) => command(inspect(plan, { depth: null }));
  fc.assert(
    fc.property(
      fc.anything({
        maxDepth: 3,
        key: fc.constantFrom('a', 'b'),
        values: [fc.constantFrom('a', 1, '1', null, undefined)],
      }),
      (plan) => {
        expect(cache.get(build, plan).sql).toBe(build(plan).text);
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

test('all statement caches share one limit, so memory does not grow with the number of schemas', () => {
  const build = jest.fn(() => command('x'.repeat(100_000)));
  const newCache = () => new StatementCache(() => queryDialectNamed('sqlite').newCompiler());
  const first = newCache();
  first.get(build, {});
  first.get(build, {});
  expect(build).toHaveBeenCalledTimes(1);
  for (let tenant = 0; tenant < 30; tenant++) newCache().get(build, {});
  first.get(build, {});
  expect(build).toHaveBeenCalledTimes(32);
});
