// MySQL cannot roll a schema back. A run that stopped there can go on, or go back.
import type { Model } from 'relata';
import type { Step } from 'relata/migrations';
import { onDatabases } from '../support/databases';
import { answersFor, modelOf, randomPair, type Side } from './random-models';
import { expectRowsKept, insertRows, mustBeBlocked, seedsFrom } from './random-rows';
import { contentsOf, definitionsOf, failureOf, intercepted, modelFrom, Project } from './support';

const before = modelFrom({
  Tag: { posts: '[Post]' },
  Post: { title: 'string(9)', rate: ['decimal?', { precision: 9, scale: 4 }], tag: 'Tag?' },
});
const after = modelFrom({
  Tag: { posts: '[Post]' },
  Post: { heading: 'string(9)', rate: ['decimal?', { precision: 9, scale: 2 }], tags: '[Tag]' },
});
const FAILING: Step = { kind: 'sql', up: 'DELETE FROM missing' };
const creating = (name: string): Step => ({
  kind: 'sql',
  up: `CREATE TABLE ${name} (a int)`,
  down: `DROP TABLE ${name}`,
});

/** Runs until just before the first statement that passes the test, as if the process died there. Returns whether it did. */
async function dieAt(project: Project, isFatal: (text: string) => boolean, to?: string) {
  let isDead = false;
  const db = intercepted(
    project.database,
    (text) => (isDead ||= isFatal(text)) && Promise.reject(new Error('The process is gone.')),
  );
  await project.migrate(to, { db }).catch((error) => (isDead ? undefined : Promise.reject(error)));
  await db.destroy();
  return isDead;
}

/** A test for the statement that follows the n-th definition, so that nothing records that definition. */
function afterDefinition(n: number) {
  let count = 0;
  return (text: string) => {
    if (count > n) return true;
    if (/^(ALTER|CREATE|DROP|RENAME)/.test(text)) count++;
    return false;
  };
}

