// The rule: following any line that a diagnostic offers gives a model without that problem, and loses no relationship.
import type { Model } from 'relata';
import { build, choicesIn, type Program } from './apply-advice';

const ID = '@Key() id: number;';
const one = (name: string, target: string) => `@Navigation(() => ${target}) ${name}: Ref<${target}>;`;
const many = (name: string, target: string) => `@Navigation(() => [${target}]) ${name}: ${target}[];`;
const BLOG = `class Blog { ${ID} }`;

const reflecting = (members: (classes: any) => Record<string, object>) => (classes: any) => () =>
  Object.entries(members(classes)).map(([name, own]) => ({
    class: classes[name],
    name,
    isAbstract: false,
    members: own as never,
  }));

interface Mistake extends Program {
  readonly name: string;
  readonly code: string;
  /** How many fixes the message must offer. */
  readonly choices: number;
  /** What the user would write in place of `…`. */
  readonly filler?: string;
}

const MISTAKES: Mistake[] = [
  {
    name: 'a one-to-many beside a many-to-many',
    code: 'ambiguous-navigations',
    choices: 3,
    classes: `class User { ${ID} ${many('articles', 'Article')} ${many('favorites', 'Article')} }
      class Article { ${ID} ${one('author', 'User')} ${many('favoritedBy', 'User')} }`,
  },
  {
    name: 'the same, in plain classes',
    code: 'ambiguous-navigations',
    choices: 3,
    classes: 'class User {}\nclass Article {}',
    reflection: reflecting(({ User, Article }) => ({
      User: { id: 'number', articles: { array: Article }, favorites: { array: Article } },
      Article: { id: 'number', author: { one: User }, favoritedBy: { array: User } },
    })),
  },
  {
    name: 'two references and one collection',
    code: 'ambiguous-navigations',
    choices: 3,
    classes: `class User { ${ID} ${many('mails', 'Mail')} }\nclass Mail { ${ID} ${one('from', 'User')} ${one('to', 'User')} }`,
  },
  {
    name: 'a renamed entity',
    code: 'ambiguous-navigations',
    choices: 3,
    classes:
      `class User { ${ID} ${many('mails', 'Mail')} }\nclass Mail { ${ID} ${one('from', 'User')} ${one('to', 'User')} }`.replace(
        'class User',
        "@Entity({ name: 'Zed' }) class User",
      ),
  },
  {
    name: 'three self-references',
    code: 'ambiguous-navigations',
    choices: 4,
    classes: `class Person { ${ID} @Property() bossId: number; ${one('boss', 'Person')} ${one('mentor', 'Person')} ${many('staff', 'Person')} }`,
  },
  {
    name: 'two unrelated self-references',
    code: 'ambiguous-dependent',
    choices: 3,
    classes: `class Employee { ${ID} ${one('manager', 'Employee')} ${one('mentor', 'Employee')} }`,
  },
  {
    name: 'the same, each with a foreign key',
    code: 'ambiguous-dependent',
    choices: 3,
    classes: `class Employee { @Key() code: string; @Property() managerCode: string; @Property() mentorCode: string; ${one('manager', 'Employee')} ${one('mentor', 'Employee')} }`,
  },
  {
    name: 'the same, in a plain class',
    code: 'ambiguous-dependent',
    choices: 3,
    classes: 'class Employee {}',
    reflection: reflecting(({ Employee }) => ({
      Employee: {
        id: 'number',
        manager: { one: Employee, nullable: true },
        mentor: { one: Employee, nullable: true },
      },
    })),
  },
  {
    name: 'a one-to-one whose keys are named after their classes',
    code: 'ambiguous-dependent',
    choices: 3,
    classes: `class Left { @Key() leftId: number; ${one('right', 'Right')} }\nclass Right { @Key() rightId: number; ${one('left', 'Left')} }`,
  },
  {
    name: 'a declared one-to-one with a composite key',
    code: 'ambiguous-dependent',
    choices: 2,
    classes: `class Car { @Key() state: string; @Key() plate: string; @InverseProperty('car') ${one('title', 'Title')} }\nclass Title { ${ID} ${one('car', 'Car')} }`,
  },
  {
    name: 'a property that two relationships could use',
    code: 'ambiguous-foreign-key',
    choices: 2,
    classes: `${BLOG}\nclass Post { ${ID} @Property() blogId: number; ${one('first', 'Blog')} ${one('second', 'Blog')} }`,
  },
  {
    name: 'the same, in a plain class',
    code: 'ambiguous-foreign-key',
    choices: 2,
    classes: 'class Blog {}\nclass Post {}',
    reflection: reflecting(({ Blog }) => ({
      Blog: { id: 'number' },
      Post: { id: 'number', blogId: 'number', first: { one: Blog }, second: { one: Blog } },
    })),
  },
  {
    name: 'a join class with two references to its target',
    code: 'ambiguous-join',
    choices: 2,
    classes: `class Post { ${ID} ${many('users', 'User')} }\nclass User { ${ID} @InverseProperty('user') ${many('likes', 'Like')} }
      class Like { ${ID} ${one('post', 'Post')} ${one('user', 'User')} ${one('approver', 'User')} }`,
    calls: "builder.entity(Post).hasMany('users').withMany().usingEntity({ entity: Like })",
  },
  {
    name: 'a class with the name of a join',
    code: 'numbered-join-entity',
    choices: 1,
    classes: `class Post { ${ID} ${many('tags', 'Tag')} }\nclass Tag { ${ID} ${many('posts', 'Post')} }\nclass PostTag { ${ID} }`,
  },
  {
    name: 'a foreign key of another type',
    code: 'foreign-key-mismatch',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} @Property({ type: 'bigint' }) home: number; @ForeignKey('home') ${one('blog', 'Blog')} }`,
  },
  {
    name: 'a shadow foreign key of another type',
    code: 'foreign-key-mismatch',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} @ForeignKey('home') ${one('blog', 'Blog')} }`,
    calls: "builder.entity(Post).property(shadow('home'), 'string')",
  },
  {
    name: 'a foreign key name that is taken',
    code: 'numbered-shadow-key',
    choices: 1,
    filler: 'home',
    classes: `${BLOG}\nclass Post { ${ID} @Property() blogId: string; ${one('blog', 'Blog')} }`,
  },
  {
    name: 'a composite foreign key declared on its parts',
    code: 'conflicting-settings',
    choices: 1,
    classes: `class Car { @Key() a: string; @Key() b: string; }\nclass Fine { ${ID} @ForeignKey('car') x: string; @ForeignKey('car') y: string; ${one('car', 'Car')} }`,
  },
  {
    name: 'inverses that disagree',
    code: 'invalid-inverse',
    choices: 1,
    classes: `class Blog { ${ID} @InverseProperty('blog') ${many('posts', 'Post')} ${many('drafts', 'Post')} }\nclass Post { ${ID} @InverseProperty('drafts') ${one('blog', 'Blog')} }`,
  },
  {
    name: 'an inverse with no decorator',
    code: 'invalid-inverse',
    choices: 1,
    filler: 'Blog',
    classes: `class Blog { ${ID} @InverseProperty('blog') ${many('posts', 'Post')} }\nclass Post { ${ID} blog: Blog; }`,
  },
  {
    name: 'a navigation with no arrow function',
    code: 'invalid-argument',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} @Navigation(Blog) blog: Blog; }`,
  },
  {
    name: 'a collection with no arrow function',
    code: 'invalid-argument',
    choices: 1,
    classes: `${BLOG}\nclass Site { ${ID} @Navigation(Blog) blogs: Blog[]; }`,
  },
  {
    name: 'an entity in a required member',
    code: 'wrong-member-kind',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} @Required() blog: Blog; }`,
  },
  {
    name: 'an entity in a property',
    code: 'wrong-member-kind',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} @Property() blog: Blog; }`,
  },
  {
    name: 'the same, with reflection',
    code: 'wrong-member-kind',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} @Property() blog: Blog; }`,
    reflection: reflecting(({ Blog }) => ({ Post: { blog: { one: Blog } } })),
  },
  {
    name: 'a delete behaviour on a property',
    code: 'wrong-member-kind',
    choices: 1,
    filler: 'Blog',
    classes: `${BLOG}\nclass Post { ${ID} @OnDelete('Restrict') @Property() blog: Ref<Blog>; }`,
  },
  {
    name: 'no key',
    code: 'missing-key',
    choices: 2,
    classes: `class Blog { @Property() blogNo: number; }\nclass Post { ${ID} ${one('blog', 'Blog')} }`,
  },
  {
    name: 'a value object with no key',
    code: 'missing-key',
    choices: 2,
    classes: 'class Order {}\nclass Address {}',
    reflection: reflecting(({ Address }) => ({
      Order: { id: 'number', address: { one: Address } },
      Address: { city: 'string' },
    })),
  },
  {
    name: 'a type that cannot be mapped',
    code: 'unknown-type',
    choices: 2,
    classes: 'class Blog { cache: object; }',
    reflection: reflecting(() => ({ Blog: { id: 'number', cache: { unsupported: 'Map' } } })),
  },
  {
    name: 'an index on an unmapped member',
    code: 'unknown-member',
    choices: 1,
    classes: `@Index('title') class Post { ${ID} title: string; }`,
  },
  {
    name: 'a scale with no precision',
    code: 'conflicting-settings',
    choices: 1,
    classes: `class Post { ${ID} @Property({ scale: 20 }) price: string; }`,
  },
  {
    name: 'field access with no field',
    code: 'conflicting-settings',
    choices: 1,
    classes: `${BLOG}\nclass Post { ${ID} ${one('blog', 'Blog')} }`,
    calls: "builder.entity(Post).navigation('blog').usePropertyAccessMode('Field')",
  },
  {
    name: 'a key on an inline owned class',
    code: 'invalid-ownership',
    choices: 1,
    classes: `@Owned() class Part { ${ID} }\nclass Order { ${ID} ${one('order', 'Part')} }`,
  },
  {
    name: 'a way back to the owner with no decorator',
    code: 'invalid-inverse',
    choices: 1,
    classes: `@Owned() class Part { order: Ref<Order>; }\nclass Order { ${ID} @InverseProperty('order') ${one('part', 'Part')} }`,
  },
  {
    name: 'a subclass member called discriminator',
    code: 'invalid-inheritance',
    choices: 1,
    classes: `class Pet { ${ID} }\nclass Cat extends Pet { @Property() discriminator: string; @Property() kind: string; }`,
  },
  {
    name: 'a function as a default',
    code: 'function-as-default',
    choices: 1,
    classes: `class Post { ${ID} @Property({ default: () => 'now()' }) at: Date; }`,
  },
  {
    name: 'a navigation to an array of strings',
    code: 'wrong-member-kind',
    choices: 1,
    classes: `class Post { ${ID} @Navigation(() => [String]) tags: string[]; }`,
  },
  {
    name: 'a reflected array of dates',
    code: 'unknown-type',
    choices: 3,
    classes: 'class Blog { days: Date[]; }',
    reflection: reflecting(() => ({ Blog: { id: 'number', days: { unsupported: 'Date[]' } } })),
  },
  {
    name: 'an array with no type for its items',
    code: 'unknown-type',
    choices: 1,
    classes: `class Post { ${ID} @Property({ array: true }) tags: string[]; }`,
  },
  {
    name: 'a single type on an array, set by the builder',
    code: 'type-mismatch',
    choices: 2,
    classes: `class Post { ${ID} @Property() tags: string[]; }`,
    calls: "builder.entity(Post).property('tags', 'string')",
  },
  {
    name: 'a string type on an array',
    code: 'type-mismatch',
    choices: 2,
    classes: `class Post { ${ID} @Property({ type: 'string' }) tags: string[]; }`,
  },
  {
    name: 'a date type on a Date, set by the builder',
    code: 'type-mismatch',
    choices: 1,
    classes: `class Post { ${ID} @Property() at: Date; }`,
    calls: "builder.entity(Post).property('at', 'date')",
  },
];

