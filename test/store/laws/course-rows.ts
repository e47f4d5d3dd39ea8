import fc from 'fast-check';
import type { TestDatabase } from '../../support/databases';

// The rows around one course as plain data, and what an edit should do to them, worked out without relata.

export const IDS = [1, 2, 3];

const forEachId = <T>(value: fc.Arbitrary<T>) => fc.tuple(value, value, value);
const isHidden = fc.constantFrom(false, false, true);

/** Each list has an item for each of `IDS`. */
export const startingPoints = fc.record({
  hiddenTeachers: forEachId(isHidden),
  hiddenTopics: forEachId(isHidden),
  hiddenLessons: forEachId(isHidden),
  hiddenVisitors: forEachId(isHidden),
  coverages: forEachId(fc.constantFrom('none', 'none', 'visible', 'visible', 'hidden')),
});

export const edits = fc.record({
  removesCourse: fc.constantFrom(false, false, false, false, true),
  title: fc.constantFrom(undefined, 'edited'),
  teacher: fc.constantFrom(undefined, null, 1, 2),
  lessons: forEachId(fc.constantFrom('keep', 'rename', 'drop')),
  addsLesson: fc.boolean(),
  dropsVisitors: forEachId(fc.boolean()),
  topics: forEachId(fc.constantFrom('keep', 'link', 'unlink')),
  addsStep: fc.boolean(),
});

type ValueOf<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Value> ? Value : never;
export type StartingPoint = ValueOf<typeof startingPoints>;
export type Edit = ValueOf<typeof edits>;

/** In the order of insertion. */
const COLUMNS = {
  Teacher: ['id', 'isHidden'],
  Topic: ['id', 'isHidden'],
  Course: ['id', 'version', 'title', 'teacherId'],
  Lesson: ['id', 'name', 'courseId', 'isHidden'],
  Note: ['id', 'lessonId'],
  Visitor: ['id', 'courseId', 'isHidden'],
  Step: ['courseId', 'id', 'name', 'teacherId'],
  Coverage: ['courseId', 'topicsId', 'isHidden'],
  Journal: ['id'],
};

export type Rows = Record<keyof typeof COLUMNS, Record<string, any>[]>;

/** Generated keys never reach these. */
export const lessonIdOf = (id: number) => -id;

export function rowsOf(start: StartingPoint): Rows {
  const withIds = (hidden: boolean[], more: (id: number) => object = () => ({})) =>
    IDS.map((id) => ({ id, isHidden: hidden[id - 1], ...more(id) }));
  return {
    Teacher: withIds(start.hiddenTeachers),
    Topic: withIds(start.hiddenTopics),
    Course: [{ id: 1, version: 1, title: 'old', teacherId: 1 }],
    Lesson: withIds(start.hiddenLessons, (id) => ({
      id: lessonIdOf(id),
      name: 'old',
      courseId: 1,
    })).reverse(),
    Note: IDS.map((id) => ({ id, lessonId: lessonIdOf(id) })),
    Visitor: withIds(start.hiddenVisitors, () => ({ courseId: 1 })),
    Step: IDS.map((id) => ({ courseId: 1, id, name: 'old', teacherId: id })),
    Coverage: IDS.filter((id) => start.coverages[id - 1] !== 'none').map((topicsId) => ({
      courseId: 1,
      topicsId,
      isHidden: start.coverages[topicsId - 1] === 'hidden',
    })),
    Journal: [],
  };
}

export async function storeRows(database: TestDatabase, rows: Rows) {
  for (const table of ['Journal', 'Course', 'Visitor', 'Topic', 'Teacher'])
    await database.run(`DELETE FROM "${table}"`);
  for (const [table, columns] of Object.entries(COLUMNS)) {
    const literal = (value: unknown) => (typeof value === 'string' ? `'${value}'` : String(value));
    const values = rows[table as keyof Rows].map((row) => `(${columns.map((name) => literal(row[name]))})`);
    if (values.length > 0)
      await database.run(`INSERT INTO "${table}" ("${columns.join('", "')}") VALUES ${values}`);
  }
}

