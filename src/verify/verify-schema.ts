import { schemaOf, type Database } from '../connection';
import { dialectNamed, introspectorNamed, readSchema } from '../dialects';
import { diagnostic, ModelError, type Model } from '../model';
import { mappingProblems, SchemaMapping, type DialectName } from '../relational';
import { compareSchemas } from './compare-schemas';
import type { Finding } from './finding';

/** The options of {@link verifySchema}. */
export interface VerifyOptions {
  readonly model: Model;
  /** Your Kysely instance, or a transaction. It is only read from, and it is not closed. */
  readonly db: Database;
  readonly dialect: Exclude<DialectName, 'sqlserver'>;
}

/**
 * Compares a live database with a model, and lists the differences, errors first. The list is empty for a database
 * that matches. Tables that the model does not map are ignored.
 *
 * @example
 * ```ts
 * const findings = await verifySchema({ model, db, dialect: 'postgres' });
 * if (findings.some(({ severity }) => severity === 'error')) throw new Error('The database needs a migration.');
 * ```
 *
 * @throws ModelError if the store would refuse the model.
 */
export async function verifySchema({ model, db, dialect }: VerifyOptions): Promise<Finding[]> {
  if (typeof model?.entityType !== 'function') refuse('model must be what buildModel() returned.');
  if (typeof db?.executeQuery !== 'function') {
    refuse('db must be a Kysely instance: new Kysely({ dialect }).');
  }
  const introspector = introspectorNamed(dialect);
  const mapping = new SchemaMapping(model, dialectNamed(dialect), schemaOf(db));
  const problems = mappingProblems(mapping);
  if (problems.length > 0) throw new ModelError(problems);

  const schemas = [...new Set(mapping.tablesAndViews.map(({ schema }) => schema))];
  return compareSchemas(mapping, await readSchema({ db, dialect, schemas }), introspector);
}

function refuse(problem: string): never {
  throw new ModelError([diagnostic('invalid-argument', undefined, undefined, `verifySchema's ${problem}`)]);
}
