import type { Model } from 'relata';
import { closeDatabases, onDatabases, openStore, SERVERS, type DialectName } from '../support/databases';
import { describeWithShared } from '../support/shared';
import { buildCase, readCases } from './cases';

/** One random model in this many is taken. `RELATA_EVERY_CASE=1` takes them all. */
const STRIDE = process.env.RELATA_EVERY_CASE ? 1 : 8;

const CATALOGUE = {
  postgres: `SELECT t.relname AS dependent, p.relname AS principal, cardinality(conkey) AS width,
      CASE confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'r' THEN 'RESTRICT' ELSE 'NO ACTION' END AS action
    FROM pg_constraint JOIN pg_class t ON t.oid = conrelid JOIN pg_class p ON p.oid = confrelid
    WHERE connamespace = current_schema()::regnamespace`,
  mysql: `SELECT r.table_name AS dependent, r.referenced_table_name AS principal, count(*) AS width, delete_rule AS action
    FROM information_schema.referential_constraints r JOIN information_schema.key_column_usage k
      ON k.table_schema = database() AND k.table_name = r.table_name AND k.constraint_name = r.constraint_name
    WHERE r.constraint_schema = database() GROUP BY r.constraint_name, r.table_name, r.referenced_table_name, delete_rule`,
};

const ACTIONS: Record<string, string> = { Cascade: 'CASCADE', SetNull: 'SET NULL', Restrict: 'RESTRICT' };

function foreignKeysOf({ relationships }: Model) {
  return relationships
    .filter(({ isOwnership, dependent }) => !(isOwnership && dependent.sharesOwnerTable))
    .map((each) =>
      [
        each.dependent.table,
        each.principal.table,
        each.foreignKey.length,
        ACTIONS[each.deleteBehavior] ?? 'NO ACTION',
      ].join(),
    );
}

async function catalogueOf(dialect: DialectName, model: Model) {
  const { database } = await openStore(dialect, model);
  const rows = await database.run(CATALOGUE[dialect as keyof typeof CATALOGUE]);
  await closeDatabases();
  return rows.map((row) => Object.values(row).join());
}

describeWithShared('the schemas of the model cases', () => {
  onDatabases((dialect) => {
    test.each(['patterns', 'random-models'])(
      'those of %s run, and the catalogue has each foreign key with its delete rule',
      async (file) => {
        const cases = readCases(file).filter(({ expected }) => !expected[0]!.startsWith('refused'));
        for (const testCase of cases.filter(
          (_, position) => file === 'patterns' || position % STRIDE === 0,
        )) {
          const { model } = buildCase(testCase);
          const found = await catalogueOf(dialect, model).catch((error: Error) => [error.message]);
          expect([testCase.name, found.sort()]).toEqual([testCase.name, foreignKeysOf(model).sort()]);
        }
      },
      900_000,
    );
  }, SERVERS);
});
