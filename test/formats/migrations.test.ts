// Migrations and history rows of format 1 must work in every later release. Never regenerate these files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrate, planMigration, verifySchema, type Migration } from 'relata/migrations';
import { TestDatabase } from '../support/databases';
import { changedShop } from './changed-shop';
import { migrations } from './migrations-1';

const read = (name: string) => readFileSync(join(__dirname, name), 'utf8');

test('a database that had the first migration of format 1 takes the second, and keeps its rows', async () => {
  const database = await TestDatabase.create('sqlite');
  for (const statement of read('migrations-1.sql').trim().split(/;$/m).filter(Boolean))
    await database.run(statement);
  const { db } = database;
  expect((await migrate({ db, dialect: 'sqlite', migrations })).applied).toEqual(['changes']);
  expect(await verifySchema({ model: changedShop, db, dialect: 'sqlite' })).toEqual([]);
  expect(await database.rows('Order', 'id', 'code', 'total', 'address_town')).toEqual([[1, 7, 6, 'Oslo']]);
  expect(await database.rows('LabelOrder', 'labelsId', 'ordersId')).toEqual([[1, 1]]);
  expect(await database.rows('relata_migrations', 'name', 'checksum')).toEqual([
    ['changes', '5030bf230cf18ac34fbdb5b3a2e83719f29292411ec3a54558d038e637465726'],
    ['init', '8555250510c4b3abc9f7da1b5b23d43a878eca4a221f2f8024ed76357e53a8fe'],
  ]);
});

test('a snapshot of format 1 still equals its model', () => {
  expect(planMigration(migrations, changedShop, { name: 'next' })).toBeUndefined();
});

test('a newer format is refused', () => {
  const newer = { ...migrations[0], format: 2 } as unknown as Migration;
  expect(() => planMigration([newer], changedShop, { name: 'next' })).toThrow('Upgrade relata');
});

test('a new migration states the version of its meaning, and an old one may state that it has version 1', async () => {
  expect(planMigration([], changedShop, { name: 'init' })!.plannerVersion).toBeGreaterThanOrEqual(1);
  const { db } = await TestDatabase.create('sqlite');
  await migrate({ db, dialect: 'sqlite', migrations });
  const stated = migrations.map((migration) => ({ ...migration, plannerVersion: 1 }));
  expect(await migrate({ db, dialect: 'sqlite', migrations: stated })).toEqual({ applied: [], undone: [] });
});

test.each([
  [99, 'Upgrade relata'],
  ['1', 'is damaged'],
  [0, 'is damaged'],
])('the plannerVersion %j is refused', (plannerVersion, advice) => {
  const migration = { ...migrations[0], plannerVersion } as Migration;
  expect(() => planMigration([migration], changedShop, { name: 'next' })).toThrow(advice);
});
