import { diagnostic, type Diagnostic } from '../../common/diagnostic';
import { listed, shown } from '../../common/text';
import { hasDeclaredName } from '../../model/declared-names';
import { memberOf, memberText, relationshipText } from '../../model/describe';
import type { Property } from '../../model/model';
import type { ColumnShapes } from './column-sizes';
import type { Dialect } from '../dialect';
import { isTooLong } from './fit-name';
import { cellProblem } from './check-value';
import { unsupportedColumn } from './problems';
import type { Schema } from './build-schema';
import { numberedColumnsOf, type ForeignKey, type Table } from './relational-schema';

/** What stops the model's values from being read or written at all. */
export function mappingProblems({ tables, dialect }: Schema): Diagnostic[] {
  const untyped = tables
    .flatMap(({ columns }) => columns.map(({ property }) => property))
    .filter(({ type }) => type === 'unknown');
  // A shadow foreign key has no type only because its principal key has none.
  const causes = untyped.filter(({ isShadow, isForeignKey }) => !(isShadow && isForeignKey));
  return [
    ...(causes.length > 0 ? causes : untyped).map(unknownType),
    ...tables.flatMap((table) => longNames(table, dialect)),
  ];
}

/** What stops the database from creating the tables. */
export function definitionProblems({ tables, dialect }: Schema, shapes: ColumnShapes): Diagnostic[] {
  return [
    ...tables.flatMap((table) =>
      table.foreignKeys.flatMap((foreignKey) => partlyNullKey(foreignKey, dialect)),
    ),
    ...tables.flatMap((table) => unnumberableColumns(table, dialect)),
    ...tables.flatMap((table) => invalidDefaults(table, dialect)),
    ...(dialect.check?.(tables, (column) => shapes.of(column)) ?? []),
  ];
}

function unknownType(property: Property): Diagnostic {
  const advice = property.isShadow
    ? `Write property(shadow('${property.name}'), 'string'), with its type.`
    : "Write @Property({ type: 'string' }), with its type. The compiler reflects none for a union such as " +
      '`string | null`, for a member with no annotation, or without emitDecoratorMetadata.';
  return diagnostic(
    'unknown-type',
    property.declaringType.name,
    property.name,
    `${memberText(property)} has no known type. ${advice}`,
  );
}

function longNames(table: Table, dialect: Dialect): Diagnostic[] {
  const declared: [name: string | undefined, member?: string][] = [
    [table.schema],
    [hasDeclaredName(table.type) ? table.type.table : undefined],
  ];
  for (const { property } of table.columns) {
    if (hasDeclaredName(property)) declared.push([property.column, property.name]);
  }
  for (const { source } of table.indexes) {
    if (hasDeclaredName(source)) declared.push([source.name]);
  }
  for (const { source } of table.foreignKeys) {
    if (hasDeclaredName(source)) declared.push([source.constraintName, memberOf(source).name]);
  }
  return declared.flatMap(([name, member]) => {
    if (name === undefined || !isTooLong(name, dialect)) return [];
    const { size, unit } = dialect.nameLimit!;
    const place = member === undefined ? table.type.name : `${table.type.name}.${member}`;
    const message = `The name '${name}', given for ${place}, is longer than ${dialect.title}'s limit of ${size} ${unit}. Shorten it.`;
    return diagnostic('name-too-long', table.type.name, member, message);
  });
}

function partlyNullKey({ source }: ForeignKey, dialect: Dialect): Diagnostic[] {
  const nonNull = source.foreignKey.filter((property) => !property.isNullable);
  if (source.deleteBehavior !== 'SetNull' || nonNull.length === 0 || dialect.canNullChosenColumns) return [];
  const member = memberOf(source);
  const message =
    `${relationshipText(source)} is SetNull, but ${listed(nonNull.map(memberText))} cannot be null, and ${dialect.title} ` +
    'nulls either the whole foreign key or none of it. Write DeleteBehavior.ClientSetNull, which nulls the rest in loaded objects.';
  return [diagnostic('unsupported-by-database', member.declaringType.name, member.name, message)];
}

function unnumberableColumns(table: Table, dialect: Dialect): Diagnostic[] {
  const problem = `is generated, but ${dialect.title} cannot number that column. Make it the whole primary key, give it a default, or call valueGeneratedNever().`;
  return numberedColumnsOf(table)
    .filter((column) => column.isNullable || !dialect.canNumber(column))
    .map((column) =>
      unsupportedColumn(
        column,
        column.isNullable ? 'is generated, but its column allows null. Write @Required() on it.' : problem,
      ),
    );
}

function invalidDefaults({ columns }: Table, dialect: Dialect): Diagnostic[] {
  return columns.flatMap((column) => {
    const { property } = column;
    const problem =
      property.defaultValue === undefined ? undefined : cellProblem(column, property.defaultValue, dialect);
    if (problem === undefined) return [];
    const message = `${memberText(property)} has the default ${shown(property.defaultValue)}, but ${problem}.`;
    return diagnostic('invalid-argument', property.declaringType.name, property.name, message);
  });
}
