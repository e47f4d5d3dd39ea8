// For random pairs of models with rows: the migrated database is as a fresh one, keeps every row and link that no
// answer dropped, and plans nothing further. Going back restores the schema. LAW_RUNS and LAW_SEED choose the pairs.
import { planMigration, type Step } from 'relata/migrations';
import { onDatabases } from '../support/databases';
import { answersFor, entityIn, modelOf, randomPair, type Side } from './random-models';
import { expectRowsKept, insertRows, mustBeBlocked, seedsFrom } from './random-rows';
import { contentsOf, definitionsOf, failureOf, Project } from './support';

const RUNS = { sqlite: 40, postgres: 3, mysql: 3 };

/** Whether going back brings back something required, for which the rows have no value. */
function mayBlockGoingBack(before: Side, after: Side) {
  const lacksValue = before.entities.some(({ label, fields }) =>
    fields.some(
      (old) => old.isRequired && entityIn(after, label)?.fields.every((field) => field.label !== old.label),
    ),
  );
  return lacksValue || mustBeBlocked(after, before);
}

onDatabases((dialect) => {
  test.each(seedsFrom(1, RUNS[dialect]))('the law holds for pair %i', async (seed) => {
    const sides = randomPair(seed);
    const [before, after] = sides as [Side, Side];
    const [oldModel, model] = [modelOf(before), modelOf(after)];
    const project = await Project.start(dialect, oldModel);
    await insertRows(project, oldModel, sides);
    const answers = answersFor(project.migrations, model, before, after);
    if (!answers) return expect(model.toJSON()).toEqual(oldModel.toJSON());
    if (mustBeBlocked(before, after))
      return expect(await project.blockedBy(model, ...answers)).not.toEqual([]);

    const oldDefinitions = await definitionsOf(project.database);
    const { steps } = project.add(model, ...answers);
    // A step of the user's own among the planned ones splits the change in two, which must end the same.
    if (seed % 3 === 0) (steps as Step[]).splice(1, 0, { kind: 'sql', up: 'SELECT 1', down: 'SELECT 1' });
    await project.migrateTo(model);
    await project.expectFresh(model);
    await expectRowsKept(project, model, after, sides);
    expect(planMigration(project.migrations, model, { name: 'further' })).toBeUndefined();

    const contents = await contentsOf(project.database);
    const error: unknown = await project.back().catch((thrown) => thrown);
    if (error) {
      if (!mayBlockGoingBack(before, after)) throw error;
      expect((await failureOf(() => Promise.reject(error))).blocked).not.toEqual([]);
      // On MySQL, the first half and the user's step have committed by then. This takes them back.
      if (dialect === 'mysql') await project.migrate();
      return expect(await contentsOf(project.database)).toEqual(contents);
    }
    expect(await definitionsOf(project.database)).toEqual(oldDefinitions);
    await expectRowsKept(project, oldModel, before, sides);
  });
});
