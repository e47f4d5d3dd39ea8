import {
  BrokenModelData,
  isBetweenRows,
  membersOf,
  memberText,
  ownColumnsOf,
  relationshipText,
  tableTypeOf,
  typesInTableOf,
  type EntityType,
  type Model,
  type Relationship,
} from '../../model';
import { groupBy, sameItems } from '../../util/collections';
import { listed } from '../../util/text';
import { restoreModel } from './restore-model';
import type { Snapshot } from './snapshot';

/** Two branches may change different parts, and still not fit together. This says where a merged snapshot does not. */
export function contradictionsIn(snapshot: Snapshot): string[] {
  let model: Model;
  try {
    model = restoreModel(snapshot);
  } catch (error) {
    if (error instanceof BrokenModelData) return [`${error.message} once both have run`];
    throw error;
  }
  const tableTypes = model.entityTypes.filter((type) => tableTypeOf(type) === type);
  return [
    ...sharedNames('table', tableTypes, (type) => [`${type.schema ?? ''} ${type.table}`.trim(), type.name]),
    ...tableTypes.flatMap(sharedColumns),
    ...enumContradictions(model),
    ...model.entityTypes.flatMap(typeContradictions),
    ...model.relationships.filter(isBetweenRows).flatMap(keyContradictions),
  ];
}

function sharedColumns(tableType: EntityType): string[] {
  const properties = typesInTableOf(tableType).flatMap(ownColumnsOf);
  return sharedNames('column', properties, (property) => [property.column, memberText(property)]);
}

function enumContradictions({ entityTypes }: Model): string[] {
  const users = entityTypes.flatMap(ownColumnsOf).filter(({ enumType }) => enumType !== undefined);
  return [...groupBy(users, ({ enumType }) => enumType)].flatMap(([name, [first, ...others]]) => {
    const other = others.find(({ values }) => !sameItems(values!, first!.values!));
    return other
      ? `${memberText(first!)} and ${memberText(other)} would give the enum type ${name} different values`
      : [];
  });
}

function typeContradictions(type: EntityType): string[] {
  const members = membersOf(type);
  const repeated = [...groupBy(members, ({ name }) => name)].filter(([, group]) => group.length > 1);
  const found = repeated.map(([name]) => `both add ${type.name}.${name}`);
  const holder = tableTypeOf(type);
  if (type.baseType && !type.discriminator) {
    found.push(`one adds ${type.name}, but the other removes the discriminator of ${holder.name}`);
  }
  return found;
}

function keyContradictions(relationship: Relationship): string[] {
  const { principal, principalKey, foreignKey } = relationship;
  const isKey = principal.keys.some(({ properties }) => sameItems(properties, principalKey));
  const hasSameTypes = foreignKey.every(({ type }, position) => type === principalKey[position]?.type);
  if (isKey && hasSameTypes) return [];
  return [
    `one changes the key of ${principal.name}, to which ${relationshipText(relationship)} refers in the other`,
  ];
}

function sharedNames<Item>(
  kind: string,
  items: readonly Item[],
  describe: (item: Item) => [name: string, user: string],
): string[] {
  const groups = groupBy(items.map(describe), ([name]) => name.toLowerCase());
  return [...groups.values()]
    .filter((group) => group.length > 1)
    .map((group) => `${listed(group.map(([, user]) => user))} would share the ${kind} ${group[0]![0]}`);
}
