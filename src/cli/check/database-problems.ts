import { STORE_DIALECT_NAMES } from '../../dialects';
import type { Diagnostic, DiagnosticCode, Model } from '../../model';
import type { DialectName } from '../../relational';
import type { UserModule } from '../load-module';
import { problemsOf } from '../outcome';

/** The problems that stop `new Store`. The others stop only `createSchema`, which a program may never call. */
const STOPS_THE_STORE = new Set<DiagnosticCode>(['unknown-type', 'name-too-long']);

/**
 * What a database cannot do with the model. For a named dialect, every problem is an error. With no dialect, a
 * problem is an error only if it stops the store on every database. It is a hint if it stops the store on some
 * databases, or stops `createSchema` on all.
 */
export async function databaseProblems(
  module: UserModule,
  model: Model,
  dialect: DialectName | undefined,
): Promise<{ errors: readonly Diagnostic[]; hints: readonly Diagnostic[] }> {
  const { schemaSql } = await module.relataSql();
  const problemsOn = (name: DialectName): Promise<readonly Diagnostic[]> =>
    problemsOf(() => schemaSql(model, name));
  if (dialect) return { errors: await problemsOn(dialect), hints: [] };

  const lists = await Promise.all(STORE_DIALECT_NAMES.map(problemsOn));
  const keys = lists.map((problems) => new Set(problems.map(keyOf)));
  const isEverywhere = (problem: Diagnostic): boolean => keys.every((set) => set.has(keyOf(problem)));
  const stopsStore = ({ code }: Diagnostic): boolean => STOPS_THE_STORE.has(code);
  const everywhere = lists[0]!.filter(isEverywhere);
  const somewhere = lists.flat().filter((problem) => !isEverywhere(problem));
  return {
    errors: everywhere.filter(stopsStore),
    hints: [...everywhere.filter((problem) => !stopsStore(problem)), ...somewhere.filter(stopsStore)],
  };
}

function keyOf({ code, entity, member }: Diagnostic): string {
  return JSON.stringify([code, entity, member]);
}
