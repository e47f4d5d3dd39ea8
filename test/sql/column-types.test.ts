import { IsArray } from 'class-validator';
import { buildModel, Key, Property } from 'relata';
import { schemaSql } from 'relata/sql';
import { validateEntity } from 'relata/validation';
import { modelOf, problemOf } from '../support/models';

class Shift {
  @Key() id!: number;
  @Property({ type: 'time', default: '09:00:00' }) start?: string;
  @Property({ type: 'string', array: true, maxLength: 3, default: ['a"\\'] }) codes?: (string | null)[];
  @Property({ array: true, values: [1, 2] }) levels?: number[];
  @Property({ type: 'bigint', array: true, default: [1n] }) counts?: bigint[];
  @Property({ type: 'string', columnType: '' }) loose?: string;
}

const model = modelOf(Shift);

test.each([
  ['sqlite', [`"start" TEXT DEFAULT ('09:00:00')`, `"counts" TEXT DEFAULT ('["1"]')`, '"loose"\n']],
  [
    'postgres',
    [
      '"start" time',
      '"codes" varchar(3)[]',
      `"counts" bigint[] DEFAULT ('{"1"}')`,
      `CHECK (array_remove("levels", NULL) <@ '{"1","2"}')`,
      '"loose" text',
    ],
  ],
  ['mysql', ['`start` time(6)', '`codes` json', '`levels` json']],
  ['sqlserver', ['[start] time', `[counts] nvarchar(max) DEFAULT (N'["1"]')`]],
] as const)('times and arrays have column types and defaults on %s', (dialect, parts) => {
  for (const part of parts) expect(schemaSql(model, dialect)[0]).toContain(part);
});

test('an array has the type of its items, in the model and in its JSON', () => {
  const properties = model.toJSON().entityTypes[0]!.properties;
  expect(properties.find(({ name }) => name === 'counts')).toMatchObject({
    type: 'bigint',
    isArray: true,
    defaultValue: ['1'],
  });
  expect(properties.find(({ name }) => name === 'start')).not.toHaveProperty('isArray');
  expect(model.toDebugString()).toContain('codes: string(3)[]?');
  expect(model.warnings).toEqual([]);
});

test.each<[Partial<Record<keyof Shift, unknown>>, string | undefined]>([
  [{ start: '23:59:59.123456', codes: ['abc', null], levels: [] }, undefined],
  [{ start: '25:00:00' }, "start must be a time of day, such as '13:45:00'"],
  [{ start: '9:00' }, "start must be a time of day, such as '13:45:00'"],
  [{ codes: 'abc' }, 'codes must be an array in which each item is a string'],
  [{ codes: [undefined] }, 'codes must be an array in which each item is a string'],
  [{ codes: ['a', 'abcd'] }, 'codes must have at most 3 characters in each item'],
  [{ levels: [1, 3] }, 'levels must hold only 1, 2'],
])('validation checks a time and each item of an array: %p', (values, message) => {
  expect(validateEntity(model, Object.assign(new Shift(), values))[0]?.message).toBe(message);
});

test("an array needs its items' type, which a rule about the whole array does not give", () => {
  class Post {
    @Key() id!: number;
    @IsArray() @Property({ array: true }) tags!: string[];
  }
  expect(problemOf([Post]).message).toContain("@Property({ type: 'string', array: true }) on Post.tags");
  const fixed = buildModel({ configure: (builder) => builder.entity(Post).property('tags', 'uuid') });
  expect(fixed.entityType(Post).property('tags')).toMatchObject({ type: 'uuid', isArray: true });
});

test('an array cannot be a key, and a member that holds one value cannot be an array', () => {
  expect(problemOf({ configure: (builder) => builder.entity(Shift).hasKey('codes') }).message).toContain(
    'must hold a single value',
  );
  class Post {
    @Key() id!: number;
    @Property({ type: 'string', array: true }) tag!: string;
  }
  expect(modelOf(Post).warnings).toMatchObject([{ code: 'type-mismatch', member: 'tag' }]);
});
