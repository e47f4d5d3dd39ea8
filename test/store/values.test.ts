import { buildModel, ConcurrencyCheck, Entity, Key, Navigation, Property, type ScalarType } from 'relata';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { classNamed, modelOf } from '../support/models';
import { idsOf, make, rejectionOf } from '../support/objects';

const SAMPLES: [ScalarType, ...unknown[]][] = [
  ['string', '', `it's "quoted" \\ ? $1 </script> 日本語 😀`, '007', 'null'],
  ['int', -2147483648, 0, 2147483647],
  ['bigint', -(2n ** 63n), 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n],
  ['float', -1.7976931348623157e308, 0.1, 1 / 3, 1e21],
  ['decimal', '-0.000000000000000001', '9.5', '12345678901234567890.123456789'],
  ['boolean', false, true],
  ['datetime', new Date('1899-12-31T23:59:59.999Z'), new Date(0), new Date('2040-03-11T02:30:00.001Z')],
  ['date', '1582-10-10', '1970-01-01', '2024-02-29'],
  ['uuid', '00000000-0000-0000-0000-000000000000', 'f47ac10b-58cc-4372-a567-0e02b2c3d479'],
  ['binary', Buffer.from([]), Buffer.from([0, 39, 92, 255])],
  ['json', { a: [1, null, "it's \\ 😀"] }, 'text', 0, false, []],
];

function holderOf(type: ScalarType, decorate: (prototype: object) => void = () => {}) {
  const Holder = classNamed('Holder');
  Property({ type: 'int' })(Holder.prototype, 'id');
  Property({ type })(Holder.prototype, 'value');
  decorate(Holder.prototype);
  return Holder;
}

onDatabases((dialect) => {
  test.each(SAMPLES)(
    'a %s comes back as it was inserted, filtered, updated and compared',
    async (type, ...values) => {
      const Holder = holderOf(type, (prototype) => ConcurrencyCheck()(prototype, 'value'));
      const { store, session } = await openStore(
        dialect,
        modelOf(Holder),
        values.map((value) => make(Holder, { value })),
      );
      const holders = await session.findMany(Holder);
      expect(holders.map(({ value }) => value)).toEqual(values);
      expect(session.preview()).toEqual([]);

      for (const [position, eq] of values.entries()) {
        expect(idsOf(await session.findMany(Holder, { where: { value: { eq } } }))).toEqual([position + 1]);
      }
      expect(await session.findMany(Holder, { where: { value: { in: values } } })).toHaveLength(
        values.length,
      );

      const rotated = [...values.slice(1), values[0]];
      holders.forEach((holder, position) => (holder.value = rotated[position]));
      await session.save();
      expect((await store.session().findMany(Holder)).map(({ value }) => value)).toEqual(rotated);
      session.remove(holders);
      expect(await session.save()).toMatchObject({ deleted: values.length });
    },
  );

  test.each(SAMPLES.filter(([type]) => type !== 'json'))('a %s serves as a key', async (type, ...values) => {
    const [Parent, Child] = [classNamed('Parent'), classNamed('Child')];
    Property({ type, generated: false })(Parent.prototype, 'id');
    Navigation(() => [Child])(Parent.prototype, 'children');
    Property({ type: 'int' })(Child.prototype, 'id');
    const parents = values.map((id) => make(Parent, { id, children: [new Child()] }));
    const { session, database } = await openStore(dialect, modelOf(Parent), parents);
    const loaded = await session.findMany(Parent, { include: ['children' as never] });
    expect(loaded.map(({ children }) => children.length)).toEqual(values.map(() => 1));
    expect(idsOf((await session.find(Parent, values[1] as never))!.children)).toEqual([2]);
    session.remove(loaded);
    await session.save();
    expect(await database.count('Parent')).toBe(0);
  });

  test('decimals order by magnitude, and keep their scale', async () => {
    class Price {
      @Key() id!: number;
      @Property({ type: 'decimal', precision: 10, scale: 2 }) amount!: string;
    }
    const { session } = await openStore(
      dialect,
      modelOf(Price),
      ['10', '9.5', '-1'].map((amount) => make(Price, { amount })),
    );
    const prices = await session.findMany(Price, {
      where: { amount: { gt: '0' } },
      orderBy: { amount: 'asc' },
    });
    expect(prices.map(({ amount }) => amount)).toEqual(['9.50', '10.00']);
    prices[0]!.amount = '0.001';
    expect((await rejectionOf(session.save())).issues).toMatchObject([{ rule: 'precision' }]);
  });

  test('an instant that could not be read back is refused', async () => {
    const Holder = holderOf('datetime');
    const { session } = await openStore(dialect, modelOf(Holder));
    session.add(make(Holder, { value: new Date(8.64e15) }));
    await expect(session.save()).rejects.toThrow('in the years 1 to 9999');
  });

  test('a generated key above 2^53 comes back exact', async () => {
    class Event {
      @Key() id!: bigint;
    }
    const events = [make(Event, { id: 2n ** 53n }), new Event(), new Event(), new Event()];
    const { session } = await openStore(dialect, modelOf(Event), events);
    expect(idsOf(events)).toEqual([0n, 1n, 2n, 3n].map((step) => 2n ** 53n + step));
    expect(idsOf(await session.findMany(Event))).toEqual(idsOf(events));
  });

  test('a conversion applies to saving, loading and filtering', async () => {
    class Page {
      @Key() id!: number;
      address?: URL;
    }
    const model = buildModel({
      configure: (builder) =>
        builder
          .entity(Page)
          .property('address')
          .hasConversion({
            type: 'string',
            toDatabase: (url) => url.href,
            fromDatabase: (text) => new URL(text),
          }),
    });
    const address = new URL('https://example.com/a');
    const { session, database } = await openStore(dialect, model, make(Page, { address }), new Page());
    const [page] = await session.findMany(Page, { where: { address } });
    page!.address!.pathname = '/b';
    await session.save();
    expect(await database.rows('Page', 'id', 'address')).toEqual([
      [1, 'https://example.com/b'],
      [2, null],
    ]);
  });

  test('any name stays a name', async () => {
    const names = [
      '__proto__',
      'constructor',
      'select',
      `a "b" 'c' \`d\``,
      'why?',
      '$1',
      'back\\slash',
      '</script>',
      '名前',
    ];
    const Odd = classNamed('Odd');
    Entity({ table: `or"der\` ?` })(Odd);
    Property({ type: 'int' })(Odd.prototype, 'id');
    for (const name of names) Property({ type: 'string' })(Odd.prototype, name);
    const oddOf = (suffix: string) =>
      names.reduce(
        (odd, name) =>
          Object.defineProperty(odd, name, { value: name + suffix, writable: true, enumerable: true }),
        new Odd(),
      );
    const { session, store } = await openStore(dialect, modelOf(Odd), oddOf('1'), oddOf('2'));
    for (const odd of await session.findMany(Odd)) odd['why?'] += '!';
    await session.save();
    const [found] = await store.session().findMany(Odd, JSON.parse('{"where":{"__proto__":"__proto__2"}}'));
    expect(found).toBeInstanceOf(Odd);
    expect(names.map((name) => found[name])).toEqual(
      names.map((name) => `${name}2${name === 'why?' ? '!' : ''}`),
    );
  });
});

