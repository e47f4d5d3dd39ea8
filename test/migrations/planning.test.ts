import { ModelError, snakeCase } from 'relata';
import { planMigration, type Answer } from 'relata/migrations';
import { model as chinook } from '../../examples/chinook/model';
import { restoreModel } from '../../src/migrations/snapshot/restore-model';
import { schemaSql } from '../../src/dialects/registry';
import { shop } from '../formats/shop';
import { failureOf, modelFrom, plan, questionsOf, type Member } from './support';

const postWith = (members: Record<string, Member>) => modelFrom({ Post: members });
const textsOf = (before: ReturnType<typeof postWith>, after: typeof before, ...answers: Answer[]) =>
  plan([plan([], before)], after, ...answers).steps.map((step) => ('text' in step ? step.text : ''));

test.each(['sqlite', 'postgres', 'mysql'] as const)(
  'a snapshot gives the same %s schema as its model',
  (dialect) => {
    for (const model of [shop, chinook]) {
      expect(schemaSql(restoreModel(plan([], model).snapshot), dialect)).toEqual(schemaSql(model, dialect));
    }
  },
);

test('a migration is plain JSON data, and there is none if nothing changed', () => {
  const first = planMigration([], shop, { name: 'init' })!;
  expect(JSON.parse(JSON.stringify(first))).toStrictEqual(first);
  expect(planMigration([first], shop, { name: 'init' })).toBeUndefined();
  const [ab, ba] = [postWith({ a: 'int', b: 'int' }), postWith({ b: 'int', a: ['int', { column: 'a' }] })];
  expect(planMigration([plan([], ab)], ba, { name: 'order' })).toBeUndefined();
});

test('a changed column or naming is a rename with no question', () => {
  const before = postWith({ publishedAt: 'date' });
  expect(textsOf(before, postWith({ publishedAt: ['date', { column: 'day' }] }))).toEqual([
    'Change Post.publishedAt: column publishedAt becomes column day.',
  ]);
  expect(
    questionsOf(before, modelFrom({ Post: { publishedAt: 'date' } }, undefined, { naming: snakeCase })),
  ).toEqual([]);
});

test('each choice can be passed back, and may lead to further questions', () => {
  const [before, after] = [postWith({ title: 'string' }), postWith({ heading: 'string' })];
  const [question, ...others] = questionsOf(before, after);
  expect(others).toEqual([]);
  expect(question).toMatchObject({
    about: 'Post.title',
    choices: [{ rename: 'Post.title', to: 'Post.heading' }, { drop: 'Post.title' }],
  });
  expect(questionsOf(before, after, question!.choices[0]!)).toEqual([]);
  expect(questionsOf(before, after, question!.choices[1]!)).toMatchObject([
    { about: 'Post.heading', choices: [{ noRows: 'Post.heading' }], takesFill: true },
  ]);
});

const owned = (members: Record<string, Member>) => ({
  Order: { address: 'Address?' },
  'owned Address': members,
});

test.each<[string, Parameters<typeof modelFrom>[0], Parameters<typeof modelFrom>[0], string[]]>([
  ['a dropped type', { A: {}, B: { a: 'A' } }, { B: {} }, ['A']],
  ['a removed subclass', { A: {}, 'B extends A': { x: 'int' } }, { A: {} }, ['B']],
  ['a class that moves to another table', { A: {}, B: {} }, { A: {}, 'B extends A': {} }, ['B']],
  ['a dropped relationship', { A: {}, B: { a: 'A?' } }, { A: {}, B: {} }, ['B.a']],
  ['a dropped many-to-many', { A: { bs: '[B]' }, B: { as: '[A]' } }, { A: {}, B: {} }, ['A.bs']],
  ['a dropped owned object', owned({ city: 'string' }), { Order: {} }, ['Order.address']],
  [
    'a dropped owned property',
    owned({ city: 'string', zip: 'int' }),
    owned({ city: 'string' }),
    ['Order.address.zip'],
  ],
  ['a value that becomes required', { A: { x: 'int?' } }, { A: { x: ['int', { default: 1 }] } }, ['A.x']],
  ['a relationship that becomes required', { A: {}, B: { a: 'A?' } }, { A: {}, B: { a: 'A' } }, ['B.a']],
  [
    'an owned object that becomes required',
    owned({ city: 'string' }),
    { ...owned({ city: 'string' }), Order: { address: 'Address' } },
    ['Order.address.city'],
  ],
  [
    'a property that more classes get',
    { A: {}, 'B extends A': { x: 'int' } },
    { A: { x: 'int' }, 'B extends A': {} },
    ['A.x'],
  ],
  [
    'a property that fewer classes have',
    { A: { x: 'int' }, 'B extends A': {} },
    { A: {}, 'B extends A': { x: 'int' } },
    ['A.x'],
  ],
  ['a conversion that may fail', { A: { x: 'string' } }, { A: { x: 'int' } }, ['A.x']],
  ['a shorter string', { A: { x: 'string' } }, { A: { x: 'string(5)' } }, ['A.x']],
  [
    'a foreign key with another principal',
    { A: {}, B: {}, C: { to: 'A', toId: 'int' } },
    { A: {}, B: {}, C: { to: 'B', toId: 'int' } },
    ['C.to'],
  ],
  ['a wider type', { A: { x: 'int' } }, { A: { x: 'bigint' } }, []],
  [
    'new optional things',
    { A: {} },
    {
      A: { x: 'int?', y: ['int', { default: 1 }], o: 'O?' },
      'owned O': { z: 'int' },
      'B extends A': { w: 'int' },
      C: { a: 'A' },
    },
    [],
  ],
  [
    'a navigation whose inverse stays',
    { A: { bs: '[B]' }, B: { a: 'A' } },
    { A: { bs: '[B]' }, B: { parent: 'A' } },
    [],
  ],
  [
    'a navigation whose foreign key stays',
    { A: {}, B: { a: 'A', aId: 'int' } },
    { A: {}, B: { aId: 'int' } },
    [],
  ],
  [
    'an owned class with a new name',
    owned({ city: 'string' }),
    { Order: { address: 'Place?' }, 'owned Place': { city: 'string' } },
    [],
  ],
])('what is asked about %s', (_, before, after, abouts) => {
  const models = [modelFrom(before), modelFrom(after)] as const;
  const questions = questionsOf(...models);
  expect(questions.map(({ about }) => about)).toEqual(abouts);
  for (const { about, choices } of questions) {
    for (const choice of choices)
      expect(questionsOf(...models, choice)).not.toContainEqual(expect.objectContaining({ about, choices }));
  }
});

