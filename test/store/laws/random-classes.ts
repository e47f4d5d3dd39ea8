import fc from 'fast-check';
import { buildModel, Key, Navigation, Owned, Property, Required, Version } from 'relata';

/** A value object whose state can be neither seen nor copied from outside. */
export class Tally {
  #count: number;
  constructor(count: number) {
    this.#count = count;
  }
  add(amount: number) {
    this.#count += amount;
  }
  total() {
    return this.#count;
  }
}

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
  decimal: { type: 'decimal', values: ['0.00', '-0.01', '9999999999999999.99'] },
  date: { type: 'date', values: ['1000-01-01', '2024-02-29', '9999-12-31'] },
  uuid: {
    type: 'uuid',
    values: ['00000000-0000-0000-0000-000000000000', 'ffffffff-ffff-4fff-bfff-ffffffffffff'],
  },
  set: {
    conversion: () => ({
      type: 'json',
      toDatabase: (set: Set<number>) => [...set],
      fromDatabase: (items: number[]) => new Set(items),
    }),
    values: [new Set(), new Set([1, 2])],
  },
  tally: {
    conversion: () => ({
      type: 'int',
      toDatabase: (tally: Tally) => tally.total(),
      fromDatabase: (count: number) => new Tally(count),
    }),
    values: [new Tally(0), new Tally(-5)],
  },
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

function copyOf(value: any): any {
  if (value instanceof Tally) return new Tally(value.total());
  if (value instanceof Set) return new Set(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (value instanceof Date) return new Date(value);
  return typeof value === 'object' && value !== null ? JSON.parse(JSON.stringify(value)) : value;
}

/** A copy that `toEqual` can compare. */
export const comparable = (value: unknown) =>
  value instanceof Tally ? { total: value.total() } : (copyOf(value) ?? null);

/** For each kind of key: how it is declared, and its nth value if the application assigns it. */
const KEYS = {
  int: { options: { type: 'int' } },
  bigint: { options: { type: 'bigint' } },
  uuid: { options: { type: 'uuid' } },
  text: { options: { type: 'string', maxLength: 20 }, assign: (n: number) => `'${n}é` },
  largeBigint: { options: { type: 'bigint' }, assign: (n: number) => 2n ** 53n + BigInt(n) },
  datetime: { options: { type: 'datetime' }, assign: (n: number) => new Date(n) },
} as Record<string, { options: any; assign?: (n: number) => unknown }>;

const memberShape = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  access: fc.constantFrom('field', 'field', 'accessor', 'copying'),
});

const classShape = fc.record({
  members: fc.array(memberShape, { minLength: 1, maxLength: 3 }),
  key: fc.constantFrom(...Object.keys(KEYS)),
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
  reference: fc.constantFrom('fields', 'fields', 'setsForeignKey', 'clearedByForeignKey'),
});

type ValueOf<A> = A extends fc.Arbitrary<infer Value> ? Value : never;
export type ModelShape = ValueOf<typeof modelShapes>;
export type ClassName = Exclude<keyof ModelShape, 'hasVersion' | 'reference'>;

const COLLECTIONS: Record<ClassName, Record<string, ClassName>> = {
  Parent: { children: 'Child', notes: 'Note' },
  Child: { leaves: 'Leaf', tags: 'Tag' },
  Leaf: {},
  Tag: {},
  Address: {},
  Note: {},
};

function defineAccessor(
  prototype: object,
  name: string,
  onRead: (value: any) => unknown,
  onWrite?: (object: any, value: any) => void,
) {
  const values = new WeakMap<object, unknown>();
  Object.defineProperty(prototype, name, {
    get() {
      return onRead(values.get(this));
    },
    set(value) {
      values.set(this, value);
      onWrite?.(this, value);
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

/** A parent has children, an embedded address and owned notes. A child has leaves, tags and an optional main tag. Each object has a `name`. */
export function buildRandomModel(shape: ModelShape) {
  const names = Object.keys(COLLECTIONS) as ClassName[];
  const classes = Object.fromEntries(names.map((name) => [name, createClass(name, shape[name])]));
  const declare = (name: ClassName, member: string, ...decorators: any[]) =>
    decorators.forEach((decorator) => decorator(classes[name].prototype, member));
  const { prototype } = classes.Child;
  if (shape.reference === 'setsForeignKey') {
    defineAccessor(
      prototype,
      'parent',
      (parent) => parent,
      (child, parent) => (child.parentId = parent?.id ?? null),
    );
  } else if (shape.reference === 'clearedByForeignKey') {
    defineAccessor(
      prototype,
      'parentId',
      (key) => key,
      (child) => (child.parent = null),
    );
  }
  const keyOf = (name: ClassName) => KEYS[shape[name].key]!;
  for (const name of names) {
    if (name === 'Address' || name === 'Note') (Owned() as any)(classes[name]);
    else declare(name, 'id', Key(), Property(keyOf(name).options));
    declare(name, 'name', Required(), Property({ type: 'string', maxLength: 40 }));
    shape[name].members.forEach(({ kind }, position) => {
      const { type, conversion } = KINDS[kind]!;
      if (!conversion)
        declare(
          name,
          `m${position}`,
          Property(type === 'decimal' ? { type, precision: 18, scale: 2 } : { type }),
        );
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
  declare('Child', 'parentId', Required(), Property(keyOf('Parent').options));
  declare(
    'Child',
    'parent',
    Navigation(() => classes.Parent),
  );
  declare('Leaf', 'childId', Required(), Property(keyOf('Child').options));
  declare(
    'Child',
    'mainTag',
    Navigation(() => classes.Tag),
  );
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
      builder.entity(classes.Child).hasOne('mainTag').withMany().onDelete('SetNull');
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
    shape,
    membersOf,
    /** One member of the object's class, with one of its edge values. */
    someValueFor(object: object, choice: number) {
      const name = object.constructor.name as ClassName;
      const position = choice % shape[name].members.length;
      return { [`m${position}`]: valueAt(name, position, choice >> 1) };
    },
    create(name: ClassName, values: object = {}) {
      const object = Object.assign(new classes[name]({ isMadeByTest: true }), { name: `${name}${++count}` });
      membersOf(name).forEach(
        (member, position) => (object[member] = valueAt(name, position, count + position)),
      );
      const key = name === 'Address' || name === 'Note' ? undefined : keyOf(name).assign?.(count);
      return Object.assign(object, key !== undefined && { id: key }, values);
    },
  };
}

export type RandomModel = ReturnType<typeof buildRandomModel>;
