// No value changes unasked: a conversion starts from the column's real type, and needs each value to convert back.
import { onDatabases, type DialectName } from '../support/databases';
import { failureOf, modelFrom, plan, Project, type Member } from './support';

const holding = (value: Member) => modelFrom({ Item: { id: ['int', { generated: false }], value } });
const typed = (type: string, columnType: string, more = {}): Member => [`${type}?`, { columnType, ...more }];
const decimal = (precision: number, scale: number, more = {}): Member => [
  'decimal?',
  { precision, scale, ...more },
];

/** `real` is the column's type if that is not the model's. `good` converts and then reads as `text`. `bad` would change. */
type Case = [real: string, before: Member, after: Member, good: string, text: string, bad?: string];

// prettier-ignore
const CASES: Record<DialectName, Case[]> = {
  sqlite: [
    ['text', decimal(10, 2), decimal(12, 3), "'1.5'", '1.500', "'1.2345'"],
    ['', 'int?', 'float?', '7', '7.0', '9007199254740993'],
    ['', 'datetime?', 'string?', "'2030-01-31 12:00:00.123456'", '2030-01-31 12:00:00.123456'],
    ['', 'string?', typed('string', 'numeric'), "'7'", '7', "'007'"],
    ['', 'decimal?', typed('decimal', 'numeric'), "'1.5'", '1.5', "'1.00000000000000000001'"],
  ],
  postgres: [
    ['numeric(14, 4)', decimal(10, 2), decimal(12, 3), '1.5', '1.500', '1.2345'],
    ['bigint', 'int?', 'float?', '7', '7', '9007199254740993'],
    ['text', 'string(5)?', 'string(8)?', "'eight..!'", 'eight..!', "'eight..!   '"],
    ['timestamptz', 'date?', 'string?', "'2030-01-31Z'", '2030-01-31', "'2030-01-31 12:00Z'"],
    ['', decimal(10, 4, { array: true }), decimal(10, 2, { array: true }), "'{1.5,NULL}'", '{1.50,NULL}', "'{1.5,1.234}'"],
    ['', ['string(9)?', { array: true }], ['string(2)?', { array: true }], "'{ab}'", '{ab}', `'{"ab "}'`],
    ['', typed('string', 'interval'), typed('string', 'interval(0)'), "'61 s'", '00:01:01', "'61.6 s'"],
    ['', typed('datetime', 'timestamptz'), 'string?', "'2030-01-31 12:00:00.123456Z'", '2030-01-31T12:00:00.123456Z', "'infinity'"],
    ['', 'date?', 'string?', "'2030-01-31'", '2030-01-31', "'0044-03-15 BC'"],
    ['', typed('string', 'inet'), 'string?', "'10.0.0.1'", '10.0.0.1'],
    ['', 'string?', typed('string', 'char(5)'), "'ab'", 'ab', "'ab '"],
    ['', 'int?', typed('float', 'real'), '7', '7', '16777217'],
    ['', 'float?', typed('float', 'numeric(5, 1)'), '1.5', '1.5', '1.25'],
    ['', 'string?', typed('time', 'time(0)'), "'12:00:00'", '12:00:00', "'12:00:00.5'"],
  ],
  mysql: [
    ['decimal(14, 4)', decimal(10, 2), decimal(12, 3), '1.5', '1.500', '1.2345'],
    ['bigint', 'int?', 'float?', '7', '7', '9007199254740993'],
    ['text', 'string(5)?', 'string(8)?', "'eight..!'", 'eight..!', "'eight..!   '"],
    ['datetime(6)', 'datetime?', typed('datetime', 'datetime(4)'), "'2030-01-31 12:00:00.1234'", '2030-01-31 12:00:00.1234', "'2030-01-31 12:00:00.12345'"],
    ['', typed('datetime', 'datetime(6)'), 'string?', "'2030-01-31 12:00:00.123456'", '2030-01-31T12:00:00.123456Z'],
    ['', 'datetime?', typed('datetime', 'timestamp(3)'), 'NULL', '', "'2040-01-01'"],
    ['', typed('string', "enum('320','640','big')"), 'int?', "'640'", '640', "'big'"],
    ['', 'int?', typed('string', "enum('2','1')"), '1', '1', '3'],
    ['', 'boolean?', 'int?', 'true', '1', '2'],
    ['', 'string(9)?', typed('string', 'char(9)'), "'ab'", 'ab', "'ab '"],
    ['', 'string(9)?', typed('string', 'varchar(9) CHARACTER SET latin1'), "'é'", 'é', "'日'"],
    ['', 'float?', typed('float', 'double(5, 1)'), '1.5', '1.5', '1.25'],
    ['', 'int?', typed('int', 'int unsigned'), '7', '7', '-1'],
    ['', 'binary(9)?', typed('binary', 'binary(2)'), "'ab'", 'ab', "'a'"],
    ['', 'string?', typed('datetime', 'datetime'), "'2030-01-31T12:00:00Z'", '2030-01-31 12:00:00', "'2030-01-31T12:00:00.5Z'"],
  ],
};