function navigationOf(model: Model, entity: string, member: string) {
  const type = model.findEntityType(entity) ?? model.entityTypes.find((each) => each.class?.name === entity)!;
  return type.findNavigation(member) ?? type.findSkipNavigation(member);
}

/** Checks each claim that the text of a choice makes. */
function expectClaims(model: Model, text: string, [first, second]: string[][]) {
  const kindOf = (navigation: any) =>
    navigation.joinEntityType ? 'many-to-many' : navigation.relationship.kind;
  for (const [, entity, member, inverse, kind] of text.matchAll(
    /(\w+)\.(\w+) and \w+\.(\w+) are a ([a-z-]+)/g,
  )) {
    const navigation = navigationOf(model, entity!, member!)!;
    expect([navigation.inverse?.name, kindOf(navigation)]).toEqual([inverse, kind]);
  }
  for (const [, entity, member] of text.matchAll(/(\w+)\.(\w+) has no inverse/g)) {
    expect(navigationOf(model, entity!, member!)).toMatchObject({ inverse: undefined });
  }
  for (const [, entity, member] of text.matchAll(/(\w+)\.(\w+) has the foreign key/g)) {
    expect(navigationOf(model, entity!, member!)!.relationship).toMatchObject({
      kind: 'one-to-one',
      dependentToPrincipal: { name: member, inverse: expect.anything() },
    });
  }
  if (text.includes('two separate many-to-one')) {
    expect([first, second].map((names) => kindOf(navigationOf(model, names![0]!, names![1]!)))).toEqual([
      'one-to-many',
      'one-to-many',
    ]);
  }
}

