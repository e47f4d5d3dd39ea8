import { queryDialectNamed } from '../../src/dialects/query-dialects';
import { compile } from '../../src/sql/compiler';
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
  const blogs = compile(
    {
      kind: 'select',
      columns: [columnNode('id', 'b')],
      from: table('Blog', 'b'),
      where: [sql`EXISTS ${posts}`],
      limit: parameter(0),
    },
    postgres,
  );
  expect(blogs.sql).toBe(
    'SELECT b."id" FROM "Blog" AS b WHERE EXISTS (SELECT 1 FROM "Po""st" AS p WHERE p."id" IN ($1, $2)) LIMIT $3',
  );
  expect(blogs.bind([5, [[1], [2]]])).toEqual(['1', '2', 5]);
  expect(blogs.bind([6, [[3], [4]]])).toEqual(['3', '4', 6]);
});

test('a shape is compiled once, and the cache does not grow without limit', () => {
  const cache = new StatementCache();
  const compileLong = jest.fn(() => compile(command('x'.repeat(100_000)), postgres));
  expect(cache.get('first', compileLong)).toBe(cache.get('first', compileLong));
  expect(compileLong).toHaveBeenCalledTimes(1);
  for (let shape = 0; shape < 50; shape++) cache.get(String(shape), compileLong);
  cache.get('first', compileLong);
  expect(compileLong).toHaveBeenCalledTimes(52);
});