test('changing a primary key is a question, and so is computing a column that has values', () => {
  const before = postWith({ code: 'int' });
  expect(
    questionsOf(
      before,
      modelFrom({ Post: { code: 'int' } }, (entity) => entity('Post').hasKey('code')),
    ),
  ).toMatchObject([{ about: 'Post' }]);
  const computed = modelFrom({ Post: { code: 'int' } }, (entity) =>
    entity('Post').property('code').hasComputedColumnSql('1'),
  );
  expect(questionsOf(before, computed)).toMatchObject([{ choices: [{ drop: 'Post.code' }] }]);
  expect(questionsOf(before, computed, { drop: 'Post.code' })).toEqual([]);
});

test.each<[unknown, string]>([
  [{ drop: 'Post.titel' }, "Did you mean 'Post.title'?"],
  [{ drop: 'Post.slug' }, "rename and drop take the old model's names"],
  [{ drop: 'Post.title' }, 'matches nothing'],
  [{ drop: 'Post' }, 'matches nothing'],
  [{ noRows: 'Post.title' }, 'matches nothing'],
  [{ fill: 'Post.title', value: 'x' }, 'matches nothing'],
  [{ rename: 'Post.title', to: 'Post.title' }, 'matches nothing'],
  [{ rename: 'Post.title', to: 'Post' }, 'both names must be'],
  [{ fill: 'Post.slug', value: 1 }, 'needs a value that is a string'],
  [{ fill: 'Post.slug', value: null }, 'needs a value'],
  [{ fill: 'Post.slug', value: 'too long' }, 'at most 5 characters'],
  [{ fill: 'Post.slug' }, 'is not an answer'],
  ['Post.slug', 'is not an answer'],
])('the answer %j is refused', async (answer, text) => {
  const first = plan([], postWith({ title: 'string' }));
  const error = await failureOf(() =>
    plan([first], postWith({ title: 'string', slug: 'string(5)?' }), answer as Answer),
  );
  expect(error.message).toContain(text);
  expect(error.code).toBe('invalid-answer');
});

test('the plan shows each change in what a delete reaches', () => {
  const blogging = (blog: string) =>
    modelFrom({ User: {}, Blog: { owner: 'User' }, Post: { blog }, Comment: { post: 'Post' } });
  expect(textsOf(blogging('Blog?'), blogging('Blog'), { noRows: 'Post.blog' }).at(-1)).toBe(
    'Post.blog: Deleting a row of Blog now deletes its Post rows (Cascade). Before, it unlinked them if they were loaded (ClientSetNull). ' +
      'From Post, the delete goes on to Comment. The same follows from deleting a row of User.',
  );
  expect(textsOf(blogging('Blog'), blogging('Blog?')).at(-1)).toContain('Before, it deleted them (Cascade).');
});

test('bad arguments are named', async () => {
  const model = postWith({});
  const messageOf = async (work: () => unknown) => (await failureOf(work)).message;
  expect(await messageOf(() => planMigration([undefined as never], model, { name: 'a' }))).toContain(
    'leave that out',
  );
  expect(await messageOf(() => planMigration([], model, { name: '' }))).toContain('needs a name');
  expect(await messageOf(() => planMigration([], model, { name: 'a', answer: [] } as never))).toContain(
    "Did you mean 'answers'?",
  );
  expect(
    await messageOf(() => planMigration([plan([], model)], postWith({ a: 'int?' }), { name: 'step1' })),
  ).toContain('already');
  expect(() => plan([], postWith({ a: ['int', { default: 'x' }] }))).toThrow(ModelError);
});

test('a question offers nothing that an earlier answer rules out', () => {
  const before = modelFrom({ Paper: { links: '[Paper]' }, 'Bill extends Paper': {} });
  const after = modelFrom({ Sheet: {}, 'Bill extends Sheet': { fixes: '[Bill]' } });
  // `questionsOf` throws for an answer that is refused.
  const countEndings = (answers: Answer[]): number => {
    const choices = questionsOf(before, after, ...answers).flatMap((question) => question.choices);
    return choices.reduce(
      (sum, choice) => sum + countEndings([...answers, choice]),
      choices.length > 0 ? 0 : 1,
    );
  };
  expect(countEndings([])).toBeGreaterThan(2);
});
