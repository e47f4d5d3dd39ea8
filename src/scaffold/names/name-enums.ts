import { isName, tokenize, type DatabaseColumn } from '../../relational';
import { groupBy } from '../../util/collections';
import { namesOf } from '../../util/text';
import type { ModelPlan, PropertyPlan, SharedEnum } from '../plan/plan';
import { fileNameOf, RESERVED_CLASSES } from './name-classes';
import { identifierOf, NameScope, pascalCase, wordsOf } from './words';

/** Gives a name and a file to each list of values that several columns have, so that it is written once. */
export function nameSharedEnums({ types }: ModelPlan): void {
  const names = new NameScope(new Set([...RESERVED_CLASSES, ...namesOf(types)]));
  const files = new NameScope();
  const listing = types
    .flatMap(({ properties }) => properties)
    .filter(({ values }) => typeof values?.[0] === 'string');
  const groups = groupBy(listing, ({ column, values }) => JSON.stringify([typeNameOf(column), values]));
  for (const users of [...groups.values()].filter((group) => group.length > 1)) {
    const words = wordsOf(typeNameOf(users[0]!.column) ?? mostUsedColumnName(users));
    const usual = identifierOf(pascalCase(words), 'Enum');
    const name = names.take([usual, `${usual}Enum`]);
    const withInlineType = users.find(({ sqlType, column }) => sqlType.values && !column.baseType);
    const shared: SharedEnum = {
      name,
      file: `${files.take([fileNameOf(name)])}.enum`,
      values: users[0]!.values!,
      columnType: withInlineType?.column.storeType,
    };
    for (const property of users) property.sharedEnum = shared;
  }
}

/** The name of the column's enum type, with no schema. */
function typeNameOf({ enumValues, storeType }: DatabaseColumn): string | undefined {
  return enumValues && tokenize(storeType, {}).findLast(isName)?.value;
}

function mostUsedColumnName(properties: readonly PropertyPlan[]): string {
  const byName = [...groupBy(properties, ({ column }) => column.name)];
  return byName.sort(([, a], [, b]) => b.length - a.length)[0]![0];
}