test.each(MISTAKES)('$code: each fix works for $name', ({ code, choices: count, filler, ...program }) => {
  const problem = build(program).problems.find((each) => each.code === code)!;
  expect(problem).toBeDefined();
  const choices = choicesIn(problem, program, filler);
  expect(choices.map(({ text }) => text)).toHaveLength(count);

  const named = [...problem.message.matchAll(/([A-Z]\w*)\.([a-z]\w*)/g)].map((match) => match.slice(1));
  for (const { text, program: fixed } of choices) {
    const { model, problems } = build(fixed);
    // Two collections with no inverse want one shadow key's name, which is a warning with advice of its own.
    const remaining = problems.filter((each) => each.code === code || each.code !== 'numbered-shadow-key');
    expect({ text, remaining }).toEqual({ text, remaining: [] });
    expectClaims(model!, text, named);
    for (const line of fixed.classes.split('\n')) {
      const members = [...line.matchAll(/@Navigation\(\(\) => \S+\) (?:@\S+ )*(\w+):/g)].map(
        ([, member]) => member!,
      );
      expect(
        members.filter((member) => !navigationOf(model!, /class (\w+)/.exec(line)![1]!, member)),
      ).toEqual([]);
    }
  }
});

test('with too many ways to pair navigations, each possible pair is listed instead', () => {
  const names = ['a', 'b', 'c', 'd'];
  const program = {
    classes: `class User { ${ID} ${names.map((name) => many(`${name}s`, 'Post')).join(' ')} }\nclass Post { ${ID} ${names.map((name) => one(name, 'User')).join(' ')} }`,
  };
  const lines = build(program).problems[0]!.message.split('\n');
  expect(lines).toHaveLength(17);
  expect(lines).toContain(
    "  6. If Post.b and User.bs are a one-to-many, write @InverseProperty('bs') on Post.b.",
  );
});
