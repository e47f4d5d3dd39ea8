import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { planMigration } from 'relata/migrations';
import { migrations } from '../../examples/conduit/migrations';
import { model } from '../../examples/conduit/model';
import { onDatabases, TestDatabase } from '../support/databases';
import { times } from '../support/objects';
import { folderWith } from '../support/processes';
import { ROOT } from '../support/shared';

const DATE = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);

/** Starts the built example on a free port, runs `work`, and stops it. */
async function withServer(env: Record<string, string>, work: (base: string) => Promise<void>) {
  const server = spawn(process.execPath, [join(ROOT, 'build', 'examples', 'conduit', 'main.js')], {
    cwd: folderWith(),
    env: { PORT: '0', JWT_SECRET: 'test', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(server, 'exit');
  try {
    const [firstOutput] = await Promise.race([once(server.stdout, 'data'), exit]);
    await work(/http:\S+/.exec(String(firstOutput))![0]);
  } finally {
    server.kill();
    await exit;
  }
}

/** A client, as in `call('POST /users', body)`. It gives the response's members, and its status. */
function clientOf(base: string, token?: string) {
  return async (request: string, body?: unknown): Promise<any> => {
    const [method, path] = request.split(' ');
    const response = await fetch(base + path, {
      method,
      headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Token ${token}` }) },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    return { status: response.status, ...JSON.parse((await response.text()) || '{}') };
  };
}

type Client = ReturnType<typeof clientOf>;

const accountOf = (username: string) => ({
  username,
  email: `${username}@example.com`,
  password: 'long enough',
});

async function register(base: string, username: string) {
  const { user } = await clientOf(base)('POST /users', { user: accountOf(username) });
  return clientOf(base, user.token);
}

async function publish(author: Client, title: string, tagList?: string[]) {
  return (await author('POST /articles', { article: { title, description: 'About', body: 'Text', tagList } }))
    .article;
}

onDatabases((dialect) => {
  /** Runs against a new database, in which the users "writer" and "reader" are registered. */
  function scenario(
    name: string,
    work: (clients: Record<'guest' | 'writer' | 'reader', Client>, base: string) => Promise<void>,
  ) {
    test(name, async () => {
      const env =
        dialect !== 'sqlite' ? { DATABASE_URL: (await TestDatabase.create(dialect)).address } : undefined;
      await withServer({ ...env }, async (base) => {
        const [writer, reader] = [await register(base, 'writer'), await register(base, 'reader')];
        await work({ guest: clientOf(base), writer, reader }, base);
      });
    });
  }

  scenario(
    'users register, log in, change their accounts and follow each other',
    async ({ guest, writer, reader }, base) => {
      const user = {
        username: 'new',
        email: 'new@example.com',
        bio: null,
        image: null,
        token: expect.any(String),
      };
      expect(await guest('POST /users', { user: accountOf('new') })).toEqual({ status: 201, user });
      expect(await guest('POST /users/login', { user: accountOf('new') })).toEqual({ status: 200, user });
      expect(
        await guest('POST /users', { user: { ...accountOf('other'), email: 'NEW@example.com' } }),
      ).toEqual({
        status: 422,
        errors: { email: ['has already been taken'] },
      });
      for (const [member, value] of [
        ['username', 'x'.repeat(51)],
        ['email', 'no'],
        ['password', ''],
      ] as const) {
        const { status, errors } = await guest('POST /users', {
          user: { ...accountOf('other'), [member]: value },
        });
        expect([status, Object.keys(errors)]).toEqual([422, [member]]);
      }
      expect((await guest('POST /users', '{')).status).toBe(400);

      await writer('PUT /user', {
        user: { bio: 'Writes', password: 'another one', id: 2, passwordHash: 'x' },
      });
      expect((await writer('GET /user')).user).toMatchObject({ username: 'writer', bio: 'Writes' });
      const logIn = (password: string) =>
        guest('POST /users/login', { user: { ...accountOf('writer'), password } });
      expect([(await logIn('long enough')).status, (await logIn('another one')).status]).toEqual([401, 200]);
      expect((await writer('PUT /user', { user: { username: 'reader' } })).errors).toEqual({
        username: ['has already been taken'],
      });
      expect((await clientOf(base, 'not a token')('GET /user')).status).toBe(401);

      const profile = (following: boolean) => ({
        status: 200,
        profile: { username: 'writer', bio: 'Writes', image: null, following },
      });
      for (const method of ['POST', 'POST'])
        expect(await reader(`${method} /profiles/writer/follow`)).toEqual(profile(true));
      expect([await reader('GET /profiles/writer'), await guest('GET /profiles/writer')]).toEqual([
        profile(true),
        profile(false),
      ]);
      expect((await writer('GET /profiles/reader')).profile.following).toBe(false);
      expect(await reader('DELETE /profiles/writer/follow')).toEqual(profile(false));
      expect([
        (await guest('GET /profiles/nobody')).status,
        (await reader('POST /profiles/nobody/follow')).status,
      ]).toEqual([404, 404]);
    },
  );

  scenario(
    'articles are written, edited, commented on and deleted by their authors',
    async ({ guest, writer, reader }) => {
      const article = await publish(writer, 'High Tides!', ['sea', 'moon', 'sea']);
      const author = { username: 'writer', bio: null, image: null, following: false };
      expect(article).toEqual({
        slug: expect.stringMatching(/^high-tides-/),
        title: 'High Tides!',
        description: 'About',
        body: 'Text',
        tagList: ['moon', 'sea'],
        createdAt: DATE,
        updatedAt: article.createdAt,
        favorited: false,
        favoritesCount: 0,
        author,
      });
      expect(await guest(`GET /articles/${article.slug}`)).toEqual({ status: 200, article });
      const edited = (await writer(`PUT /articles/${article.slug}`, { article: { body: 'More' } })).article;
      expect(edited).toEqual({ ...article, body: 'More', updatedAt: DATE });
      expect(edited.updatedAt > article.updatedAt).toBe(true);
      const renamed = (
        await writer(`PUT /articles/${article.slug}`, {
          article: { title: 'Ebb', tagList: ['sea', 'sand'] },
        })
      ).article;
      expect(renamed).toMatchObject({ slug: expect.stringMatching(/^ebb-/), tagList: ['sand', 'sea'] });
      expect((await guest('GET /tags')).tags).toEqual(['sand', 'sea']);

      const path = `/articles/${renamed.slug}`;
      const { comment } = await writer(`POST ${path}/comments`, { comment: { body: 'First' } });
      expect(comment).toEqual({
        id: expect.any(Number),
        body: 'First',
        createdAt: DATE,
        updatedAt: DATE,
        author,
      });
      const reply = (await reader(`POST ${path}/comments`, { comment: { body: 'Second' } })).comment;
      expect((await guest(`GET ${path}/comments`)).comments).toEqual([comment, reply]);
      const other = await publish(writer, 'Other');
      for (const [client, request, status] of [
        [guest, `DELETE ${path}`, 401],
        [reader, `PUT ${path}`, 403],
        [reader, `DELETE ${path}`, 403],
        [reader, `DELETE ${path}/comments/${comment.id}`, 403],
        [writer, `DELETE /articles/${other.slug}/comments/${comment.id}`, 404],
        [writer, `DELETE ${path}/comments/99999999999`, 404],
        [writer, `DELETE ${path}/comments/${comment.id}`, 200],
      ] as const) {
        expect([request, (await client(request, { article: {} })).status]).toEqual([request, status]);
      }
      expect((await guest(`GET ${path}/comments`)).comments).toEqual([reply]);

      await reader(`POST ${path}/favorite`);
      expect((await writer(`DELETE ${path}`)).status).toBe(200);
      for (const gone of [path, `${path}/comments`, '/nothing'])
        expect((await guest(`GET ${gone}`)).status).toBe(404);
      expect((await guest('GET /tags')).tags).toEqual([]);
    },
  );

  scenario(
    'articles are listed by tag, author, favorite and feed, newest first',
    async ({ guest, writer, reader }) => {
      const first = await publish(writer, 'one', ['sea']);
      await publish(writer, 'two', ['sea', 'moon']);
      await publish(reader, 'three');
      await reader('POST /profiles/writer/follow');
      const favorite = `/articles/${first.slug}/favorite`;
      for (const client of [reader, reader, writer]) await client(`POST ${favorite}`);
      expect((await writer(`DELETE ${favorite}`)).article).toMatchObject({
        favorited: false,
        favoritesCount: 1,
      });

      for (const [query, titles, count] of [
        ['', ['three', 'two', 'one'], 3],
        ['?limit=1&offset=1', ['two'], 3],
        ['?tag=sea', ['two', 'one'], 2],
        ['?author=reader', ['three'], 1],
        ['?favorited=reader&tag=sea&author=writer', ['one'], 1],
        ['?favorited=nobody', [], 0],
        ['/feed', ['two', 'one'], 2],
        ['/feed?offset=1', ['one'], 2],
      ] as const) {
        const { articles, articlesCount } = await reader(`GET /articles${query}`);
        expect([query, articles.map(({ title }: any) => title), articlesCount]).toEqual([
          query,
          titles,
          count,
        ]);
      }
      expect((await reader('GET /articles?favorited=reader')).articles).toMatchObject([
        { favorited: true, favoritesCount: 1, author: { following: true } },
      ]);
      expect([
        (await guest('GET /articles/feed')).status,
        (await guest('GET /articles?limit=many')).status,
      ]).toEqual([401, 422]);
      expect((await guest('GET /tags')).tags).toEqual(['sea', 'moon']);

      const published = await Promise.all(times(8, () => publish(writer, 'Same title', ['new', 'newer'])));
      expect(published.map(({ tagList }) => tagList)).toEqual(times(8, () => ['new', 'newer']));
      await Promise.all(times(8, () => writer(`POST ${favorite}`)));
      expect((await guest(`GET /articles/${first.slug}`)).article.favoritesCount).toBe(2);
    },
  );
});

test('users and their tokens survive a restart', async () => {
  const env = { DATABASE_URL: join(folderWith(), 'kept.sqlite') };
  let token = '';
  await withServer(env, async (base) => {
    token = (await clientOf(base)('POST /users', { user: accountOf('writer') })).user.token;
  });
  await withServer(env, async (base) => {
    expect((await clientOf(base, token)('GET /user')).user.username).toBe('writer');
  });
});

test("the example's migrations are up to date with its model", () => {
  expect(planMigration(migrations, model, { name: 'next' })).toBeUndefined();
});
