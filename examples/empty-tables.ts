// Reads the model to write the SQL that empties every table without violating a foreign key.
import type { Model, Table } from 'relata';
import { model } from './chinook/model';

export function emptyingStatements({ tables }: Model): string[] {
  // A table comes after those that it depends on, except in a cycle. There its optional links are cleared first.
  const unlinks = tables.flatMap((table, position) => {
    const columns = optionalLinks(table, tables.slice(position)).map((name) => `${quote(name)} = NULL`);
    return columns.length > 0 ? [`UPDATE ${nameOf(table)} SET ${columns.join(', ')};`] : [];
  });
  const deletes = [...tables].reverse().map((table) => `DELETE FROM ${nameOf(table)};`);
  // A cycle of required foreign keys must cascade, or be deferred until the commit.
  return ['BEGIN;', ...unlinks, ...deletes, 'COMMIT;'];
}

/** The nullable columns with which a table refers to one of the targets. */
function optionalLinks({ entityTypes }: Table, targets: readonly Table[]): string[] {
  const columns = entityTypes
    .flatMap((type) => type.relationships)
    .filter(({ principal }) => targets.some((target) => target.entityTypes.includes(principal)))
    .flatMap(({ foreignKey }) => foreignKey.filter((property) => property.isNullable))
    .map((property) => property.column);
  return [...new Set(columns)];
}

function nameOf({ schema, name }: Table): string {
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`;
}

function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

if (require.main === module) console.log(emptyingStatements(model).join('\n'));
