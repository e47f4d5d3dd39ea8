import type { EntityType } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import { shown } from '../../util/text';
import { invalidQuery } from '../errors';
import { MERGE_OPTIONS, mergeRulesOf } from '../merge/merge-options';
import { parseQuery } from '../query/parse/parse-query';
import type { QueryingSession } from '../query/parse/parsing';
import { checkOptionNames, refuseKeyless } from '../query/query-arguments';
import { checkedFilter, type QueryFilter } from '../query/query-filters';
import { READ_OPTIONS } from '../query/session-queries';
import type { JsonSchema } from './json-schema';
import { mergeSchema } from './merge-schema';
import { readSchema } from './read-schema';

/** The options of {@link jsonSchemaOf}. It also takes the other options of `read` or `merge`, so one object can serve both. */
export interface JsonSchemaOptions {
  /** Whether to describe one object that `read` gives, or the data that `merge` takes. */
  readonly for: 'read' | 'merge';
  readonly select?: readonly string[];
  readonly include?: object;
  readonly allow?: readonly string[];
  /** For `read`, the session's filters. A required reference is described as nullable if one of them may hide its row. */
  readonly filters?: readonly QueryFilter[];
  readonly [option: string]: unknown;
}

/**
 * Describes an entity's JSON in JSON Schema 2020-12, which OpenAPI 3.1 uses.
 *
 * @example
 * ```ts
 * const response = jsonSchemaOf(model.entityType(Post), { for: 'read', include: ['author'] });
 * const body = jsonSchemaOf(model.entityType(Post), { for: 'merge', allow: ['title'] });
 * ```
 *
 * @throws QueryError for options that `read` or `merge` would refuse.
 */
export function jsonSchemaOf(entityType: EntityType, options: JsonSchemaOptions): JsonSchema {
  if (entityType?.kind !== 'entity-type') {
    throw invalidQuery(
      `jsonSchemaOf() takes an entity type, such as model.entityType(Post), not ${shown(entityType)}.`,
    );
  }
  if (options?.for !== 'read' && options?.for !== 'merge') {
    throw invalidQuery("jsonSchemaOf() needs the option for: 'read' or for: 'merge'.");
  }
  const describe = options.for === 'read' ? describeRead : describeMerge;
  return { $schema: 'https://json-schema.org/draft/2020-12/schema', ...describe(entityType, options) };
}

const NO_SESSION: QueryingSession = { filterArgs: [], findEntry: () => undefined };

function describeRead(type: EntityType, options: JsonSchemaOptions): JsonSchema {
  checkOptionNames("jsonSchemaOf() for 'read'", options, ['for', 'filters', ...READ_OPTIONS]);
  const { output } = parseQuery(NO_SESSION, 'read', type, options);
  return readSchema(type, output, filteredClassesIn(options.filters));
}

function describeMerge(type: EntityType, options: JsonSchemaOptions): JsonSchema {
  checkOptionNames("jsonSchemaOf() for 'merge'", options, ['for', ...MERGE_OPTIONS]);
  refuseKeyless(type, 'merge()', 'It can only be queried');
  const { includes } = parseQuery(NO_SESSION, 'merge', type, { include: options.include }).output;
  return mergeSchema(type, mergeRulesOf(type, includes, options).root);
}

function filteredClassesIn(filters: unknown = []): EntityClass[] {
  if (Array.isArray(filters)) return filters.map((filter) => checkedFilter(filter).entityClass);
  throw invalidQuery(`filters must be an array of what queryFilter() returns, not ${shown(filters)}.`);
}
