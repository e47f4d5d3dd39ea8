// A model with every kind of key and relationship, and the same data twice: as entities to save, and as plain arrays.
import fc from 'fast-check';
import { buildModel, Key, Navigation, Owned, Property, Required, shadow, type Ref } from 'relata';
import { make, times } from '../support/objects';

@Owned()
class Place {
  @Property({ maxLength: 20 }) town?: string;
  @Property({ type: 'int' }) floor?: number | null;
  @Navigation(() => Region) region?: Ref<Region> | null;
}

@Owned()
class Note {
  @Required() @Property({ type: 'int' }) size!: number;
}

/** A composite key. */
class Region {
  @Key() @Property({ maxLength: 20 }) land!: string;
  @Key() number!: number;
  @Navigation(() => [Person]) people: Person[] = [];
}

class Person {
  @Key() id!: number;
  /** An alternate key. */
  @Required() @Property({ maxLength: 20 }) handle!: string;
  @Property({ type: 'string' }) bio?: string | null;
  @Navigation(() => Region) region?: Region | null;
  @Navigation(() => Person) boss?: Person | null;
  @Navigation(() => [Person]) staff: Person[] = [];
  @Navigation(() => Place) home?: Place | null;
  @Navigation(() => [Work]) works: Work[] = [];
  @Navigation(() => [Work]) liked: Work[] = [];
  @Navigation(() => Badge) badge?: Ref<Badge> | null;
}

class Badge {
  @Key() id!: number;
  @Required() isGold!: boolean;
  @Navigation(() => Person) holder!: Person;
}

class Work {
  @Key() id!: number;
  @Property({ type: 'int' }) rank?: number | null;
  @Required() madeAt!: Date;
  @Property({ type: 'decimal' }) price?: string | null;
  @Required() level!: string;
  @Navigation(() => Person) author?: Person | null;
  @Navigation(() => [Person]) fans: Person[] = [];
  @Navigation(() => [Topic]) topics: Topic[] = [];
  @Navigation(() => [Note]) notes: Note[] = [];
}

class Film extends Work {
  @Property({ type: 'int' }) minutes?: number | null;
  @Navigation(() => Person) director?: Person | null;
}

class Topic {
  @Key() @Property({ maxLength: 20 }) code!: string;
  @Navigation(() => [Work]) works = new Set<Work>();
  @Navigation(() => [Film]) features: Film[] = [];
}

/** A join class with a key of its own, so that one pair can have several rows. */
class Like {
  @Key() id!: number;
  @Required() personId!: number;
  @Required() workId!: number;
}

const LEVELS = ['high', 'low', 'middle'];
const STORED_LEVELS: Record<string, number> = { low: 1, middle: 2, high: 3 };

export const model = buildModel({
  entities: [Film],
  configure(builder) {
    const person = builder.entity(Person);
    person.hasMany('works').withOne('author').hasPrincipalKey('handle');
    person.hasMany('liked').withMany('fans').usingEntity({ entity: Like });
    person.hasOne('boss').withMany('staff');
    person.hasOne('region').withMany('people');
    builder.entity(Badge).hasOne('holder').withOne('badge').hasForeignKey(Badge, shadow('holderId'));
    builder.entity(Work).hasIndex('madeAt');
    builder.entity(Film).hasOne('director').withMany();
    builder.entity(Topic).hasMany('features').withOne();
    builder.entity(Work).hasMany('topics').withMany('works');
    builder
      .entity(Work)
      .property('level')
      .hasConversion({
        type: 'int',
        toDatabase: (level) => STORED_LEVELS[level]!,
        fromDatabase: (stored) => LEVELS.find((level) => STORED_LEVELS[level] === stored)!,
      });
  },
});

/** A row has its properties and its navigations, and `$class`. */
export type Row = Record<string, any>;

export interface Column {
  /** The values that the rows and the filters choose from. */
  readonly values: readonly unknown[];
  /** What the value is compared by. */
  readonly rank?: (value: any) => number;
  /** Mixed-case text. It takes only text tests, because `eq` and ordering would follow each database's collation. */
  readonly isFreeText?: boolean;
}

export interface Shape {
  readonly class: new () => object;
  readonly key: readonly string[];
  readonly columns: Record<string, Column>;
  readonly references: Record<string, string>;
  readonly collections: Record<string, string>;
  readonly owned?: readonly string[];
  readonly subclass?: string;
}

const range = (count: number) => times(count, (position) => position + 1);
const WORDS = ['a', 'ab', 'abc', 'b', 'ba', 'c', 'ca', 'd', 'e', 'f', 'g', 'h'];
export const TEXTS = [
  '',
  'Ada',
  'ada',
  'ADA ',
  'a%a',
  'a_a',
  'a!a',
  'a\\a',
  'áda',
  "a'a",
  '😀da',
  'a',
  '*[?',
];
const INSTANTS = [
  '1999-12-31T23:59:59.999Z',
  '2000-01-01T00:00:00Z',
  '2000-01-01T12:00:00Z',
  '2031-05-05T00:00:00Z',
];

const work: Shape = {
  class: Work,
  key: ['id'],
  columns: {
    id: { values: range(20) },
    rank: { values: [null, 1, 2, 3] },
    madeAt: { values: INSTANTS.map((text) => new Date(text)), rank: Number },
    price: { values: [null, '-1.5', '2', '10', '9.99'], rank: Number },
    level: { values: LEVELS, rank: (level) => STORED_LEVELS[level]! },
  },
  references: { author: 'Person' },
  collections: { fans: 'Person', topics: 'Topic', notes: 'Note' },
  owned: ['notes'],
};

