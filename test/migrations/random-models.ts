// Pairs of related models, with rows. Each part has a label that stays the same while its names and settings change.
import { pluralTables, shadow, snakeCase, type Model } from 'relata';
import { MigrationError, planMigration, type Answer, type Migration, type Question } from 'relata/migrations';
import { modelFrom, type Classes } from './support';

class Random {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }

  /** Two settings of one part. Most of the second is as in the first. */
  pair<Choices extends Record<string, readonly unknown[]>>(choices: Choices) {
    const first = Object.entries(choices).map(([name, values]) => [name, this.pick(values)] as const);
    const second = first.map(([name, value]) => [
      name,
      this.below(4) === 0 ? this.pick(choices[name]!) : value,
    ]);
    return [first, second].map(
      (entries) => Object.fromEntries(entries) as { [Name in keyof Choices]: Choices[Name][number] },
    );
  }
}

const MOSTLY = [true, true, true, true, false];
const SOMETIMES = [false, false, true];
export const ROWS = [0, 1, 2];

/** Types that convert to each other, each with its form of the n-th value. */
const FAMILIES: Record<string, (n: number) => unknown>[] = [
  { int: (n) => n, bigint: BigInt, float: (n) => n, decimal: String, string: String, 'string(20)': String },
  {
    string: (n) => `it's ${n} \\ é`,
    'string(30)': (n) => `it's ${n} \\ é`,
    binary: (n) => Buffer.from(`it's ${n} \\ é`),
  },
  { date: (n) => `2030-01-1${n}`, datetime: (n) => new Date(`2030-01-1${n}T00:00:00Z`) },
  {
    uuid: (n) => `0000000${n}-0000-4000-8000-00000000000a`,
    string: (n) => `0000000${n}-0000-4000-8000-00000000000a`,
  },
  { json: (n) => [n], string: (n) => `[${n}]` },
];

export type Side = ReturnType<typeof randomPair>[number];
export type Entity = Side['entities'][number];
export type Field = Entity['fields'][number];
export type Link = Side['links'][number];

export function randomPair(seed: number) {
  const random = new Random(Math.imul(seed, 2654435761));
  const naming = random.pair({ naming: [[], [snakeCase], [pluralTables]] });
  const entities = ['A', 'B', 'C'].map((label) => {
    const fields = [0, 1, 2].map((position) => {
      const family = random.pick(FAMILIES);
      const place = random.pick(['self', 'self', 'owned', 'subclass'] as const);
      return random
        .pair({
          exists: MOSTLY,
          name: [`field${position}`, `otherField${position}`],
          hasColumn: SOMETIMES,
          type: Object.keys(family),
          isRequired: SOMETIMES,
          hasDefault: SOMETIMES,
          index: ['none', 'none', 'plain', 'unique'],
        })
        .map((field) => ({ ...field, place, label: `${label}${position}`, valueOf: family[field.type]! }));
    });
    return random
      .pair({
        exists: MOSTLY,
        name: [`Thing${label}`, `Item${label}`],
        keyType: ['int', 'bigint', 'string(20)'],
        owned: ['part', 'piece'],
        ownedHasTable: SOMETIMES,
        subclass: [`Sub${label}`, `Kind${label}`],
        hasOwnValues: SOMETIMES,
        seed: [undefined, 'first', 'second'],
      })
      .map((entity, side) => ({
        ...entity,
        label,
        fields: fields.map((each) => each[side]!).filter(({ exists }) => exists),
      }));
  });
  const links = [0, 1, 2].map((position) => {
    const to = random.below(3);
    const ends = { from: 'ABC'[to + random.below(3 - to)]!, to: 'ABC'[to]!, label: position };
    return random
      .pair({
        exists: MOSTLY,
        kind: ['many-to-one', 'many-to-one', 'one-to-one', 'other one-to-one', 'many-to-many', 'join class'],
        name: [`link${position}`, `tie${position}`],
        wantsRequired: SOMETIMES,
        refersToCode: SOMETIMES,
        onDelete: [undefined, 'Cascade', 'Restrict', 'SetNull'],
      })
      .map((link) => ({
        ...link,
        ...ends,
        inverse: `inverse${position}`,
        isRequired: link.wantsRequired && ends.from !== ends.to && /^(many|one)-to-one/.test(link.kind),
      }));
  });
  return [0, 1].map((side) => {
    const present = entities
      .map((each) => each[side]!)
      .filter(({ exists, label }) => exists || label === 'A');
    const has = (label: string) => present.some((entity) => entity.label === label);
    return {
      naming: naming[side]!.naming,
      entities: present,
      links: links
        .map((each) => each[side]!)
        .filter(({ exists, from, to }) => exists && has(from) && has(to)),
    };
  });
}

