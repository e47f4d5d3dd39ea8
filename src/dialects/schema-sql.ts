import type { Model } from '../model/model';
import { scriptOf } from '../relational/ddl/script';
import type { DialectName } from '../relational/dialect';
import { SchemaMapping } from '../relational/schema/schema-mapping';
import { dialectNamed } from './registry';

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
