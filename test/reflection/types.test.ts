import { buildModel, type Property } from 'relata';
import { diagnosticsOf } from '../support/models';
import { reflected, typeErrorsIn } from './projects';

/** A member as it is written, and the property that it gives. */
const PROPERTIES = [
  ['a!: string', 'string'],
  ['a?: string', 'string?'],
  ['a: string | null = null', 'string?'],
  ['a: string | undefined', 'string?'],
  ["a = ''", 'string'],
  ['a!: number', 'float'],
  ['a = false', 'boolean'],
  ['a!: true', 'boolean'],
  ['a?: bigint', 'bigint?'],
  ['a = new Date()', 'datetime'],
  ['a!: Uint8Array', 'binary'],
  ['a!: Buffer | null', 'binary?'],
  ['a: Int = 1', 'int'],
  ["a: Decimal = '9.99'", 'decimal'],
  ['a?: Uuid', 'uuid?'],
  ["a: DateOnly | null = '2030-01-31'", 'date?'],
  ["a: TimeOnly = '13:45:00'", 'time'],
  ['a!: Uuid | string', 'string'],
  ['a!: Price', 'decimal'],
  ['a!: string & { brand: 1 }', 'string'],
  ['a!: `user-${string}`', 'string'],
  ["a!: 'known' | (string & {})", 'string'],
  ['a: Json<{ b: number }> = { b: 1 }', 'json'],
  ['a: Json = { any: [1] }', 'json'],
  ["a: Json<string | number> = ''", 'json'],
  ['a: Json<Settings | null> = null', 'json?'],
  ['a: Json<Record<string, string>> = {} as Record<string, string>', 'json'],
  ['a: Json<Target[]> = []', 'json'],
  ['a = Colour.Red', 'string red,blue'],
  ['a?: Level', 'int? 5,-1'],
  ["a!: 'z' | \"it's\" | ''", "string z,it's,"],
  ['a!: (typeof ROLES)[number]', 'string owner,admin'],
  ['a!: 3 | 1 | null', 'int? 3,1'],
  ['a!: 0.5 | 1', 'float 0.5,1'],
  ['a!: Computed', 'float'],
  ['a!: Settings', 'json'],
  ['a?: Record<string, number>', 'json?'],
  ['a: string[] = []', 'json'],
  ['a!: readonly Settings[]', 'json'],
  ['a!: [number, string]', 'json'],
  ['a!: Nested', 'json'],
  ['a!: Settings | { other: 1 }', 'json'],
  ['a!: object', 'json'],
  ['readonly a!: string', 'string'],
  ['declare a: string', 'string'],
  ["accessor a = ''", 'string'],
  ["get a() { return ''; } set a(_: string) {}", 'string'],
  ['constructor(public a: string) {}', 'string'],
  ['constructor(readonly a?: Int) {}', 'int?'],
] as const;

const NOT_MAPPED = [
  'a() {}',
  'a = () => 1',
  'a?: Function',
  'a!: typeof Target',
  'get a() { return 1; }',
  'set a(_: number) {}',
  'static a = 1',
  'private a = 1; m() { return this.a; }',
  'protected a = 1',
  '#a = 1; m() { return this.#a; }',
  'constructor(a: string, protected b = a) {}',
  '[Symbol.toStringTag] = 1',
  '[name: `data-${string}`]: unknown',
];

/** A type that cannot be mapped, and what the error says about it. */
const REFUSED = [
  ['any', 'has the type any'],
  ['unknown', 'has the type unknown'],
  ['Map<string, number>', 'has the type Map<string, number>'],
  ['Set<string>', 'has the type Set<string>'],
  ['string | number', 'has the type string | number'],
  ['string | string[]', 'has the type string | string[]'],
  ['Mixed', 'has the type Mixed'],
  ['symbol', 'has the type symbol'],
  ['URL', 'has the type URL'],
  ['Date[]', 'has the type Date[]'],
  ['Promise<Target>', 'has the type Promise<Target>'],
  ['Partial<Target>', 'has the type Partial<Target>'],
  ['Target[][]', 'has the type Target[][]'],
  ['Target | Hidden', 'has the type'],
  ['Hidden', 'holds the class Hidden, which was not reflected'],
  ['Hidden[]', 'holds the class Hidden, which was not reflected'],
] as const;