/** If the plan asks anything, it gets `noRows`, which allows no loss. */
function addWithoutLoss(project: Project, model: ReturnType<typeof holding>) {
  try {
    project.add(model);
  } catch {
    project.add(model, { noRows: 'Item.value' });
  }
}

onDatabases((dialect) => {
  const asText = `SELECT CAST("value" AS ${dialect === 'mysql' ? 'char' : 'text'}) AS text FROM "Item"`;

  test.each(CASES[dialect].map((each) => [JSON.stringify(each.slice(0, 3)), each] as const))(
    '%s',
    async (_, [real, before, after, good, text, bad]) => {
      const project = await (real
        ? Project.adopt(
            dialect,
            holding(before),
            `CREATE TABLE "Item" ("id" int PRIMARY KEY, "value" ${real})`,
          )
        : Project.start(dialect, holding(before)));
      await project.database.run(`INSERT INTO "Item" VALUES (1, ${good})${bad ? `, (2, ${bad})` : ''}`);
      if (bad) {
        addWithoutLoss(project, holding(after));
        expect((await project.refusal()).blocked).toMatchObject([
          { about: 'Item.value', count: 1, keys: [2] },
        ]);
        await project.database.run('DELETE FROM "Item" WHERE "id" = 2');
      }
      addWithoutLoss(project, holding(after));
      await project.migrate();
      expect(String(await project.values(asText))).toBe(text);
    },
  );

  test('a column that is wider than the model says stays so when only its nullability changes', async () => {
    const project = await Project.adopt(
      dialect,
      holding('string(5)?'),
      'CREATE TABLE "Item" ("id" int PRIMARY KEY, "value" varchar(20))',
      `INSERT INTO "Item" VALUES (1, 'far too long')`,
    );
    project.add(holding('string(5)'), { noRows: 'Item.value' });
    await project.migrate();
    await project.database.run(`INSERT INTO "Item" VALUES (2, 'long as well')`);
    expect(await project.rows('Item', 'value')).toEqual([['far too long'], ['long as well']]);
  });

  test('a fill fires the triggers, and the run names them', async () => {
    const log = 'INSERT INTO "Log" VALUES (NEW."id")';
    const trigger = {
      sqlite: [`CREATE TRIGGER logged AFTER UPDATE ON "Item" BEGIN ${log}; END`],
      mysql: [`CREATE TRIGGER logged AFTER UPDATE ON "Item" FOR EACH ROW ${log}`],
      postgres: [
        `CREATE FUNCTION log() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${log}; RETURN NEW; END'`,
        'CREATE TRIGGER logged AFTER UPDATE ON "Item" FOR EACH ROW EXECUTE FUNCTION log()',
      ],
    }[dialect];
    const project = await Project.start(
      dialect,
      holding('int?'),
      'INSERT INTO "Item" VALUES (1, 5), (2, NULL)',
      'CREATE TABLE "Log" ("id" int)',
      ...trigger,
    );
    project.add(holding('int'), { fill: 'Item.value', value: 0 });
    expect((await project.migrate()).warnings).toEqual([
      'Changing the rows of Item fires the trigger logged.',
    ]);
    expect(await project.rows('Log', 'id')).toEqual([[2]]);
  });

  describe('a map answer', () => {
    const statuses = (type: string, ...values: (string | number)[]) => holding([type, { values }]);

    test('replaces a value that is no longer allowed, and going back gives a renamed value its old name', async () => {
      const project = await Project.start(
        dialect,
        statuses('string(9)', 'new', 'cancelled', 'lost'),
        `INSERT INTO "Item" VALUES (1, 'new'), (2, 'cancelled'), (3, 'lost')`,
      );
      const model = statuses('string(6)', 'new', 'voided');
      expect(await project.blockedBy(model, { noRows: 'Item.value' })).not.toEqual([]);
      await project.change(
        model,
        { noRows: 'Item.value' },
        { map: 'Item.value', from: 'cancelled', to: 'voided' },
        { map: 'Item.value', from: 'lost', to: 'new' },
      );
      expect(await project.rows('Item', 'id', 'value')).toEqual([
        [1, 'new'],
        [2, 'voided'],
        [3, 'new'],
      ]);
      await project.back();
      expect(await project.rows('Item', 'id', 'value')).toEqual([
        [1, 'new'],
        [2, 'cancelled'],
        [3, 'new'],
      ]);
    });

    test('works for numbers, and for a property that had no list', async () => {
      const project = await Project.start(
        dialect,
        holding('int'),
        'INSERT INTO "Item" VALUES (1, 1), (2, 9)',
      );
      await project.change(statuses('int', 1, 2), { map: 'Item.value', from: 9, to: 2 });
      expect(await project.rows('Item', 'value')).toEqual([[1], [2]]);
    });
  });
});

