import SqliteDatabase from 'better-sqlite3';
import fc from 'fast-check';
import { ModelError, type Model } from 'relata';
import { schemaSql } from 'relata/sql';
import { Tracker } from 'relata/store';
import { buildFrom, declarations } from './arbitrary-declarations';

const RUNS = Number(process.env.RELATA_RUNS ?? 4000);

function attempt<Result>(work: () => Result): Result | ModelError {
  try {
    return work();
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
}

function expectConsistent(model: Model) {
  for (const relationship of model.relationships) {
    const { dependent, principal, foreignKey, principalKey, dependentToPrincipal, principalToDependent } =
      relationship;
    expect(foreignKey).toMatchObject(principalKey.map(({ type }) => (type === 'unknown' ? {} : { type })));
    expect(foreignKey.every((property) => dependent.properties.includes(property))).toBe(true);
    expect(
      principal.keys.some(({ properties }) => properties.every((part, at) => part === principalKey[at])),
    ).toBe(true);
    expect(relationship.isRequired).toBe(foreignKey.every(({ isNullable }) => !isNullable));
    expect(!dependentToPrincipal || dependentToPrincipal.inverse === principalToDependent).toBe(true);
    expect(relationship.explain()).not.toContain('undefined');
  }
  for (const type of model.entityTypes) {
    const names = [...type.properties, ...type.navigations, ...type.skipNavigations].map(({ name }) => name);
    expect(new Set(names).size).toBe(names.length);
    expect(type.primaryKey.length > 0 && type.primaryKey.every(({ isNullable }) => !isNullable)).toBe(true);
  }
}

function expectUsable(model: Model) {
  const statements = attempt(() => schemaSql(model, 'sqlite'));
  if (Array.isArray(statements)) {
    const database = new SqliteDatabase(':memory:');
    database.exec(statements.join(';'));
    database.close();
  }
  for (const type of model.entityTypes.filter((each) => each.class && !each.isOwned)) {
    const tracker = new Tracker(model);
    tracker.add(new (type.class as new () => object)());
    expect(tracker.preview()).toHaveLength(1);
  }
}

test('any declarations give a consistent model or a ModelError, never anything else', () => {
  let built = 0;
  const property = fc.property(declarations, (given) => {
    const model = attempt(() => buildFrom(given));
    if (model instanceof ModelError) return;
    built++;
    expectConsistent(model);
    expectUsable(model);
  });
  fc.assert(property, { seed: 11, numRuns: RUNS });
  expect(built).toBeGreaterThan(RUNS / 50);
});

test('the order of classes changes neither the model nor its problems', () => {
  const orders = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  const property = fc.property(declarations, orders, (given, order) => {
    const textOf = (outcome: Model | ModelError) =>
      outcome instanceof ModelError ? outcome.message : JSON.stringify(outcome) + outcome.toDebugString();
    expect(textOf(attempt(() => buildFrom(given, order)))).toBe(textOf(attempt(() => buildFrom(given))));
  });
  fc.assert(property, { seed: 12, numRuns: RUNS });
});
