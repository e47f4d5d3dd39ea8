import type { EntityType } from '../../model';

type JsonType = 'string' | 'integer' | 'number' | 'boolean' | 'array' | 'object' | 'null';

/** A JSON Schema 2020-12, as plain data. Its keywords are not limited to these. */
export interface JsonSchema {
  type?: JsonType | JsonType[];
  title?: string;
  description?: string;
  enum?: unknown[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  allOf?: JsonSchema[];
  [keyword: string]: unknown;
}

export function typesOf({ type = [] }: JsonSchema): JsonType[] {
  return [type].flat();
}

/** A value of any of the schemas. Those that are equal count once. */
export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  const flat = schemas.flatMap((schema): JsonSchema[] =>
    schema.anyOf && Object.keys(schema).length === 1 ? schema.anyOf : [schema],
  );
  const distinct = [...new Map(flat.map((schema) => [JSON.stringify(schema), schema])).values()];
  if (distinct.length === 0) return { not: {} };
  return distinct.length === 1 ? distinct[0]! : { anyOf: distinct };
}

export function orNull(schema: JsonSchema): JsonSchema {
  if (Object.keys(schema).length === 0) return schema;
  // Other keywords apply only to their own type, and so let null through.
  if (!schema.type || schema.allOf || schema.anyOf || schema.not) return anyOf([schema, { type: 'null' }]);
  return {
    ...schema,
    type: [...typesOf(schema), 'null'],
    ...(schema.enum && { enum: [...schema.enum, null] }),
  };
}

export function objectSchema(
  { name, comment }: EntityType,
  members: Iterable<readonly [string, JsonSchema]>,
): JsonSchema {
  return {
    title: name,
    ...(comment !== undefined && { description: comment }),
    type: 'object',
    properties: Object.fromEntries(members),
  };
}
