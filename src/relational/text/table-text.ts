import type { TableName } from '../table';

/** A table's name for people: `film`, or `archive.film` outside the default schema. */
export function tableText({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}
