// The laws of saving, over random classes, edits and values:
// 1. Reading writes nothing.  2. What saves, loads.  3. save() does what preview() said.
// 4. A row is deleted only on purpose.  5. The outcome is told truly.  6. A value is stored and matched exactly.
// 7. Two spellings of one edit have one result.
// laws/exact-values.test.ts checks law 6 on columns that hold more than JavaScript can, and laws/meetings.test.ts law 7.
import fc from 'fast-check';
import type { PendingChange, Store } from 'relata/store';
import { closeDatabases, onDatabases, openStore, type TestDatabase } from '../support/databases';
import { rejectionOf, times } from '../support/objects';
import { apply, CONCURRENT_EDITS, EDITS, editsOf, seed, type Edit } from './laws/edits';
import { buildRandomModel, modelShapes, type RandomModel } from './laws/random-classes';
import { contentsOf, itemsOf, load, nothingExpected, World } from './laws/world';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

const rounds = fc.array(
  fc.record({
    edits: editsOf(Object.keys(EDITS), 8),
    editsDuringSave: editsOf(CONCURRENT_EDITS, 3),
    failure: fc.oneof(fc.constantFrom('none', 'none', 'duplicate'), fc.nat(4)),
    loadsLeaves: fc.boolean(),
    attachedEdit: fc.option(fc.nat(200)),
  }),
  { minLength: 1, maxLength: 3 },
);

async function dumpOf(database: TestDatabase, { model }: RandomModel) {
  const dump = [];
  for (const table of new Set(model.entityTypes.map(({ table }) => table))) {
    dump.push(await database.run(`SELECT * FROM "${table}" ORDER BY 1, 2`));
  }
  return dump;
}

/** Runs `work`, and calls `listen` after each of its inserts, updates and deletes. */
function withWriteListener<T>(database: TestDatabase, listen: () => void, work: () => Promise<T>) {
  database.statements.push = (sql) => {
    if (/^(insert|update|delete)/i.test(sql)) listen();
    return 0;
  };
  return work().finally(() => delete (database.statements as any).push);
}

/** A second tag with a taken name makes the database refuse the save. A number makes that write fail, if there is one. */
async function checkFailedSave(world: World, database: TestDatabase, failure: 'duplicate' | number) {
  const { session, random, tags } = world;
  const twins = times(2, () => random.create('Tag', { name: 'twin' }));
  session.add(twins);
  const withoutKey = [...twins, ...world.parents, ...world.children, ...tags].filter(
    ({ id }) => id === undefined,
  );
  const before = await dumpOf(database, random);
  let writes = 0;
  const failAtWrite = () => {
    if (writes++ === failure) throw new Error('The connection has broken.');
  };
  expect((await rejectionOf(withWriteListener(database, failAtWrite, () => session.save()))).code).toBe(
    'refused',
  );
  expect(await dumpOf(database, random)).toEqual(before);
  expect(withoutKey.filter(({ id }) => id !== undefined)).toEqual([]);
  session.remove(twins);
}

/** No column of a surviving row may change, not even by a byte, unless the preview named it. */
function checkOnlyPreviewedColumnsChanged(preview: PendingChange[], before: any[][], after: any[][]) {
  const rowsAfter = new Map(after.flat().map((row) => [row.name, row]));
  const previewed = new Map(preview.map(({ entity, properties }) => [(entity as any).name, properties]));
  for (const row of before.flat().filter(({ name }) => name && rowsAfter.has(name))) {
    const written = previewed.get(row.name)?.map((path) => path.replace('.', '_')) ?? [];
    const others = (values: object) => Object.entries(values).filter(([column]) => !written.includes(column));
    expect(others(rowsAfter.get(row.name))).toEqual(others(row));
  }
}

async function saveWhileEditing(world: World, database: TestDatabase, edits: Edit[]) {
  const preview = world.session.preview();
  const before = await dumpOf(database, world.random);
  world.rearranged.clear();
  const pending = [...edits];
  const edit = () => pending.splice(0).forEach((each) => apply(world, each));
  const saved = await withWriteListener(database, edit, () => world.session.save());

  // A link is previewed whether or not its row exists.
  const certain = preview.filter(({ description }) => !description.includes('linked through'));
  for (const [kind, count] of [
    ['insert', saved.inserted],
    ['update', saved.updated],
    ['delete', saved.deleted],
  ] as const) {
    const [least, most] = [certain, preview].map(
      (changes) => changes.filter((change) => change.kind === kind).length,
    );
    expect(count).toBeGreaterThanOrEqual(least!);
    expect(count).toBeLessThanOrEqual(most!);
  }
  checkOnlyPreviewedColumnsChanged(preview, before, await dumpOf(database, world.random));
  if (pending.length < edits.length) await world.session.save();
}

/** Edits a parent's row through an object that has other values than the row, and replaces its owned objects. */
async function editWithoutLoading(world: World, store: Store, choice: number) {
  const { random, expected } = world;
  const parent = world.parents[choice % world.parents.length];
  if (!parent) return;
  const session = store.session();
  const stub = random.create('Parent', { id: parent.id, name: parent.name });
  session.attach(stub);
  const values = random.someValueFor(stub, choice);
  for (const [member, value] of Object.entries(values)) session.entry(stub).set(member, value);
  world.expect(Object.assign(parent, values));
  const attached = new World(random, session, expected);
  for (const owned of [parent.address, ...itemsOf(parent, 'notes')])
    if (owned) world.expectDeleted(owned.name);
  stub.address = choice % 2 ? attached.create('Address', stub) : null;
  // A getter that returns copies hides that its collection was assigned.
  if (random.shape.Parent.collection === 'copying') await session.load(stub, 'notes' as never);
  stub.notes = times(choice % 3, () => attached.create('Note', stub));
  await session.save();
  expect(await session.save()).toEqual(NOTHING);
}

onDatabases((dialect) => {
  test('the laws of saving hold for random classes, edits and values', async () => {
    const property = fc.asyncProperty(modelShapes, rounds, async (shape, allRounds) => {
      const random = buildRandomModel(shape);
      const { store, database, session } = await openStore(dialect, random.model);
      const expected = nothingExpected();
      seed(new World(random, session, expected));
      await session.save();

      for (const { edits, editsDuringSave, failure, loadsLeaves, attachedEdit } of allRounds) {
        const world = await load(random, store.session(), expected, loadsLeaves);
        expect(await database.statementsOf(() => world.session.save())).toEqual([]);
        for (const edit of edits) await apply(world, edit);
        if (failure !== 'none') await checkFailedSave(world, database, failure);
        await saveWhileEditing(world, database, editsDuringSave);
        expect(await world.session.save()).toEqual(NOTHING);
        if (attachedEdit !== null) await editWithoutLoading(world, store, attachedEdit);
        expect(contentsOf(await load(random, store.session(), expected, true))).toEqual(expected);
      }
    });
    await fc.assert(property.afterEach(closeDatabases), {
      seed: Number(process.env.SEED ?? 11),
      numRuns: Number(process.env.RUNS ?? (dialect === 'sqlite' ? 100 : 10)),
    });
  });
});