onDatabases(
  (dialect) => {
    async function start() {
      const project = await Project.start(
        dialect,
        before,
        'INSERT INTO "Tag" VALUES (1), (2)',
        `INSERT INTO "Post" VALUES (1, 'a', 1.5, 1)`,
        'CREATE VIEW titles AS SELECT title FROM "Post"',
        'CREATE TRIGGER trimmed BEFORE INSERT ON "Post" FOR EACH ROW SET NEW.title = trim(NEW.title)',
      );
      project.add(after, { rename: 'Post.title', to: 'Post.heading' }, { noRows: 'Post.rate' });
      return project;
    }

    test('a run that died after any definition can go back', async () => {
      const project = await start();
      const contents = await contentsOf(project.database);
      let n = 0;
      for (; await dieAt(project, afterDefinition(n)); n++) {
        // Going back may die too.
        await dieAt(project, afterDefinition(n % 3), 'step1');
        await project.migrate('step1');
        expect([n, await contentsOf(project.database)]).toEqual([n, contents]);
        await project.database.run(`INSERT INTO "Post" VALUES (9, ' b', 1, NULL)`);
        expect(await project.rows('titles', 'title')).toEqual([['a'], ['b']]);
        await project.database.run('DELETE FROM "Post" WHERE id = 9');
      }
      expect(n).toBeGreaterThan(10);
    }, 60_000);

    test.each(seedsFrom(301, 3))(
      'random migration %i goes back, and then on, after it has died',
      async (seed) => {
        const sides = randomPair(seed) as [Side, Side];
        const [oldModel, model] = sides.map(modelOf) as [Model, Model];
        const project = await Project.start(dialect, oldModel);
        await insertRows(project, oldModel, sides);
        const answers = answersFor(project.migrations, model, ...sides);
        if (!answers || mustBeBlocked(...sides)) return;
        const definitions = await definitionsOf(project.database);
        project.add(model, ...answers);
        project.editSteps(([first, ...rest]) => [first!, ...(seed % 2 ? [creating('extra')] : []), ...rest]);

        // After a drop, going back is the ordinary one, which the other laws test.
        const [isFirstDeath, isSecondDeath] = [afterDefinition(seed % 23), afterDefinition((seed * 7) % 31)];
        await dieAt(project, (text) => isFirstDeath(text) || /DROP (TABLE|COLUMN)/.test(text.slice(0, 90)));
        if (
          await project.database
            .run('SELECT 1 FROM relata_migrations WHERE progress IS NOT NULL')
            .then(({ length }) => length > 0)
        ) {
          await project.migrate('step1');
          expect(await definitionsOf(project.database)).toEqual(definitions);
        }
        await dieAt(project, isSecondDeath);
        await project.migrateTo(model);
        await expectRowsKept(project, model, sides[1], sides);
      },
    );

    test('a run that goes on checks and copies the rows again', async () => {
      const project = await start();
      await dieAt(project, (text) => text.startsWith('ALTER') && text.includes('MODIFY `rate`'));
      await project.database.run(`INSERT INTO "Post" VALUES (2, 'b', 1.2345, 2)`);
      expect((await failureOf(() => project.migrate())).blocked).toMatchObject([
        { about: 'Post.rate', keys: [2] },
      ]);
      await project.database.run('UPDATE "Post" SET rate = 1, "tagId" = 2');
      await project.migrateTo(after);
      expect(await project.rows('PostTag', 'postsId', 'tagsId')).toEqual([
        [1, 2],
        [2, 2],
      ]);
    });

    test.each<[string, (steps: readonly Step[]) => Step[]]>([
      ['before', (steps) => [creating('one'), FAILING, ...steps, creating('never')]],
      [
        'between',
        ([step, ...rest]) => [creating('one'), step!, creating('two'), FAILING, ...rest, creating('never')],
      ],
      ['after', (steps) => [...steps, creating('one'), FAILING, creating('never')]],
    ])('after a step %s the planned ones fails, going back undoes only what ran', async (_, edit) => {
      const project = await start();
      const contents = await contentsOf(project.database);
      project.editSteps(edit);
      expect((await failureOf(() => project.migrate())).message).toContain('To go back instead');
      expect(await project.migrate('step1')).toEqual({ applied: [], undone: ['step2'] });
      expect(await contentsOf(project.database)).toEqual(contents);
      expect(await project.database.count('relata_migrations')).toBe(1);
    });

    test('going back stops at a value that the old column cannot hold, and the run can still go on', async () => {
      const rates = (scale: number, more = {}) =>
        modelFrom({ Post: { rate: ['decimal', { precision: 9 + scale, scale }], ...more } });
      const project = await Project.start(dialect, rates(2));
      project.add(rates(4, { stars: 'int?' }));
      project.editSteps(([step, ...rest]) => [step!, FAILING, ...rest]);
      await failureOf(() => project.migrate());
      await project.database.run('INSERT INTO "Post" VALUES (1, 1.2345, NULL)');
      expect((await failureOf(() => project.migrate('step1'))).blocked).toMatchObject([
        { about: 'Post.rate', reason: 'conversion' },
      ]);
      await project.database.run('CREATE TABLE missing (a int)');
      await project.migrate();
      expect(await project.rows('Post', 'rate')).toEqual([['1.2345']]);
    });

    test('a going back that stopped can be given up, with the data still there', async () => {
      const project = await start();
      await project.migrate();
      const contents = await contentsOf(project.database);
      await dieAt(project, (text) => text.startsWith('DROP TABLE'), 'step1');
      expect((await project.migrate()).applied).toEqual(['step2']);
      expect(await contentsOf(project.database)).toEqual(contents);
    });

    test('if the server refuses a planned statement, the earlier ones are undone', async () => {
      const project = await Project.start(
        dialect,
        modelFrom({ Tag: { name: 'int' } }),
        'CREATE TABLE other (tag int, FOREIGN KEY (tag) REFERENCES "Tag" (id))',
      );
      project.add(modelFrom({ Tag: { id: 'bigint', title: 'int', more: 'int?' } }), {
        rename: 'Tag.name',
        to: 'Tag.title',
      });
      expect((await project.refusal()).message).toContain('Nothing of it was changed');
    });
  },
  ['mysql'],
);
