import { ModelError } from '../../model/diagnostic';
import { definitionProblems, mappingProblems } from '../schema/check-schema';
import type { SchemaMapping } from '../schema/schema-mapping';
import { SeedRows } from '../seeds/seed-rows';
import { seedStatements } from '../seeds/seed-statements';
import { createStatements } from './create-statements';

export function scriptOf(mapping: SchemaMapping): string[] {
  const seeds = new SeedRows(mapping);
  const problems = [...mappingProblems(mapping), ...definitionProblems(mapping), ...seeds.problems];
  if (problems.length > 0) {
    throw new ModelError([...new Map(problems.map((problem) => [problem.message, problem])).values()]);
  }
  return [
    ...createStatements(mapping.tables, mapping.dialect),
    ...seedStatements(seeds.rows, mapping.dialect),
  ];
}