export const entityIn = ({ entities }: Side, label: string) =>
  entities.find((entity) => entity.label === label);
export const isManyToMany = ({ kind }: Link) => kind === 'many-to-many' || kind === 'join class';
export const keyOf = ({ keyType }: Entity, n: number) =>
  keyType === 'int' ? n : keyType === 'bigint' ? BigInt(n) : String(n);

export function pathOf(entity: Entity, { place, name }: Field) {
  return `${{ self: entity.name, owned: `${entity.name}.${entity.owned}`, subclass: entity.subclass }[place]}.${name}`;
}

/** A seed row is possible only if the entity needs no principal. */
export function hasSeed(side: Side, { seed, label }: Entity) {
  return seed !== undefined && !side.links.some(({ from, isRequired }) => from === label && isRequired);
}

export function modelOf(side: Side) {
  const classes: Classes = {};
  const membersOf = (label: string) => classes[entityIn(side, label)!.name]!;
  for (const { name, label, keyType, owned, subclass, fields } of side.entities) {
    const at = (place: string) =>
      Object.fromEntries(fields.filter((field) => field.place === place).map(memberOf));
    classes[name] = {
      id: keyType,
      code: 'string(20)',
      note: 'string?',
      ...at('self'),
      [owned]: `Part${label}?`,
    };
    classes[`${subclass} extends ${name}`] = at('subclass');
    classes[`owned Part${label}`] = { mark: 'int', ...at('owned') };
  }
  for (const link of side.links) {
    const [from, to] = [link.from, link.to].map((label) => entityIn(side, label)!.name);
    membersOf(link.from)[link.name] = isManyToMany(link) ? `[${to}]` : `${to}${link.isRequired ? '' : '?'}`;
    membersOf(link.to)[link.inverse] = link.kind.includes('one-to-one') ? `${from}?` : `[${from}]`;
    if (link.kind === 'join class') classes[`Join${link.label}`] = { weight: ['int', { default: 1 }] };
  }
  const configure = (entity: (name: string) => any, made: Record<string, any>) => {
    for (const each of side.entities) configureEntity(side, each, entity, made);
    for (const link of side.links) configureLink(side, link, entity, made);
  };
  return modelFrom(classes, configure, { naming: side.naming });
}

function memberOf({ name, label, place, type, isRequired, hasColumn, hasDefault, index, valueOf }: Field) {
  const options = {
    ...(hasColumn && { column: `column ${label}` }),
    ...(hasDefault && index !== 'unique' && place !== 'subclass' && { default: valueOf(8) }),
  };
  return [name, [`${type}${isRequired ? '' : '?'}`, options]];
}

