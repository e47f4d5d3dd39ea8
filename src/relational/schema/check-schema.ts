import {
  declaredBy,
  diagnostic,
  hasDeclaredName,
  memberOf,
  memberText,
  ModelError,
  relationshipText,
  typesInTableOf,
  unknownTypeProblem,
  type Diagnostic,
} from '../../model';
import { listed, shown } from '../../util/text';
import type { Dialect, Select } from '../dialect';
import { missingFeatures } from './check-features';
import { valueProblem } from './check-value';
import { isTooLong } from './fit-name';
import { identityColumnsOf, keysAndIndexesOf, type MappedForeignKey, type MappedTable } from './mapped-table';
import { unsupportedColumn } from './problems';
import type { SchemaMapping } from './schema-mapping';

/** The problems that stop the store from reading or writing the tables, even if they exist already. */
export function mappingProblems({ model, tablesAndViews: tables, dialect }: SchemaMapping): Diagnostic[] {
  const untyped = tables
    .flatMap(({ columns }) => columns.map(({ property }) => property))
    .filter(({ type }) => type === 'unknown');
  // A shadow foreign key takes its principal key's type, so only the principal key is reported.
  const causes = untyped.filter(({ isShadow, isForeignKey }) => !(isShadow && isForeignKey));
  return [
    ...(causes.length > 0 ? causes : untyped).map((property) => unknownTypeProblem(model, property)),
    ...tables.flatMap((table) => longNames(table, dialect)),
  ];
}

/** The problems that stop the database from creating the tables. */
export function definitionProblems({ tables, dialect }: SchemaMapping): Diagnostic[] {
  return [
    ...tables.flatMap((table) =>
      table.foreignKeys.flatMap((foreignKey) => partlyNullKey(foreignKey, dialect)),
    ),
    ...tables.flatMap((table) => unsupportedIdentities(table, dialect)),
    ...tables.flatMap((table) => invalidDefaults(table, dialect)),
    ...tables.flatMap((table) => missingFeatures(table, dialect)),
    ...(dialect.checkTables?.(tables) ?? []),
  ];
}

function longNames(table: MappedTable, dialect: Dialect): Diagnostic[] {
  const declared: [name: string | undefined, member?: string][] = [
    [table.schema],
    [hasDeclaredName(table.type) ? table.type.table : undefined],
  ];
  for (const { property } of table.columns) {
    if (hasDeclaredName(property)) declared.push([property.column, property.name]);
    if (dialect.createEnumType) declared.push([property.enumType, property.name]);
  }
  for (const { source } of keysAndIndexesOf(table)) {
    if (hasDeclaredName(source)) declared.push([source.name]);
  }
  for (const type of typesInTableOf(table.type)) {
    for (const { name } of declaredBy(type, 'checkConstraints')) declared.push([name]);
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

function partlyNullKey({ source }: MappedForeignKey, dialect: Dialect): Diagnostic[] {
  const nonNull = source.foreignKey.filter((property) => !property.isNullable);
  if (source.deleteBehavior !== 'SetNull' || nonNull.length === 0 || dialect.canNullSomeColumns) return [];
  const member = memberOf(source);
  const message =
    `${relationshipText(source)} is SetNull, but ${listed(nonNull.map(memberText))} cannot be null, and ${dialect.title} ` +
    'cannot set only part of a foreign key to null. Write DeleteBehavior.ClientSetNull, which clears the nullable part in loaded objects.';
  return [diagnostic('unsupported-by-database', member.declaringType.name, member.name, message)];
}

function unsupportedIdentities(table: MappedTable, dialect: Dialect): Diagnostic[] {
  const problem = `is generated, but ${dialect.title} cannot number that column. Make it the whole primary key, give it a default, or call valueGeneratedNever().`;
  return identityColumnsOf(table)
    .filter((column) => column.isNullable || !dialect.canBeIdentity(column))
    .map((column) =>
      unsupportedColumn(
        column,
        dialect.canBeIdentity(column)
          ? 'is generated, but its column allows null. Write @Required() on it.'
          : problem,
      ),
    );
}

function invalidDefaults({ columns }: MappedTable, dialect: Dialect): Diagnostic[] {
  return columns.flatMap((column) => {
    const { property } = column;
    const problem =
      property.defaultValue === undefined ? undefined : valueProblem(column, property.defaultValue, dialect);
    if (problem === undefined) return [];
    const given =
      typeof property.defaultValue === 'function'
        ? 'a function as its default'
        : `the default ${shown(property.defaultValue)}`;
    const mayBeSql = ['function', 'string'].includes(typeof property.defaultValue);
    const advice = mayBeSql ? " For a SQL expression, write defaultSql: '…' instead." : '';
    const message = `${memberText(property)} has ${given}, but ${problem}.${advice}`;
    return diagnostic('invalid-argument', property.declaringType.name, property.name, message);
  });
}

/** @throws ModelError if this server cannot create the tables, although another server of its dialect can. */
export async function checkServer(
  { tables, dialect }: Pick<SchemaMapping, 'tables' | 'dialect'>,
  select: Select,
): Promise<void> {
  const problems = (await dialect.checkServer?.(tables, select)) ?? [];
  if (problems.length > 0) throw new ModelError(problems);
}
