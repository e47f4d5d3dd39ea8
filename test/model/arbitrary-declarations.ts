// Declarations of every kind, sound or not, as plain data that can be applied to fresh classes in any order.
import fc from 'fast-check';
import * as relata from 'relata';
import { classNamed } from '../support/models';

const CLASS_NAMES = ['A', 'B', 'C', 'D'];
const MEMBER_NAMES = [
  'id',
  'a',
  'b',
  'c',
  'as',
  'bs',
  'aId',
  'bId',
  'cId',
  'x',
  '__proto__',
  'discriminator',
];

const position = fc.nat(CLASS_NAMES.length - 1);
const memberName = fc.constantFrom(...MEMBER_NAMES);
const names = fc.array(memberName, { minLength: 1, maxLength: 2 });
const behavior = fc.constantFrom(...Object.values(relata.DeleteBehavior));
const scalarType = fc.constantFrom('int', 'int', 'string', 'uuid', 'bigint');
const junk = fc.constantFrom(undefined, null, '', 7, {}, [], true);

/** A function's name and its arguments. `{ class }` stands for a class, and `{ shadow }` for a shadow name. */
type Call = [string, ...unknown[]];

const call = (name: string, ...args: fc.Arbitrary<unknown>[]) =>
  fc.tuple(fc.constant(name), ...args) as fc.Arbitrary<Call>;
const orJunk = (sound: fc.Arbitrary<unknown>) =>
  fc.oneof({ arbitrary: sound, weight: 40 }, { arbitrary: junk, weight: 1 });
const aClass = orJunk(fc.record({ class: position }));
const aName = orJunk(memberName);
const aProperty = fc.oneof(aName, aName, fc.record({ shadow: memberName }));
const maybeName = fc.option(aName, { nil: undefined, freq: 3 });
const chain = (...parts: fc.Arbitrary<Call | Call[]>[]) =>
  fc
    .tuple(...parts)
    .map((steps) =>
      steps.flatMap((step) => (typeof step[0] === 'string' ? [step as Call] : (step as Call[]))),
    );
const some = (...calls: fc.Arbitrary<Call>[]) => fc.array(fc.oneof(...calls), { maxLength: 2 });

const extraDecorator = fc.oneof(
  call('Required'),
  call('Key'),
  call('NotMapped'),
  call('ConcurrencyCheck'),
  call('ForeignKey', aName),
  call('InverseProperty', aName),
  call('OnDelete', orJunk(behavior)),
);

const member = fc.record({
  name: memberName,
  mapping: fc.oneof(
    call('Property', fc.record({ type: orJunk(scalarType) })),
    call('Navigation', fc.record({ target: position, isCollection: fc.boolean() })),
  ),
  extra: fc.option(extraDecorator, { freq: 2 }),
});

const classSpec = fc.record({
  hasKey: fc.constantFrom(true, true, true, true, true, false),
  base: fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, { arbitrary: position, weight: 1 }),
  decorator: fc.oneof(
    { arbitrary: fc.constant(undefined), weight: 10 },
    { arbitrary: fc.oneof(call('Owned'), call('Index', names)), weight: 2 },
  ),
  members: fc.uniqueArray(member, { maxLength: 3, selector: ({ name }) => name }),
});

const settings = [
  call('isRequired', fc.boolean()),
  call('onDelete', behavior),
  call('hasConstraintName', aName),
];
const keys = [call('hasForeignKey', aProperty), call('hasPrincipalKey', aProperty)];
const keysOfEnd = [
  call('hasForeignKey', aClass, aProperty),
  call('hasForeignKey', aClass),
  call('hasPrincipalKey', aClass, aProperty),
];

const statement = fc.oneof(
  chain(call('hasOne', aClass, maybeName), call('withMany', maybeName), some(...settings, ...keys)),
  chain(call('hasMany', aClass, maybeName), call('withOne', maybeName), some(...settings, ...keys)),
  chain(call('hasOne', aClass, maybeName), call('withOne', maybeName), some(...settings, ...keysOfEnd)),
  chain(
    call('hasMany', aClass, maybeName),
    call('withMany', maybeName),
    some(call('usingEntity', fc.record({ entity: aClass })), call('usingEntity', fc.record({ name: aName }))),
  ),
  chain(
    fc.oneof(
      call('hasOne', aName),
      call('hasMany', aName),
      call('ownsOne', aClass, aName),
      call('ownsMany', aClass, aName),
    ),
  ),
  chain(
    fc.oneof(
      call('hasKey', aProperty, aProperty),
      call('hasAlternateKey', aProperty),
      call('ignore', aName),
      call('toTable', aName),
    ),
  ),
  chain(
    call('property', aProperty, scalarType),
    some(call('isRequired', fc.boolean()), call('hasColumnName', aName)),
  ),
  chain(call('navigation', aName), call('isRequired')),
  chain(call('hasDiscriminator', aProperty), some(call('hasValue', aClass, fc.constantFrom(1, 'one')))),
  chain(call('hasData', orJunk(fc.dictionary(memberName, fc.nat(2), { maxKeys: 2 })))),
);

export const declarations = fc.record({
  classes: fc.array(classSpec, { minLength: 4, maxLength: 4 }),
  statements: fc.array(fc.tuple(position, statement), { maxLength: 3 }),
});

export type Declarations = typeof declarations extends fc.Arbitrary<infer Value> ? Value : never;

export function buildFrom({ classes: specs, statements }: Declarations, order = [0, 1, 2, 3]) {
  const classes: (new () => any)[] = [];
  specs.forEach(({ base }, at) => classes.push(classNamed(CLASS_NAMES[at]!, classes[base ?? -1])));
  const valueOf = (argument: any): unknown => {
    if (argument?.class !== undefined) return classes[argument.class];
    if (argument?.shadow) return relata.shadow(argument.shadow);
    if (argument?.entity) return { entity: valueOf(argument.entity) };
    if (argument?.target === undefined) return argument;
    return () => (argument.isCollection ? [classes[argument.target]] : classes[argument.target]);
  };
  const invoke = (receiver: any, [name, ...args]: Call) => receiver[name](...args.map(valueOf));

  for (const at of order) {
    const [{ hasKey, decorator, members }, entityClass] = [specs[at]!, classes[at]!];
    const hasOwnId = members.some(({ name }) => name === 'id');
    if (hasKey && !hasOwnId) relata.Property({ type: 'int' })(entityClass.prototype, 'id');
    for (const { name, mapping, extra } of members) {
      for (const each of extra ? [mapping, extra] : [mapping])
        invoke(relata, each)(entityClass.prototype, name);
    }
    if (decorator) invoke(relata, decorator)(entityClass);
  }
  return relata.buildModel({
    entities: order.map((at) => classes[at]!),
    configure(model) {
      for (const [at, calls] of statements) calls.reduce(invoke, model.entity(classes[at]!));
    },
  });
}
