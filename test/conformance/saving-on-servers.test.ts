import type { Model } from 'relata';
import type { Session } from 'relata/store';
import {
  closeDatabases,
  onDatabases,
  openStore,
  SERVERS,
  type DialectName,
  type TestDatabase,
} from '../support/databases';
import { describeWithShared } from '../support/shared';
import { buildCase, readCases, type Case } from './cases';

class Player {
  readonly #objects = new Map<string, any>();

  constructor(
    private readonly session: Session,
    private readonly classes: Record<string, new () => any>,
  ) {}

  async play(step: string) {
    const [verb = '', name = '', ...rest] = step.split(' ');
    const entityClass = this.classes[rest[1]!]!;
    if (verb === 'save') await this.session.save();
    else if (verb === 'new') this.#objects.set(name, new entityClass());
    else if (verb === 'add' || verb === 'remove') this.session[verb](this.#objects.get(name));
    else if (verb !== 'load') this.#edit(verb, name, rest[0]!);
    else
      this.#objects.set(
        name,
        await this.session.find(entityClass, rest[2]!, { include: rest.slice(4) as never }),
      );
  }

  #edit(path: string, operator: string, text: string) {
    const [name, member] = path.split('.') as [string, string];
    const owner = this.#objects.get(name);
    const value = this.#objects.get(text) ?? JSON.parse(text.replaceAll("'", '"'));
    const items: unknown[] = owner[member] ?? [];
    if (operator === '=') owner[member] = value;
    else owner[member] = operator === '+=' ? [...items, value] : items.filter((item) => item !== value);
  }
}

async function insertGiven(database: TestDatabase, model: Model, given: string[]) {
  for (const line of given) {
    const [names, values] = line.split(' values ');
    await database.run(`INSERT INTO ${names!.replace(/\w+/g, '"$&"')} VALUES ${values}`);
  }
  for (const { table, primaryKey } of database.dialect === 'postgres' ? model.entityTypes : []) {
    if (primaryKey[0]!.generation !== 'increment') continue;
    await database.run(`SELECT setval(pg_get_serial_sequence('"${table}"', 'id'), max(id)) FROM "${table}"`);
  }
}

async function outcomeOf(dialect: DialectName, testCase: Case) {
  const { model, classes } = buildCase(testCase);
  const { session, database } = await openStore(dialect, model);
  await insertGiven(database, model, testCase.given);
  const facts: string[] = [];
  const player = new Player(session, classes);
  try {
    for (const step of testCase.steps) await player.play(step);
  } catch (error) {
    facts.push(`throws ${(error as Error).name}`);
  }
  for (const table of new Set(model.entityTypes.map((type) => type.table))) {
    for (const row of await database.run(`SELECT * FROM "${table}"`)) {
      const cells = Object.entries(row).map((cell) => cell.map(String).join('='));
      facts.push(`row ${table} ${cells.sort().join(' ')}`);
    }
  }
  await closeDatabases();
  return facts.sort();
}

describeWithShared('the saving cases', () => {
  onDatabases((dialect) => {
    test.each(['saving', 'random-saving'])(
      'those of %s leave the rows that EF Core leaves on SQLite',
      async (file) => {
        const differing = [];
        for (const testCase of readCases(file)) {
          const expected = testCase.expected.filter((fact) => !fact.startsWith('object ')).sort();
          const found = await outcomeOf(dialect, testCase);
          if (found.join() !== expected.join()) differing.push({ name: testCase.name, found, expected });
        }
        expect(differing).toEqual([]);
      },
      900_000,
    );
  }, SERVERS);
});
