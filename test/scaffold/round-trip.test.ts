import type { Model } from 'relata';
import { readSchema } from '../../src/dialects/introspectors';
import { buildCase, readCases } from '../conformance/cases';
import { closeDatabases, onDatabases, TestDatabase, type DialectName } from '../support/databases';
import { describeWithShared } from '../support/shared';
import { scaffoldOf } from './scaffolding';

/** On a server, one model in this many is taken. `RELATA_EVERY_CASE=1` takes them all. */
const STRIDE = process.env.RELATA_EVERY_CASE ? 1 : 100;

async function create(dialect: DialectName, model: Model) {
  const database = await TestDatabase.create(dialect);
  await database.storeFor(model).createSchema();
  return { database, tables: (await readSchema({ db: database.db, dialect })).tables };
}

describeWithShared('create, scaffold and create again', () => {
  onDatabases((dialect) => {
    test.each(['patterns', 'departures', 'random-models', 'saving'])(
      'gives the same tables for the models of %s',
      async (file) => {
        const stride = dialect === 'sqlite' ? Math.ceil(STRIDE / 10) : STRIDE;
        for (const testCase of readCases(file).filter((_, position) => position % stride === 0)) {
          if (testCase.expected[0]?.startsWith('refused')) continue;
          const first = await create(dialect, buildCase(testCase).model).catch((error: Error) => {
            // A model that the database cannot have is refused before any table is made.
            if (error.name !== 'ModelError') throw error;
          });
          if (first) {
            const { model, findings, omissions } = await scaffoldOf(first.database, {
              keepsConstraintNames: true,
            });
            expect([testCase.name, findings, omissions, model.warnings]).toEqual([testCase.name, [], [], []]);
            expect([testCase.name, (await create(dialect, model)).tables]).toEqual([
              testCase.name,
              first.tables,
            ]);
          }
          await closeDatabases();
        }
      },
      1_800_000,
    );
  });
});
