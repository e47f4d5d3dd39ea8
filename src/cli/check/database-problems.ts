import type { Diagnostic } from '../../common/diagnostic';
import type { Model } from '../../model/model';
import type { DialectName } from '../../sql/dialect';
import { DIALECT_NAMES, dialectNamed } from '../../sql/dialects';
import type { UserModule } from '../load-module';
import { problemsOf } from '../outcome';

const STORE_DIALECTS = (DIALECT_NAMES as DialectName[]).filter((name) => dialectNamed(name).queries);

/**
 * What stops the store from using the model, or from creating its tables. With no dialect, a problem is an error
 * only if it is one on every database. A name that is too long for some of them is then a hint.
 */
export async function databaseProblems(
  module: UserModule,
  model: Model,
  dialect: DialectName | undefined,
): Promise<{ errors: readonly Diagnostic[]; hints: readonly Diagnostic[] }> {
  const { schemaSql } = await module.relataSql();
  const dialects = dialect ? [dialect] : STORE_DIALECTS;
  const lists = await Promise.all(dialects.map((name) => problemsOf(() => schemaSql(model, name))));
  const keys = lists.map((problems) => new Set(problems.map(keyOf)));
  const isEverywhere = (problem: Diagnostic): boolean => keys.every((set) => set.has(keyOf(problem)));
  return {
    errors: lists[0]!.filter(isEverywhere),
    hints: lists.flat().filter((problem) => problem.code === 'name-too-long' && !isEverywhere(problem)),
  };
}

function keyOf({ code, entity, member }: Diagnostic): string {
  return JSON.stringify([code, entity, member]);
}
