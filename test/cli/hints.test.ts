import { folderWith, relata } from '../support/processes';

/** A member, and the code of its hint with part of the message, or nothing if it must get none. */
const CASES: [member: string, code?: string, text?: string][] = [
  ['@Property() a!: string', 'nullability-mismatch', 'Write @Required() on'],
  ['@Required() a?: string', 'nullability-mismatch', 'saving it without a value fails'],
  ['@Navigation(() => Target) a!: Target', 'nullability-mismatch', 'A required relationship cascades'],
  ['@Navigation(() => Address) a!: Address', 'nullability-mismatch', 'Write @Required() on'],
  ['@Required() a!: Colour', 'unchecked-values', "@Property({ values: ['red', 'blue'] })"],
  ["@Required() @Property({ values: ['x'] }) a!: 'x' | 'y'", 'unchecked-values', "the model allows 'x'"],
  ['@Required() a!: Int', 'type-mismatch', "@Property({ type: 'int' })"],
  ["@Required() @Property({ type: 'decimal' }) a!: number", 'type-mismatch', 'loads it as decimal'],
  ["@Required() @Property({ type: 'json' }) a!: { at: Date }[]", 'type-mismatch', 'cannot hold the Date'],
  ["@Required() @Property({ type: 'string' }) a!: Map<string, number>", 'type-mismatch', 'hasConversion()'],
  ['@Navigation(() => Target) a?: Ref<Target[]> | null', 'type-mismatch', '@Navigation(() => [Target])'],
  ['@Navigation(() => [Target]) a?: Set<Target> | null', 'type-mismatch', 'new Set<Target>()'],
  ["@Property({ type: 'int', array: true }) a?: string[]", 'type-mismatch', 'declared with string items'],
  [
    '@Property({ precision: 9, scale: 2 }) a?: number',
    'type-mismatch',
    "type: 'decimal', precision: 9, scale: 2",
  ],
  ["@Property({ type: 'datetime', array: true }) a?: (Date | null)[]"],
  ["@Property({ type: 'uuid', array: true }) a?: string[]"],
  ['a?: Target', 'unmapped-navigation', '@Navigation(() => Target)'],
  ['a: Unreached[] = []', 'unmapped-navigation', '@Navigation(() => [Unreached])'],
  ['@Required() a!: string'],
  ['@Property() a?: number'],
  ["@Property({ type: 'string' }) a: any"],
  ["@Required() @Property({ default: 'x' }) a?: string"],
  ['@Required() @Property({ values: Colour }) a!: Colour'],
  ['@Required() @Navigation(() => Target) a?: Target'],
  ['@NotMapped() a?: Target'],
  ['ignored?: Target'],
  ['a?: string'],
];

const KEYS = [
  'id: number = 0',
  'id: number = -1',
  'id: bigint = 0n',
  "@Property({ type: 'uuid' }) id: string = ''",
];

const IMPORTS =
  "import { buildModel, Entity, Key, Navigation, NotMapped, Owned, Property, Required, type Int, type Ref } from 'relata';";

const folder = folderWith({
  'hints.ts': [
    `${IMPORTS} enum Colour { Red = 'red', Blue = 'blue' }`,
    'class Target { @Key() id!: number; } class Unreached { @Key() id!: number; } @Owned() class Address { @Property() city?: string; }',
    ...CASES.map(([member], position) => `@Entity() class Case${position} { @Key() id!: number; ${member} }`),
    ...KEYS.map((key, position) => `@Entity() class Key${position} { @Key() ${key} }`),
    "@Entity() class Random { @Key() @Property({ type: 'uuid' }) id: string = crypto.randomUUID(); }",
    '@Entity() class Assigned { @Key() @Property({ generated: false }) id: number = 0; }',
    `export const model = buildModel({ configure: (builder) => builder.entity(Case${CASES.length - 2}).ignore('ignored') });`,
  ].join('\n'),
  'untyped.ts': `${IMPORTS}
    export class Blog { @Key() id!: number; }
    export class Post { @Key() id!: number; @Required() owner!: Ref<Blog>; @Property() views!: Int | null; @Property() blogs!: Blog[]; }`,
  'zero.ts': `${IMPORTS} export class Blog { @Key() id = 0; }`,
  'long.ts': `${IMPORTS} @Entity({ table: '${'x'.repeat(70)}' }) export class Blog { @Key() id!: number; }`,
  'default.ts': `${IMPORTS} export class Blog { @Key() id!: number; @Property({ default: 1 }) title?: string; }`,
  'loose/tsconfig.json':
    '{ "compilerOptions": { "strict": false, "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
  'loose/blog.ts': `${IMPORTS} export class Blog { @Key() id: number; @Property() title: string; }`,
});

const check = (...args: string[]) => {
  const { status, stdout } = relata(folder, 'check', ...args, '--json');
  return { status, ...JSON.parse(stdout) };
};
const report = check('hints.ts', '--strict');
const findingsOf = (entity: string) => report.diagnostics.filter((finding: any) => finding.entity === entity);

test.each(CASES.map(([member, code, text], position) => ({ member, code, text, position })))(
  '$member gets the hint $code',
  ({ code, text, position }) => {
    const hint = {
      severity: 'hint',
      code,
      member: 'a',
      file: 'hints.ts',
      line: position + 3,
      message: expect.stringContaining(text ?? ''),
    };
    expect(findingsOf(`Case${position}`)).toMatchObject(code ? [hint] : []);
  },
);

test('a generated key with a constant initializer gets a hint, and no other key does', () => {
  expect(KEYS.flatMap((_, position) => findingsOf(`Key${position}`))).toMatchObject(
    KEYS.map(() => ({ code: 'initialized-key' })),
  );
  expect([...findingsOf('Random'), ...findingsOf('Assigned')]).toEqual([]);
});

test('a key with an initializer and no annotation gets the hint beside its error', () => {
  expect(check('zero.ts').diagnostics).toMatchObject([{ code: 'unknown-type' }, { code: 'initialized-key' }]);
});

test('hints change no exit code, even with --strict', () => {
  expect(report).toMatchObject({ status: 0, isSound: true });
  expect(relata(folder, 'check', 'hints.ts').stdout).toMatch(/\nNo problems\. 20 hints\.\n$/);
});

test('a project with strictNullChecks off gets no hints about null', () => {
  expect(check('loose/blog.ts').diagnostics).toEqual([]);
});

test('a property that the store would refuse is an error with no --dialect, and its advice follows its declared type', () => {
  expect(check('untyped.ts')).toMatchObject({
    status: 1,
    diagnostics: [
      '@Navigation(() => Blog) on Post.owner',
      "@Property({ type: 'int' }) on Post.views",
      '@Navigation(() => [Blog]) on Post.blogs',
    ].map((text) => ({ severity: 'error', code: 'unknown-type', message: expect.stringContaining(text) })),
  });
});

test('a name that only some databases refuse is a hint, until --dialect names one of them', () => {
  expect(check('long.ts')).toMatchObject({
    status: 0,
    diagnostics: ['PostgreSQL', 'MySQL'].map((name) => ({
      severity: 'hint',
      message: expect.stringContaining(name),
    })),
  });
  expect(check('long.ts', '--dialect', 'postgres')).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'name-too-long' }],
  });
});

test('what only stops createSchema is a hint, because the program may have its own schema', () => {
  expect(check('default.ts')).toMatchObject({
    status: 0,
    diagnostics: [{ severity: 'hint', code: 'invalid-argument' }],
  });
  expect(check('default.ts', '--dialect', 'sqlite').status).toBe(1);
});
