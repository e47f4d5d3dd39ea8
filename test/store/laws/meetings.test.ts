// The laws of saving where features meet. Each random edit runs in every spelling and in every setting, and must leave
// the rows that `rowsAfter` works out. That depends on neither the spelling, the transaction nor what is loaded.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { Store, type Session, type StoreOptions } from 'relata/store';
import { onDatabases, openStore, type TestDatabase } from '../../support/databases';
import { make } from '../../support/objects';
import {
  edits,
  EVERY_KIND_OF_EDIT,
  IDS,
  lessonIdOf,
  rowsAfter,
  rowsOf,
  startingPoints,
  storedRows,
  storeRows,
  visiblePartOf,
  type Edit,
  type Rows,
} from './course-rows';
import {
  Course,
  courses,
  EVERYTHING,
  Hideable,
  Journal,
  Lesson,
  notHidden,
  Step,
  Teacher,
  Topic,
} from './courses';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

/** They hide a row in place of deleting it, unless its course is deleted. They add a journal for each save of a course. */
const HOOKS: Partial<StoreOptions> = {
  beforeSave(changes, session) {
    const deleted = changes.filter(({ kind }) => kind === 'delete').map(({ entity }) => entity);
    if (deleted.some((entity) => entity instanceof Course)) return;
    for (const entity of deleted) {
      if (entity instanceof Hideable) session.add(Object.assign(entity, { isHidden: true }));
    }
  },
  async afterSave([first], session) {
    if (first!.entity instanceof Journal) return;
    session.add(new Journal());
    await session.save();
  },
  onAfterSaveError: (error) => expect(error).toBeUndefined(),
};

const SETTINGS = [false, true].flatMap((hasFilters) =>
  [false, true].flatMap((hasHooks) =>
    [false, true].flatMap((loadsDependents) =>
      (['none', 'committed', 'rolled back'] as const).map((transaction) => ({
        hasFilters,
        hasHooks,
        loadsDependents,
        transaction,
      })),
    ),
  ),
);

/** Edits an entity, or the plain object that `read` gave for it. `named` gives what stands for a related row. */
async function editMembers(course: any, edit: Edit, named: (entityClass: any, id: number) => unknown) {
  if (edit.title) course.title = edit.title;
  if (edit.teacher !== undefined) course.teacher = edit.teacher && (await named(Teacher, edit.teacher));
  for (const id of IDS) {
    const without = (items: any[], key: number) => items.filter((item) => (item.id ?? item) !== key);
    if (edit.lessons[id - 1] === 'rename')
      course.lessons.find((lesson: Lesson) => lesson.id === lessonIdOf(id)).name = 'renamed';
    if (edit.lessons[id - 1] === 'drop') course.lessons = without(course.lessons, lessonIdOf(id));
    if (edit.dropsVisitors[id - 1]) course.visitors = without(course.visitors, id);
    if (edit.topics[id - 1] !== 'keep') course.topics = without(course.topics, id);
    if (edit.topics[id - 1] === 'link') course.topics.push(await named(Topic, id));
  }
  if (edit.addsLesson) course.lessons.push(make(Lesson, { name: 'new' }));
  if (edit.addsStep) course.steps.push(make(Step, { name: 'new' }));
}

const bodyOf = async (session: Session) =>
  JSON.parse(JSON.stringify((await session.read(Course, { include: EVERYTHING }))[0]));

const SPELLINGS: Record<string, (session: Session, edit: Edit) => Promise<unknown>> = {
  async 'loaded collections'(session, edit) {
    await editMembers(await session.find(Course, 1, { include: EVERYTHING }), edit, (type, id) =>
      session.find(type, id),
    );
  },
  async 'link and unlink'(session, edit) {
    const course = (await session.find(Course, 1, { include: ['teacher', 'lessons', 'visitors'] }))!;
    await editMembers(course, { ...edit, topics: ['keep', 'keep', 'keep'] }, (type, id) =>
      session.find(type, id),
    );
    edit.topics.forEach((call, at) => call !== 'keep' && session[call](course, 'topics', at + 1));
  },
  async 'merge with objects'(session, edit) {
    const body = await bodyOf(session);
    await editMembers(body, edit, (_, id) => ({ id }));
    await session.merge(Course, body, { include: EVERYTHING });
  },
  async 'merge with bare keys'(session, edit) {
    const body = await bodyOf(session);
    for (const holder of [body, ...body.steps]) holder.teacher &&= holder.teacher.id;
    for (const name of ['topics', 'visitors']) body[name] = body[name].map(({ id }: Topic) => id);
    await editMembers(body, edit, (_, id) => id);
    await session.merge(Course, body, { include: EVERYTHING });
  },
};

/** Gives the reason if the save is refused. */
async function run(
  database: TestDatabase,
  session: Session,
  edit: () => Promise<unknown>,
  setting: (typeof SETTINGS)[number],
) {
  if (setting.loadsDependents) {
    await session.find(Course, 1, { include: [...EVERYTHING, 'lessons.notes'] });
    await session.merge(Course, await bodyOf(session), { include: EVERYTHING });
    expect(await database.statementsOf(() => session.save())).toEqual([]);
  }
  await edit();

  const preview = session.preview();
  const save = async (transaction?: any) => {
    const saved = await session.save({ transaction });
    const certain = preview.filter(({ description }) => !description.includes('linked through'));
    const count = saved.inserted + saved.updated + saved.deleted;
    if (!setting.hasHooks) expect(certain.length <= count && count <= preview.length).toBe(true);
    expect(await session.save({ transaction })).toEqual(NOTHING);
    if (setting.transaction === 'rolled back') throw { reason: 'rolled back' };
  };
  const saving = setting.transaction === 'none' ? save() : database.db.transaction().execute(save);
  return saving.catch((error) => error.reason ?? Promise.reject(error));
}

onDatabases((dialect) => {
  test('an edit has one outcome, however it is spelt and whatever it meets', async () => {
    const { database } = await openStore(dialect, courses);
    const stores = [{}, HOOKS].map(
      (hooks) => new Store({ model: courses, db: database.db, dialect, ...hooks }),
    );
    const property = fc.asyncProperty(startingPoints, edits, async (start, wholeEdit) => {
      const before = rowsOf(start);
      let stored: Rows | undefined;
      for (const setting of SETTINGS) {
        const edit = setting.hasFilters ? visiblePartOf(wholeEdit, start) : wholeEdit;
        const after = rowsAfter(before, edit, setting);
        if (after && setting.hasHooks && JSON.stringify(after) !== JSON.stringify(before))
          after.Journal.push({ id: 'new' });
        const reason = after ? (setting.transaction === 'rolled back' ? 'rolled back' : undefined) : 'unique';

        for (const spelling of edit.removesCourse ? ['remove'] : Object.keys(SPELLINGS)) {
          if (!isDeepStrictEqual(stored, before)) await storeRows(database, before);
          const session = stores[Number(setting.hasHooks)]!.session({
            filters: setting.hasFilters ? [notHidden] : [],
          });
          const spell = SPELLINGS[spelling] ?? (async () => session.remove((await session.find(Course, 1))!));
          const outcome = await run(database, session, () => spell(session, edit), setting);
          stored = await storedRows(database);
          expect({ spelling, setting, outcome, stored }).toEqual({
            spelling,
            setting,
            outcome: reason,
            stored: reason ? before : after,
          });
        }
      }
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 4),
      numRuns: Number(process.env.RUNS ?? (dialect === 'sqlite' ? 8 : 2)),
      examples: [EVERY_KIND_OF_EDIT],
      endOnFailure: true,
    });
  });
});
