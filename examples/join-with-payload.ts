import { buildModel, Key, Navigation, Property, type Ref } from 'relata';

class Student {
  @Key() id!: number;
  @Navigation(() => [Course]) courses: Course[] = [];
  @Navigation(() => [Enrolment]) enrolments: Enrolment[] = [];
}

class Course {
  @Key() id!: number;
  @Navigation(() => [Student]) students: Student[] = [];
}

class Enrolment {
  @Property() studentId!: number;
  @Property() courseId!: number;
  @Property({ defaultSql: 'CURRENT_TIMESTAMP' }) enrolledAt!: Date;
  @Navigation(() => Student) student!: Ref<Student>;
  @Navigation(() => Course) course!: Ref<Course>;
}

const model = buildModel({
  entities: [Student],
  configure(builder) {
    builder.entity(Student).hasMany('courses').withMany('students').usingEntity({ entity: Enrolment });
  },
});

console.log(model.toDebugString());