onDatabases(
  (dialect) => {
    test('a value that the database would change or refuse is reported before any SQL', async () => {
      const Holder = holderOf('string');
      const { session } = await openStore(dialect, modelOf(Holder));
      session.add(make(Holder, { id: 0, value: 'a\0b' }));
      const { issues } = await rejectionOf(session.save());
      expect(issues).toMatchObject([{ rule: 'database', path: dialect === 'mysql' ? 'id' : 'value' }]);
    });
  },
  ['postgres', 'mysql'],
);

onDatabases(
  () =>
    describe('what other tools store', () => {
      async function sessionWith(type: ScalarType, stored: string) {
        const Holder = holderOf(type);
        const database = await TestDatabase.create('sqlite');
        await database.run('CREATE TABLE Holder (id INTEGER PRIMARY KEY, value)');
        await database.run(`INSERT INTO Holder VALUES (1, ${stored})`);
        return { Holder, session: database.storeFor(modelOf(Holder)).session() };
      }
      const noon = new Date('2024-05-06T12:00:00Z');

      test.each<[ScalarType, string, unknown]>([
        ['datetime', "'2024-05-06 12:00:00'", noon],
        ['datetime', "'2024-05-06 14:00:00.0000000+02:00'", noon],
        ['datetime', "'2024-05-06 12:00:00.000 +00:00'", noon],
        ['datetime', '1714996800', noon],
        ['datetime', '1714996800000', noon],
        ['datetime', '2460437.0', noon],
        ['date', "'2024-05-06 00:00:00'", '2024-05-06'],
        ['boolean', "'true'", true],
        ['boolean', "'f'", false],
        ['boolean', '-1', true],
        ['decimal', '0.99', '0.99'],
        ['decimal', '9007199254740993', '9007199254740993'],
        ['json', `'{ "a": 1 }'`, { a: 1 }],
      ])('the %s %s is read, matched, and is no change', async (type, stored, value) => {
        const { Holder, session } = await sessionWith(type, stored);
        expect(await session.findMany(Holder, { where: { value: { eq: value } } })).toMatchObject([
          { value },
        ]);
        expect(session.preview()).toEqual([]);
      });

      test.each<[ScalarType, string]>([
        ['datetime', "'06/05/2024'"],
        ['datetime', "'2024-02-30'"],
        ['date', "'2024-05-06 12:00'"],
        ['boolean', '2'],
        ['int', '1.5'],
        ['int', "''"],
        ['json', "'{'"],
      ])('the %s %s is refused with its column and value', async (type, stored) => {
        const { Holder, session } = await sessionWith(type, stored);
        expect(await rejectionOf(session.findMany(Holder))).toMatchObject({
          code: 'unreadable-value',
          message: expect.stringContaining(`The column Holder.value holds ${stored}`),
        });
      });
    }),
  ['sqlite'],
);
