import { buildModel, Key, Navigation, OnDelete, Owned, Property, Required, Version } from 'relata';
import { queryFilter } from 'relata/store';

// One class with each kind of relationship. Any related row can be hidden from a session.

export abstract class Hideable {
  @Required() isHidden: boolean = false;
}

export class Teacher extends Hideable {
  @Key() id!: number;
}

export class Topic extends Hideable {
  @Key() id!: number;
}

/** Joins a course to a topic. */
export class Coverage extends Hideable {}

export class Note {
  @Key() id!: number;
  @Required() lessonId!: number;
}

export class Lesson extends Hideable {
  @Key() id!: number;
  @Property() name?: string;
  @Required() courseId!: number;
  @Navigation(() => [Note]) notes: Note[] = [];
}

export class Visitor extends Hideable {
  @Key() id!: number;
  @Property({ type: 'int' }) courseId?: number | null;
}

@Owned()
export class Step {
  @Property() name?: string;
  @Navigation(() => Teacher) teacher?: Teacher | null;
}

export class Course {
  @Key() id!: number;
  @Version() version!: number;
  @Property() title?: string;
  @Navigation(() => Teacher) teacher?: Teacher | null;
  @Navigation(() => [Lesson]) lessons: Lesson[] = [];
  @OnDelete('SetNull') @Navigation(() => [Visitor]) visitors: Visitor[] = [];
  @Navigation(() => [Step]) steps: Step[] = [];
  @Navigation(() => [Topic]) topics: Topic[] = [];
}

@Owned()
export class Remark {
  @Property() text?: string;
}

/** Has owned rows, but no version. */
export class Journal {
  @Key() id!: number;
  @Navigation(() => [Remark]) remarks: Remark[] = [];
}

export const courses = buildModel({
  entities: [Journal],
  configure: (builder) =>
    builder.entity(Course).hasMany('topics').withMany().usingEntity({ entity: Coverage }),
});

export const EVERYTHING = ['teacher', 'lessons', 'visitors', 'steps.teacher', 'topics'] as const;

export const notHidden = queryFilter(Hideable, { isHidden: false });