export const SHAPES: Record<string, Shape> = {
  Region: {
    class: Region,
    key: ['land', 'number'],
    columns: { land: { values: ['a', 'b'] }, number: { values: [1, 2] } },
    references: {},
    collections: { people: 'Person' },
  },
  Person: {
    class: Person,
    key: ['id'],
    columns: {
      id: { values: range(12) },
      handle: { values: WORDS },
      bio: { values: [null, ...TEXTS], isFreeText: true },
    },
    references: { region: 'Region', boss: 'Person', home: 'Place', badge: 'Badge' },
    collections: { staff: 'Person', works: 'Work', liked: 'Work' },
    owned: ['home'],
  },
  Place: {
    class: Place,
    key: [],
    columns: { town: { values: [null, 'a', 'b'] }, floor: { values: [null, 1, 2] } },
    references: { region: 'Region' },
    collections: {},
  },
  Badge: {
    class: Badge,
    key: ['id'],
    columns: { id: { values: range(5) }, isGold: { values: [false, true], rank: Number } },
    references: { holder: 'Person' },
    collections: {},
  },
  Work: { ...work, subclass: 'Film' },
  Film: {
    ...work,
    class: Film,
    columns: { ...work.columns, minutes: { values: [null, 90, 120] } },
    references: { ...work.references, director: 'Person' },
  },
  Note: {
    class: Note,
    key: ['$position'],
    columns: { size: { values: [1, 2, 3] } },
    references: {},
    collections: {},
  },
  Topic: {
    class: Topic,
    key: ['code'],
    columns: { code: { values: WORDS.slice(0, 5) } },
    references: {},
    collections: { works: 'Work', features: 'Film' },
  },
};

export const ROOTS = ['Person', 'Person', 'Work', 'Work', 'Film', 'Region', 'Topic', 'Badge'];

/** Seeded random choices. */
export class Dice {
  readonly #numbers: number[] = [];

  constructor(private seed: number) {}

  below(count: number) {
    if (this.#numbers.length === 0) {
      const numbers = fc.sample(fc.noBias(fc.nat()), { seed: this.seed++ * 7919, numRuns: 2000 });
      this.#numbers.push(...numbers);
    }
    return this.#numbers.pop()! % count;
  }

  chance(percent: number) {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  some<T>(items: readonly T[], percent: number): T[] {
    return items.filter(() => this.chance(percent));
  }
}

/** Random rows by class name, with both ends of each relationship filled in. */
export function randomRows(dice: Dice) {
  function rowOf(name: string, given: Row = {}): Row {
    const { columns, references, collections } = SHAPES[name]!;
    const row: Row = { $class: name };
    for (const [column, { values }] of Object.entries(columns)) row[column] = dice.pick(values);
    for (const reference of Object.keys(references)) row[reference] = null;
    for (const collection of Object.keys(collections)) row[collection] = [];
    return Object.assign(row, given);
  }
  function relate(row: Row, reference: string, principals: Row[], collection?: string) {
    if (principals.length === 0 || dice.chance(25)) return;
    row[reference] = dice.pick(principals);
    if (collection) row[reference][collection].push(row);
  }

  const regions = ['a', 'b'].flatMap((land) => [1, 2].map((number) => rowOf('Region', { land, number })));
  const people = range(12).map((id) => rowOf('Person', { id, handle: WORDS[(id * 5) % 12] }));
  const topics = WORDS.slice(0, 5).map((code) => rowOf('Topic', { code }));
  const works = range(20).map((id) => rowOf(dice.chance(40) ? 'Film' : 'Work', { id }));
  const badges = range(5).map((id) => rowOf('Badge', { id, holder: people[id * 2] }));
  const films = works.filter(({ $class }) => $class === 'Film');
  const likes: Row[] = [];
  for (const badge of badges) badge.holder.badge = badge;
  people.forEach((person, position) => {
    relate(person, 'region', regions.slice(1), 'people');
    relate(person, 'boss', people.slice(0, position), 'staff');
    const home = rowOf('Place');
    relate(home, 'region', regions);
    if (dice.chance(70) && (home.town ?? home.floor ?? home.region)) person.home = home;
  });
  for (const each of works) {
    relate(each, 'author', people.slice(3), 'works');
    each.notes = times(dice.below(4), ($position) => rowOf('Note', { $position }));
    each.topics = dice.some(topics.slice(1), 40);
    for (const topic of each.topics) topic.works.push(each);
    each.fans = dice.some(people.slice(1), 20);
    for (const fan of each.fans) {
      fan.liked.push(each);
      times(1 + dice.below(2), () => likes.unshift({ personId: fan.id, workId: each.id }));
    }
  }
  for (const film of films) {
    relate(film, 'director', people);
    if (dice.chance(60)) dice.pick(topics).features.push(film);
  }
  const rows = { Region: regions, Person: people, Topic: topics, Work: works, Film: films, Badge: badges };
  return { rows: rows as Record<string, Row[]>, likes };
}

/** The entities to save for those rows. The likes are given as join rows. */
export function entitiesOf({ rows, likes }: ReturnType<typeof randomRows>): object[] {
  const entities = new Map<Row, Row>();
  function entityOf(row: Row): Row {
    if (entities.has(row)) return entities.get(row)!;
    const { class: entityClass, columns, references, collections } = SHAPES[row.$class]!;
    const entity: Row = new entityClass();
    entities.set(row, entity);
    for (const name of Object.keys(columns)) entity[name] = row[name];
    for (const name of Object.keys(references)) entity[name] = row[name] && entityOf(row[name]);
    for (const name of ['notes', 'topics', 'features'])
      if (name in collections) entity[name] = row[name].map(entityOf);
    return entity;
  }
  const joins = likes.map((like, position) => make(Like, { ...like, id: position + 1 }));
  return [...Object.values(rows).flat().map(entityOf), ...joins];
}
