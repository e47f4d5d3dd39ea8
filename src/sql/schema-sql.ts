import { ModelError } from '../common/diagnostic';
import type { Model } from '../model/model';
import { definitionProblems, mappingProblems } from './schema/check-schema';
import { ColumnShapes } from './schema/column-sizes';
import { DdlWriter } from './ddl/ddl-writer';
import type { DialectName } from './dialect';
import { dialectNamed } from './dialects';
import { Schema } from './schema/build-schema';
import { SeedRows } from './seeds/seed-rows';
import { seedStatements } from './seeds/seed-statements';
import type { ForeignKey, Table } from './schema/relational-schema';

/**
 * The statements that create a model's tables and insert its `hasData` rows, to be run one at a time, in order.
 *
 * @example
 * ```ts
 * for (const statement of schemaSql(model, 'postgres')) await client.query(statement);
 * ```
 *
 * @throws ModelError listing each property with no known type, and all that the database cannot do.
 */
export function schemaSql(model: Model, dialect: DialectName): string[] {
  const schema = new Schema(model, dialectNamed(dialect));
  const shapes = new ColumnShapes(schema.tables, schema.dialect);
  const seeds = new SeedRows(schema);
  const problems = [...mappingProblems(schema), ...definitionProblems(schema, shapes), ...seeds.problems];
  if (problems.length > 0) {
    throw new ModelError([...new Map(problems.map((problem) => [problem.message, problem])).values()]);
  }
  return [
    ...createSchemas(schema),
    ...createTables(schema, shapes),
    ...seedStatements(seeds.rows, schema.dialect),
  ];
}

function createSchemas({ tables, dialect }: Schema): string[] {
  const names = new Set(tables.flatMap((table) => table.schema ?? []));
  return [...names].map((name) => dialect.createSchema!(name));
}

function createTables({ tables, dialect }: Schema, shapes: ColumnShapes): string[] {
  const definitions = new DdlWriter(dialect, shapes);
  const statements: string[] = [];
  const created = new Set<Table>();
  const closingCycles: ForeignKey[] = [];
  for (const table of tables) {
    created.add(table);
    const canBeInline = (foreignKey: ForeignKey): boolean =>
      dialect.allowsForwardReferences || created.has(foreignKey.principal);
    statements.push(definitions.createTable(table, table.foreignKeys.filter(canBeInline)));
    statements.push(...table.indexes.map((index) => definitions.createIndex(table, index)));
    closingCycles.push(...table.foreignKeys.filter((foreignKey) => !canBeInline(foreignKey)));
  }
  return [...statements, ...closingCycles.map((foreignKey) => definitions.addForeignKey(foreignKey))];
}
