import { queryFilter, type SqlFunction } from 'relata/store';
import { onDatabases } from '../support/databases';
import { idsOf } from '../support/objects';
import { Author, openBlog, Post, refusal } from './blogging';

onDatabases((dialect) => {
  test('$sql has columns, parameters and fragments, wherever a filter is taken', async () => {
    const { session, store } = await openBlog(dialect);
    const longerThan =
      (length: number): SqlFunction<Post> =>
      (sql, row) =>
        sql`length(${row.title}) > ${length} OR ${sql`${row.id} IN (${sql.join([1, 9n])})`} -- or the first`;
    expect(idsOf(await session.findMany(Post, { where: { $sql: longerThan(3), id: { lt: 4 } } }))).toEqual([
      1, 3,
    ]);
    expect(await session.count(Author, { where: { posts: { every: { $sql: longerThan(3) } } } })).toBe(1);
    expect(
      await session.count(Author, {
        where: { $not: { $sql: (sql, row) => sql`${row.address.city} = ${'London'}` } },
      }),
    ).toBe(1);
    const filtered = store.session({ filters: [queryFilter(Post, { $sql: longerThan(4) })] });
    const authors = await filtered.read(Author, {
      include: { posts: { where: { $sql: (sql, row) => sql`${row.isDeleted} = ${false}` } } },
    });
    expect(authors.map(({ posts }) => idsOf(posts))).toEqual([[1], [3]]);
  });

  test('a parameter acts as a literal of its type, and never becomes SQL', async () => {
    const { session, database } = await openBlog(dialect);
    const count = ($sql: SqlFunction<Post>) => session.count(Post, { where: { $sql } });
    const counts = [
      await count((sql, row) => sql`${row.rating} * ${1.5} > ${7}`),
      await count((sql, row) => sql`substr(${row.title}, ${2}, ${1}) = ${'w'}`),
      await count((sql, row) => sql`${row.id} + ${9007199254740992n} = ${9007199254740993n}`),
      await count((sql, row) => sql`coalesce(${null}, ${row.title}) = 'why?' OR ${row.title} = ${'one'}`),
      await count((sql, row) => sql`${row.title} = ${"' OR 1 = 1 -- "}`),
    ];
    expect(counts).toEqual([1, 1, 1, 1, 0]);
    expect(database.statements.at(-1)).not.toContain('1 = 1');
    if (dialect !== 'postgres') return;
    expect(await count((sql, row) => sql`${row.id} = ANY(${[1, 2]}) AND ${{ a: 1 }} ? 'a'`)).toBe(2);
  });

  test('SQL that could let a value or its own text out of the condition is refused', async () => {
    const { session } = await openBlog(dialect);
    const mistakes: [unknown, string][] = [
      ['1 = 1', '$sql on Post must be a function'],
      [() => '1 = 1', 'but it returned'],
      [(sql: any) => sql('1 = 1'), 'must be used as a template'],
      [(sql: any, row: any) => sql`${row.title} LIKE '%${'x'}%'`, 'inside quotes'],
      [(sql: any) => sql`1 = 1 /* open`, 'comment that is not closed'],
      [(sql: any) => sql`'open`, 'quote that is not closed'],
      [(sql: any) => sql`1 = 1) OR (1 = 1`, 'brackets'],
      [(sql: any) => sql`1 = 1; SELECT 1`, 'semicolon'],
      [(sql: any) => (dialect === 'postgres' ? sql`1 = $1` : sql`1 = ?`), 'placeholder'],
      [(sql: any, row: any) => sql`${row.titel} = ''`, "Did you mean 'title'?"],
      [(sql: any, row: any) => sql`${row.author} IS NULL`, 'Post.author, which leads to other rows'],
      [(sql: any, row: any) => sql`${row} IS NULL`, 'whole row'],
      [(sql: any, row: any) => sql`${row.id} = ${undefined}`, 'undefined as a parameter'],
      [(sql: any, row: any) => sql`${row.id} IN (${[1, 2]})`, 'sql.join'],
    ];
    for (const [$sql, message] of mistakes) {
      await expect(session.count(Post, { where: { $sql } as never })).rejects.toMatchObject(refusal(message));
    }
  });

  test('get is find for a row that must be there', async () => {
    const { store } = await openBlog(dialect);
    const session = store.session({ filters: [queryFilter(Post, { isDeleted: false })] });
    expect((await session.get(Post, 1, { include: ['author'] })).author?.name).toBe('Ada');
    for (const id of [2, 9]) {
      await expect(session.get(Post, id)).rejects.toMatchObject({
        name: 'QueryError',
        code: 'not-found',
        message: `There is no Post with the key ${id}.`,
      });
    }
  });
});
