import { ModelError } from '../../model';
import { definitionProblems, mappingProblems } from '../schema/check-schema';
import { enumTypesIn } from '../schema/enum-types';
import type { SchemaMapping } from '../schema/schema-mapping';
import { SeedRows } from '../seeds/seed-rows';
import { seedStatements } from '../seeds/seed-statements';
import type { ForeignKey } from '../table';
import { tableId } from '../text/quoting';
import { DdlWriter } from './ddl-writer';

export function scriptOf(mapping: SchemaMapping): string[] {
  const seeds = new SeedRows(mapping);
  const problems = [...mappingProblems(mapping), ...definitionProblems(mapping), ...seeds.problems];
  if (problems.length > 0) {
    throw new ModelError([...new Map(problems.map((problem) => [problem.message, problem])).values()]);
  }
  return [...createStatements(mapping), ...seedStatements(seeds.rows, mapping.dialect)];
}

/** The statements that create a relational schema in an empty database. */
function createStatements({ tables, dialect }: SchemaMapping): string[] {
  const writer = new DdlWriter(dialect);
  const schemaNames = new Set(tables.flatMap((table) => table.schema ?? []));
  const statements = [...schemaNames].flatMap((name) => dialect.createSchema?.(name) ?? []);
  statements.push(...enumTypesIn(tables).map((type) => dialect.createEnumType!(type)));
  const created = new Set<string>();
  const canBeInline = ({ principalTable }: ForeignKey): boolean =>
    dialect.allowsForwardReferences || created.has(tableId(principalTable));
  // In a cycle, one foreign key refers to a table that does not exist yet. Such keys are added at the end.
  const lateForeignKeys: string[] = [];

  for (const table of tables) {
    created.add(tableId(table));
    statements.push(
      writer.createTable(table, table.foreignKeys.filter(canBeInline)),
      ...writer.commentStatements(table),
    );
    for (const index of table.indexes) statements.push(writer.createIndex(table, index));
    for (const foreignKey of table.foreignKeys) {
      if (!canBeInline(foreignKey)) lateForeignKeys.push(writer.addForeignKey(table, foreignKey));
    }
  }
  return [...statements, ...lateForeignKeys];
}