const NAVIGATIONS = [
  ['a!: Target', 'one required'],
  ['a!: Ref<Target>', 'one required'],
  ['a!: Readonly<Target>', 'one required'],
  ['a?: Target', 'one'],
  ['a: Target | null = null', 'one'],
  ['a: Target[] = []', 'array'],
  ['a?: readonly Target[]', 'array'],
  ['a = new Set<Target>()', 'set'],
  ['a!: ReadonlySet<Target>', 'set'],
] as const;

const members = [
  ...[...PROPERTIES, ...NAVIGATIONS].map(([member]) => member),
  ...NOT_MAPPED,
  ...REFUSED.map(([type]) => `a!: ${type}`),
];

const classes = reflected(`
  import type { DateOnly, Decimal, Int, Json, Ref, TimeOnly, Uuid } from 'relata';
  enum Colour { Red = 'red', Blue = 'blue' }
  enum Level { High = 5, Low = -1 }
  enum Mixed { A = 'a', B = 1 }
  enum Computed { A = 'a'.length }
  export const ROLES = ['owner', 'admin'] as const;
  interface Settings { theme: string }
  type Price = Decimal;
  type Nested = Nested[];
  class Hidden { secret = 1; }
  export class Target { id!: number; }
  ${members.map((member, position) => `export class Case${position} { id!: number; ${member} }`).join('\n')}`);

const classWith = (member: string) => classes[`Case${members.indexOf(member)}`];
const typeWith = (member: string, configure?: (entity: any) => unknown) =>
  buildModel({
    reflection: classes.reflection,
    configure: (builder) => (configure ?? Object)(builder.entity(classWith(member))),
  }).entityType(classWith(member));
const summaryOf = ({ type, isNullable, values }: Property) =>
  `${type}${isNullable ? '?' : ''}${values ? ` ${values}` : ''}`;

test.each(PROPERTIES)('%s gives %s', (member, expected) => {
  expect(summaryOf(typeWith(member).property('a'))).toBe(expected);
});

test.each(NAVIGATIONS)('%s is a navigation: %s', (member, expected) => {
  const { target, isCollection, isSet, isRequired } = typeWith(member).navigation('a');
  const kind = isCollection ? (isSet ? 'set' : 'array') : 'one';
  expect([target.class, `${kind}${isRequired ? ' required' : ''}`]).toEqual([classes.Target, expected]);
});

test.each(NOT_MAPPED)('%s is not mapped', (member) => {
  const { properties, navigations } = typeWith(member);
  expect([...properties, ...navigations].map(({ name }) => name)).toEqual(['id']);
});

describe.each(REFUSED)('a member of type %s', (type, text) => {
  const member = `a!: ${type}`;

  test('is an error that names it', () => {
    const entity = classWith(member).name;
    expect(diagnosticsOf(() => typeWith(member))).toEqual([
      { code: 'unknown-type', entity, member: 'a', message: expect.stringContaining(`${entity}.a ${text}`) },
    ]);
  });

  test('is accepted if it is ignored, converted or given a type', () => {
    const conversion = { type: 'string', toDatabase: String, fromDatabase: String };
    expect(typeWith(member, (entity) => entity.ignore('a')).findProperty('a')).toBeUndefined();
    expect(
      typeWith(member, (entity) => entity.property('a').hasConversion(conversion)).property('a').type,
    ).toBe('string');
    expect(typeWith(member, (entity) => entity.property('a', 'json')).property('a').type).toBe('json');
  });
});

test('the generated file compiles for all of these, with strict settings and without', () => {
  expect(typeErrorsIn(classes.folder)).toEqual([]);
  expect(
    typeErrorsIn(classes.folder, {
      strict: false,
      exactOptionalPropertyTypes: false,
      noUncheckedIndexedAccess: false,
    }),
  ).toEqual([]);
});