test.each<[object, string]>([
  [{ map: 'Item.value', from: 'a', to: 'c' }, 'is still allowed'],
  [{ map: 'Item.value', from: 'b', to: 'd' }, 'must map to one of'],
  [{ map: 'Item.value', from: 'z', to: 'c' }, 'was not allowed before either'],
  [{ map: 'Item.value', from: 2, to: 'c' }, 'must map from a string'],
  [{ map: 'Item.id', from: 1, to: 2 }, 'lists its allowed values'],
])('the answer %j is refused', async (answer, text) => {
  const [before, after] = [
    ['a', 'b'],
    ['a', 'c'],
  ].map((values) => holding(['string', { values }]));
  const error = await failureOf(() => plan([plan([], before!)], after!, answer as never));
  expect(error).toMatchObject({ code: 'invalid-answer', message: expect.stringContaining(text) });
});

onDatabases(
  (dialect) => {
    test('fills, copies and conversions leave an ON UPDATE timestamp as it was', async () => {
      const posts = (members: Record<string, Member>) =>
        modelFrom({ Tag: { posts: '[Post]' }, Post: members });
      const project = await Project.start(
        dialect,
        posts({ title: 'string?', isLive: 'boolean', tags: '[Tag]' }),
        'ALTER TABLE "Post" ADD edited datetime NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP',
        `INSERT INTO "Post" VALUES (1, NULL, true, '2020-01-31')`,
        'INSERT INTO "Tag" VALUES (7)',
        'INSERT INTO "PostTag" VALUES (1, 7)',
      );
      project.add(
        posts({ title: 'string', isLive: 'string', tag: 'Tag?', token: ['uuid', { defaultSql: 'uuid()' }] }),
        { fill: 'Post.title', value: 'none' },
        { noRows: 'Post.tag' },
      );
      await project.migrate();
      expect(
        await project.values('SELECT title, isLive, tagId, length(token), CAST(edited AS char) FROM "Post"'),
      ).toEqual(['none', 'true', 7, 36, '2020-01-31 00:00:00']);
    });

    test('a mapped value moves to a new label of an enum', async () => {
      const statuses = (...values: string[]) =>
        holding(['string', { values, columnType: `enum('${values.join("','")}')` }]);
      const project = await Project.start(
        dialect,
        statuses('a', 'gone'),
        `INSERT INTO "Item" VALUES (1, 'gone')`,
      );
      await project.change(
        statuses('longer one', 'a'),
        { noRows: 'Item.value' },
        { map: 'Item.value', from: 'gone', to: 'longer one' },
      );
      expect(await project.rows('Item', 'value')).toEqual([['longer one']]);
    });
  },
  ['mysql'],
);
