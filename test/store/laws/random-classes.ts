import fc from 'fast-check';
import { buildModel, Key, Navigation, Owned, Property, Required, Version } from 'relata';

/** For each kind of member: how it is declared, and values at the edges of what it can hold. */
const KINDS = {
  text: { type: 'string', values: ['', ' padded ', "it's", '\\%_', 'ß😀', 'null', 'a\nb'] },
  int: { type: 'int', values: [0, -1, 2147483647, -2147483648] },
  bigint: { type: 'bigint', values: [0n, 9007199254740993n, -(2n ** 63n)] },
  float: { type: 'float', values: [0, 0.1, 1e-300, -1.7976931348623157e308] },
  boolean: { type: 'boolean', values: [true, false] },
  datetime: { type: 'datetime', values: [new Date(0), new Date(-1), new Date('9999-12-31T23:59:59.999Z')] },
  binary: { type: 'binary', values: [Buffer.from([]), Buffer.from([0, 255, 39])] },
  json: { type: 'json', values: [{ list: [] }, { list: [1, null, 'é'], nested: { a: 0.1 } }] },
  encryptedText: { conversion: withNonce, values: ['', 'secret'] },
  encryptedObject: { conversion: withNonce, values: [{ list: [] }, { list: ['a', 'b'] }] },
} as Record<string, { type?: any; conversion?: () => any; values: unknown[] }>;

/** Gives another text on every call, as encryption does. */
function withNonce() {
  let nonce = 0;
  return {
    type: 'string',
    toDatabase: (value: unknown) => `${++nonce}|${JSON.stringify(value)}`,
    fromDatabase: (text: string) => JSON.parse(text.slice(text.indexOf('|') + 1)),
  };
}

export function copyOf(value: any): any {
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (value instanceof Date) return new Date(value);
  return typeof value === 'object' && value !== null ? JSON.parse(JSON.stringify(value)) : value;
}

const memberShape = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  access: fc.constantFrom('field', 'field', 'accessor', 'copying'),
});

const classShape = fc.record({
  members: fc.array(memberShape, { minLength: 1, maxLength: 3 }),
  collection: fc.constantFrom('array', 'set', 'frozen', 'copying'),
  construction: fc.constantFrom('plain', 'plain', 'needsArgument'),
});

export const modelShapes = fc.record({
  Parent: classShape,
  Child: classShape,
  Leaf: classShape,
  Tag: classShape,
  Address: classShape,
  Note: classShape,
  hasVersion: fc.boolean(),
});

type ValueOf<A> = A extends fc.Arbitrary<infer Value> ? Value : never;
export type ModelShape = ValueOf<typeof modelShapes>;
export type ClassName = Exclude<keyof ModelShape, 'hasVersion'>;

const COLLECTIONS: Record<ClassName, Record<string, ClassName>> = {
  Parent: { children: 'Child', notes: 'Note' },
  Child: { leaves: 'Leaf', tags: 'Tag' },
  Leaf: {},
  Tag: {},
  Address: {},
  Note: {},
};

function defineAccessor(prototype: object, name: string, onRead: (value: any) => unknown) {
  const values = new WeakMap<object, unknown>();
  Object.defineProperty(prototype, name, {
    get() {
      return onRead(values.get(this));
    },
    set(value) {
      values.set(this, value);
    },
  });
}

function createClass(name: ClassName, { members, collection, construction }: ModelShape[ClassName]) {
  const created = class {
    constructor(options?: { isMadeByTest: boolean }) {
      if (construction === 'needsArgument' && !options!.isMadeByTest) throw new Error('unreachable');
      for (const navigation of Object.keys(COLLECTIONS[name])) {
        (this as any)[navigation] =
          collection === 'set' ? new Set() : collection === 'frozen' ? Object.freeze([]) : [];
      }
    }
  };
  members.forEach(({ access }, position) => {
    if (access !== 'field')
      defineAccessor(created.prototype, `m${position}`, access === 'copying' ? copyOf : (value) => value);
  });
  for (const navigation of collection === 'copying' ? Object.keys(COLLECTIONS[name]) : []) {
    defineAccessor(created.prototype, navigation, (items) => items && [...items]);
  }
  return Object.defineProperty(created, 'name', { value: name }) as any;
}

/** A parent has children, an embedded address and owned notes. A child has leaves and tags. Each object has a `name`. */
export function buildRandomModel(shape: ModelShape) {
  const names = Object.keys(COLLECTIONS) as ClassName[];
  const classes = Object.fromEntries(names.map((name) => [name, createClass(name, shape[name])]));
  const declare = (name: ClassName, member: string, ...decorators: any[]) =>
    decorators.forEach((decorator) => decorator(classes[name].prototype, member));
  for (const name of names) {
    if (name === 'Address' || name === 'Note') (Owned() as any)(classes[name]);
    else declare(name, 'id', Key(), Property({ type: 'int' }));
    declare(name, 'name', Required(), Property({ type: 'string', maxLength: 40 }));
    shape[name].members.forEach(({ kind }, position) => {
      const { type, conversion } = KINDS[kind]!;
      if (!conversion) declare(name, `m${position}`, Property({ type }));
    });
    for (const [member, target] of Object.entries(COLLECTIONS[name])) {
      declare(
        name,
        member,
        Navigation(() => [classes[target]] as never),
      );
    }
  }
  declare(
    'Parent',
    'address',
    Navigation(() => classes.Address),
  );
  declare('Child', 'parentId', Required(), Property({ type: 'int' }));
  declare(
    'Child',
    'parent',
    Navigation(() => classes.Parent),
  );
  declare('Leaf', 'childId', Required(), Property({ type: 'int' }));
  if (shape.hasVersion) declare('Child', 'version', Version(), Property({ type: 'int' }));
  const model = buildModel({
    entities: [classes.Parent],
    configure(builder: any) {
      const convert = (name: ClassName) => (type: any) =>
        shape[name].members.forEach(({ kind }, position) => {
          const { conversion } = KINDS[kind]!;
          if (conversion) type.property(`m${position}`).hasConversion(conversion());
        });
      for (const name of ['Parent', 'Child', 'Leaf', 'Tag'] as const)
        convert(name)(builder.entity(classes[name]));
      builder.entity(classes.Parent).ownsOne(classes.Address, 'address', convert('Address'));
      builder.entity(classes.Parent).ownsMany(classes.Note, 'notes', convert('Note'));
      builder.entity(classes.Child).hasMany('tags').withMany();
      builder.entity(classes.Tag).hasIndex('name').isUnique();
    },
  });

  const valueAt = (name: ClassName, position: number, choice: number) => {
    const values = [...KINDS[shape[name].members[position]!.kind]!.values, null];
    return copyOf(values[choice % values.length]);
  };
  const membersOf = (name: ClassName) => shape[name].members.map((_, position) => `m${position}`);
  let count = 0;
  return {
    model,
    classes,
    membersOf,
    valueAt,
    create(name: ClassName, values: object = {}) {
      const object = Object.assign(new classes[name]({ isMadeByTest: true }), { name: `${name}${++count}` });
      membersOf(name).forEach(
        (member, position) => (object[member] = valueAt(name, position, count + position)),
      );
      return Object.assign(object, values);
    },
  };
}

export type RandomModel = ReturnType<typeof buildRandomModel>;