/** A generated key is given as 'new'. */
export async function storedRows(database: TestDatabase): Promise<Rows> {
  const tables = Object.entries(COLUMNS).map(async ([table, columns]) => {
    const rows = await database.rows(table, ...columns);
    const valueOf = (name: string, value: any) => {
      if (name === 'isHidden') return Boolean(value);
      return name === 'id' && (table === 'Journal' || (table === 'Lesson' && value > 0)) ? 'new' : value;
    };
    return [
      table,
      rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, valueOf(name, row[at])]))),
    ];
  });
  return Object.fromEntries(await Promise.all(tables));
}

/** Leaves out the parts of an edit that name rows which a filtered session cannot see. */
export function visiblePartOf(edit: Edit, start: StartingPoint): Edit {
  const unless = <T>(hidden: boolean[], values: T[], nothing: T) =>
    values.map((value, at) => (hidden[at] ? nothing : value)) as [T, T, T];
  return {
    ...edit,
    teacher: start.hiddenTeachers[(edit.teacher ?? 1) - 1] ? undefined : edit.teacher,
    lessons: unless(start.hiddenLessons, edit.lessons, 'keep'),
    dropsVisitors: unless(start.hiddenVisitors, edit.dropsVisitors, false),
    topics: unless(start.hiddenTopics, edit.topics, 'keep'),
  };
}

/** `undefined` if the save must be refused, because it links a pair whose row is hidden. */
export function rowsAfter(
  before: Rows,
  edit: Edit,
  { hasFilters, hasHooks }: { hasFilters: boolean; hasHooks: boolean },
): Rows | undefined {
  const rows = structuredClone(before);
  if (edit.removesCourse) {
    const Visitor = rows.Visitor.map((row) => ({ ...row, courseId: null }));
    return { ...rows, Visitor, Course: [], Lesson: [], Note: [], Step: [], Coverage: [] };
  }
  const drop = (table: 'Lesson' | 'Coverage', row: Record<string, any>) => {
    if (hasHooks) row.isHidden = true;
    else rows[table] = rows[table].filter((each) => each !== row);
  };
  for (const id of IDS) {
    const lesson = rows.Lesson.find((row) => row.id === lessonIdOf(id))!;
    if (edit.lessons[id - 1] === 'rename') lesson.name = 'renamed';
    if (edit.lessons[id - 1] === 'drop') drop('Lesson', lesson);
    if (edit.dropsVisitors[id - 1]) rows.Visitor[id - 1]!.courseId = null;

    const coverage = rows.Coverage.find(({ topicsId }) => topicsId === id);
    const isSeen = coverage && !(hasFilters && coverage.isHidden);
    if (edit.topics[id - 1] === 'unlink' && isSeen) drop('Coverage', coverage);
    if (edit.topics[id - 1] !== 'link' || isSeen) continue;
    if (coverage) return undefined;
    rows.Coverage.push({ courseId: 1, topicsId: id, isHidden: false });
  }
  rows.Coverage.sort((a, b) => a.topicsId - b.topicsId);
  rows.Note = rows.Note.filter(({ lessonId }) => rows.Lesson.some(({ id }) => id === lessonId));
  if (edit.addsLesson) rows.Lesson.push({ id: 'new', name: 'new', courseId: 1, isHidden: false });
  if (edit.addsStep) rows.Step.push({ courseId: 1, id: 4, name: 'new', teacherId: null });

  const course = rows.Course[0]!;
  course.title = edit.title ?? course.title;
  if (edit.teacher !== undefined) course.teacherId = edit.teacher;
  if (edit.addsStep || edit.title || course.teacherId !== 1) course.version++;
  return rows;
}

/** The servers run only a few cases, so one of them edits every relationship, beside a hidden row of each class. */
export const EVERY_KIND_OF_EDIT: [StartingPoint, Edit] = [
  {
    hiddenTeachers: [true, false, false],
    hiddenTopics: [false, false, false],
    hiddenLessons: [true, false, false],
    hiddenVisitors: [true, false, false],
    coverages: ['hidden', 'visible', 'none'],
  },
  {
    removesCourse: false,
    title: undefined,
    teacher: 2,
    lessons: ['keep', 'drop', 'rename'],
    addsLesson: true,
    dropsVisitors: [false, true, false],
    topics: ['unlink', 'unlink', 'link'],
    addsStep: true,
  },
];
