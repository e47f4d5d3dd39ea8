import { ownColumnsOf, type EntityType } from '../../../model';
import { counted, listed, namesOf, shown } from '../../../util/text';
import type { Matching } from '../../match/matching';
import { nameOf } from '../../match/names';
import { hasOtherPrimaryKey } from '../questions';
import { compareChecks, compareKeysAndIndexes } from './constraint-steps';
import { commentFact, differences } from './facts';
import { describeProperty } from './property-steps';
import { compareSeeds } from './seed-steps';
import type { StepList } from './step-list';

export function describeType(list: StepList, type: EntityType): void {
  const { matching } = list;
  const old = matching.types.oldOf(type);
  const name = nameOf(type);
  if (!old && !type.isJoinEntity) {
    const names = listed(namesOf(ownColumnsOf(type)));
    const base = type.baseType ? `, a subclass of ${type.baseType.name}` : '';
    list.add('add', name, `Add ${name}${base}${names && `, with ${names}`}.`, type);
  }
  if (old) compareTypes(list, old, type);
  if (hasOtherPrimaryKey(matching, type)) {
    const key = type.isKeyless
      ? 'no primary key'
      : `the primary key (${namesOf(type.primaryKey).join(', ')})`;
    list.add('change', name, `Give ${name} ${key}.`, type, ...type.primaryKey);
  }
  for (const property of ownColumnsOf(type)) describeProperty(list, property, old !== undefined);
  if (old) {
    compareKeysAndIndexes(list, old, type);
    compareChecks(list, old, type);
    compareSeeds(list, old, type);
  } else if (type.seedRows.length > 0) {
    list.add('add', name, `Add ${counted(type.seedRows.length, 'seed row')} of ${name}.`);
  }
}

function compareTypes(list: StepList, old: EntityType, type: EntityType): void {
  const name = nameOf(type);
  const isRenamed =
    type.ownership && old.ownership
      ? type.ownership.principalToDependent!.name !== old.ownership.principalToDependent!.name
      : old.name !== type.name;
  if (isRenamed) list.add('rename', nameOf(old), `Rename ${nameOf(old)} to ${name}.`);
  const changes = differences(typeFacts(old, list.matching), typeFacts(type));
  if (changes) list.add('change', name, `Change ${name}: ${changes}.`, type);
}

/** With a matching, an old type's base goes by its new name. */
function typeFacts(type: EntityType, matching?: Matching): string[] {
  const { schema, table, baseType, discriminatorValue } = type;
  const place = type.sharesOwnerTable
    ? "the owner's table"
    : `table ${schema === undefined ? '' : `${schema}.`}${table}`;
  return [
    baseType ? '' : place,
    baseType ? `base ${(matching?.types.newOf(baseType) ?? baseType).name}` : 'no base',
    type.isAbstract ? 'abstract' : 'concrete',
    discriminatorValue === undefined
      ? 'no discriminator value'
      : `discriminator value ${shown(discriminatorValue)}`,
    type.isOwned ? 'owned' : type.isJoinEntity ? "a many-to-many's join" : 'an entity',
    baseType || type.sharesOwnerTable || type.isKeyless ? '' : `key name ${type.keys[0]!.name}`,
    commentFact(type),
  ];
}
