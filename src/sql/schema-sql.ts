import { ModelError } from '../model/diagnostic';
import type { Model } from '../model/model';
import { createStatements } from './ddl/create-statements';
import type { DialectName } from './dialect';
import { dialectNamed } from './dialects/registry';
import { definitionProblems, mappingProblems } from './schema/check-schema';
import { SchemaMapping } from './schema/schema-mapping';
import { SeedRows } from './seeds/seed-rows';
import { seedStatements } from './seeds/seed-statements';

/**
 * The statements that create a model's tables and insert its `hasData` rows, to be run one at a time, in order.
 *
 * @example
 * ```ts
 * for (const statement of schemaSql(model, 'postgres')) await client.query(statement);
 * ```
 *
 * @throws ModelError listing each property with no known type, and everything that the database cannot create.
 */
export function schemaSql(model: Model, dialect: DialectName): string[] {
  return scriptOf(new SchemaMapping(model, dialectNamed(dialect)));
}

export function scriptOf(mapping: SchemaMapping): string[] {
  const seeds = new SeedRows(mapping);
  const problems = [...mappingProblems(mapping), ...definitionProblems(mapping), ...seeds.problems];
  if (problems.length > 0) {
    throw new ModelError([...new Map(problems.map((problem) => [problem.message, problem])).values()]);
  }
  return [
    ...createStatements(mapping.schema, mapping.dialect),
    ...seedStatements(seeds.rows, mapping.dialect),
  ];
}
