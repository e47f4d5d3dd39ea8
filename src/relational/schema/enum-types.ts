import { typesInTableOf, type EntityType } from '../../model';
import { groupBy } from '../../util/collections';
import { byName } from '../../util/text';
import type { EnumType } from '../table';
import type { MappedTable } from './mapped-table';

/** A model's enum types, by name. A type is in the schema of its tables or, if they have several, in the default one. */
export function enumTypesOf(
  tableTypes: readonly EntityType[],
  defaultSchema: string | undefined,
): Map<string, EnumType> {
  const users = tableTypes
    .flatMap(typesInTableOf)
    .flatMap(({ properties }) => properties.filter(({ enumType }) => enumType !== undefined));
  const types = [...groupBy(users, ({ enumType }) => enumType!)].map(([name, all]): EnumType => {
    // A migration does not see views, so they have no say in where the type is.
    const stored = all.filter(({ declaringType }) => !declaringType.isView);
    const schemas = new Set(
      (stored.length > 0 ? stored : all).map(({ declaringType }) => declaringType.schema),
    );
    const schema = schemas.size === 1 ? [...schemas][0] : undefined;
    return { schema: schema ?? defaultSchema, name, values: all[0]!.values as readonly string[] };
  });
  return new Map(types.map((type) => [type.name, type]));
}

/** The enum types of those tables' columns, sorted by name. */
export function enumTypesIn(tables: readonly MappedTable[]): EnumType[] {
  return [
    ...new Set(tables.flatMap(({ columns }) => columns.flatMap(({ enumType }) => enumType ?? []))),
  ].sort(byName);
}