function configureEntity(side: Side, each: Entity, entity: (name: string) => any, made: Record<string, any>) {
  const { name, label, subclass, fields } = each;
  const addIndexes = (builder: any, place: string) => {
    for (const field of fields.filter(
      (field) => field.place === place && field.index !== 'none' && field.type !== 'json',
    )) {
      builder.hasIndex(field.name).isUnique(field.index === 'unique');
    }
  };
  addIndexes(entity(name), 'self');
  addIndexes(entity(subclass), 'subclass');
  entity(name).ownsOne(made[`Part${label}`], each.owned, (owned: any) => {
    if (each.ownedHasTable) owned.toTable(`parts of ${label}`);
    addIndexes(owned, 'owned');
  });
  if (each.hasOwnValues)
    entity(name).hasDiscriminator(shadow('kind')).hasValue(made[name], 1).hasValue(made[subclass], 2);
  const values = fields
    .filter(({ place }) => place === 'self')
    .map((field) => [field.name, field.valueOf(7)]);
  if (hasSeed(side, each))
    entity(name).hasData({
      id: keyOf(each, 100),
      code: 'seed',
      note: each.seed,
      ...Object.fromEntries(values),
    });
}

function configureLink(side: Side, link: Link, entity: (name: string) => any, made: Record<string, any>) {
  const [from, to] = [link.from, link.to].map((label) => entityIn(side, label)!.name) as [string, string];
  const { kind, name, inverse, label } = link;
  if (isManyToMany(link)) {
    const relationship = entity(from).hasMany(name).withMany(inverse);
    if (kind !== 'join class') return;
    const leg = (target: string, key: string) => (join: any) =>
      join.hasOne(made[target]).withMany().hasForeignKey(shadow(key));
    return relationship.usingEntity({
      entity: made[`Join${label}`],
      toSource: leg(from, 'fromId'),
      toTarget: leg(to, 'toId'),
    });
  }
  const key = link.refersToCode ? 'code' : 'id';
  const foreignKey = shadow(`${name}Key`);
  const relationship =
    kind === 'many-to-one'
      ? entity(from).hasOne(name).withMany(inverse).hasForeignKey(foreignKey).hasPrincipalKey(key)
      : kind === 'one-to-one'
        ? entity(from)
            .hasOne(name)
            .withOne(inverse)
            .hasForeignKey(made[from], foreignKey)
            .hasPrincipalKey(made[to], key)
        : entity(to)
            .hasOne(inverse)
            .withOne(name)
            .hasForeignKey(made[to], foreignKey)
            .hasPrincipalKey(made[from], key);
  if (link.onDelete && !(link.onDelete === 'SetNull' && link.isRequired))
    relationship.onDelete(link.onDelete);
}

/** The true answer to a question, going by the labels. */
function answerTo({ about, choices, takesFill }: Question, before: Side, after: Side): Answer {
  const renames = before.entities.flatMap((old) => {
    const entity = entityIn(after, old.label);
    if (!entity) return [];
    const fields = old.fields.flatMap((field) => {
      const same = entity.fields.find(({ label }) => label === field.label);
      return same ? [[pathOf(old, field), pathOf(entity, same)]] : [];
    });
    return [
      [old.name, entity.name],
      [old.subclass, entity.subclass],
      [`${old.name}.${old.owned}`, `${entity.name}.${entity.owned}`],
      ...fields,
    ];
  });
  const to = renames.find(([old]) => old === about)?.[1];
  if (choices.some((choice) => 'drop' in choice))
    return to === undefined ? { drop: about } : { rename: about, to };
  const field = after.entities.flatMap((entity) =>
    entity.fields.filter((each) => pathOf(entity, each) === about),
  )[0];
  return takesFill && field ? { fill: about, value: field.valueOf(9) } : { noRows: about };
}

/** `undefined` if nothing changed. */
export function answersFor(migrations: Migration[], model: Model, before: Side, after: Side) {
  for (const answers: Answer[] = []; ;) {
    try {
      return planMigration(migrations, model, { name: 'next', answers }) && answers;
    } catch (error) {
      if (!(error instanceof MigrationError) || error.questions.length === 0 || answers.length > 50)
        throw error;
      answers.push(answerTo(error.questions[0]!, before, after));
    }
  }
}
