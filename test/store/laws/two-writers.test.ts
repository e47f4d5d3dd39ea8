// Two connections edit the same rows, in a seeded interleaving. Each tries again after a ConcurrencyError, and after no
// other error. In the end, every edit whose save returned must be stored, and only once.
import { join } from 'node:path';
import fc from 'fast-check';
import type { Kysely } from 'kysely';
import { ConcurrencyError, type Session, type Store } from 'relata/store';
import { onDatabases, TestDatabase } from '../../support/databases';
import { make, times } from '../../support/objects';
import { folderWith } from '../../support/processes';
import { Course, courses, Journal, Lesson, Remark, Step, Topic } from './courses';

interface Task {
  /** No other task has it. Each edit stores it somewhere, as a text or as the key of a topic. */
  readonly mark: number;
  readonly kind: keyof typeof EDITS;
  readonly usesTransaction: boolean;
}

/** As a client would: reads the course, and later sends all of it back with one more item. */
function put(name: 'lessons' | 'steps' | 'topics', itemOf: (mark: number) => unknown) {
  return async function* (session: Session, mark: number) {
    const include = ['lessons', 'topics'] as const;
    const [body] = (await session.read(Course, { include })) as any[];
    yield;
    await session.merge(
      Course,
      { ...body, [name]: [...body[name], itemOf(mark)] },
      { include, raiseVersion: true },
    );
  };
}

function loadAndEdit<T extends object>(entityClass: new () => T, edit: (entity: T, mark: string) => unknown) {
  return async function* (session: Session, mark: number) {
    const entity = (await session.find(entityClass, 1))!;
    yield;
    edit(entity, String(mark));
  };
}

const EDITS = {
  'put a lesson': put('lessons', (mark) => ({ name: String(mark) })),
  'put a step': put('steps', (mark) => ({ name: String(mark) })),
  'put a topic': put('topics', (mark) => mark),
  'extend the title': loadAndEdit(Course, (course, mark) => (course.title += ` ${mark}`)),
  'extend the title, and add a lesson': loadAndEdit(Course, (course, name) => {
    course.title += ' ';
    course.lessons.push(make(Lesson, { name }));
  }),
  'add a step': loadAndEdit(Course, ({ steps }, name) => steps.push(make(Step, { name }))),
  'add a remark': loadAndEdit(Journal, ({ remarks }, text) => remarks.push(make(Remark, { text }))),
  'extend the last remark': loadAndEdit(Journal, ({ remarks }, mark) => (remarks.at(-1)!.text += ` ${mark}`)),
  'replace the last remark': loadAndEdit(Journal, ({ remarks }, mark) =>
    remarks.push(make(Remark, { text: `${remarks.pop()!.text} ${mark}` })),
  ),
};

async function* writer(store: Store, db: Kysely<any>, tasks: readonly Task[]) {
  for (const { mark, kind, usesTransaction } of tasks) {
    for (let isSaved = false; !isSaved; yield) {
      const session = store.session();
      try {
        yield* EDITS[kind](session, mark);
        yield;
        await (usesTransaction
          ? db.transaction().execute((transaction) => session.save({ transaction }))
          : session.save());
        isSaved = true;
      } catch (error) {
        if (!(error instanceof ConcurrencyError)) throw error;
      }
    }
  }
}

async function storedMarks(store: Store) {
  const session = store.session();
  const course = (await session.find(Course, 1, { include: ['lessons', 'topics'] }))!;
  const texts = [
    course.title,
    ...[...course.lessons, ...course.steps].map(({ name }) => name),
    ...course.topics.map(({ id }) => id),
    ...(await session.find(Journal, 1))!.remarks.map(({ text }) => text),
  ];
  return (texts.join(' ').match(/\d+/g) ?? []).map(Number).sort((a, b) => a - b);
}

const TASK_COUNT = 10;

onDatabases((dialect) => {
  const tasksOf = (kinds: Task['kind'][]) =>
    fc.array(
      fc.record({
        kind: fc.constantFrom(...kinds),
        // With libsql, a transaction of the caller's blocks the thread while it waits for the other connection.
        usesTransaction: dialect === 'sqlite' ? fc.constant(false) : fc.boolean(),
      }),
      { minLength: TASK_COUNT, maxLength: TASK_COUNT },
    );
  // A run keeps to the course or to the journal, so that most of its edits conflict.
  const kinds = Object.keys(EDITS) as Task['kind'][];
  const tasks = fc.oneof(
    tasksOf(kinds.filter((kind) => kind.includes('remark'))),
    tasksOf(kinds.filter((kind) => !kind.includes('remark'))),
  );
  /** Which writers take their next step. If both do, their statements race. */
  const turns = fc.array(fc.constantFrom([0], [1], [0, 1], [0, 1]), { minLength: 60, maxLength: 60 });

  test('no acknowledged write is lost, and each conflict is a ConcurrencyError', async () => {
    const database = await TestDatabase.create(dialect, join(folderWith(), 'data.sqlite'));
    if (dialect === 'sqlite') await database.run('PRAGMA journal_mode = WAL');
    const connections = [database.db, database.connect()];
    const stores = connections.map((db) => database.storeFor(courses, db));
    await stores[0]!.createSchema();

    const property = fc.asyncProperty(tasks, turns, async (allTasks, allTurns) => {
      for (const table of ['Course', 'Topic', 'Journal']) await database.run(`DELETE FROM "${table}"`);
      const marks = times(TASK_COUNT, (at) => at + 1);
      const seeding = stores[0]!.session();
      seeding.add(
        make(Course, { id: 1, title: '' }),
        make(Journal, { id: 1, remarks: [{ text: '' }] }),
        marks.map((id) => make(Topic, { id })),
      );
      await seeding.save();

      const marked = allTasks.map((task, at) => ({ ...task, mark: marks[at]! }));
      const writers = stores.map((store, at) =>
        writer(
          store,
          connections[at]!,
          marked.filter(({ mark }) => mark % 2 === at),
        ),
      );
      for (const turn of allTurns) await Promise.all(turn.map((at) => writers[at]!.next()));
      for (const each of writers) while (!(await each.next()).done);
      expect(await storedMarks(stores[0]!)).toEqual(marks);
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 4),
      numRuns: Number(process.env.RUNS ?? 15),
      endOnFailure: true,
    });
  });
});
