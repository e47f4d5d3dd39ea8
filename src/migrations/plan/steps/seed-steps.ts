import type { EntityType, Property } from '../../../model';
import { counted, shown } from '../../../util/text';
import { valueKey } from '../../../values/value-key';
import { nameOf } from '../../match/names';
import type { PlannedStep } from '../../migration';
import type { StepList } from './step-list';

export function compareSeeds(list: StepList, old: EntityType, type: EntityType): void {
  if (old.seedRows.length + type.seedRows.length === 0) return;
  const rowsOf = (
    each: EntityType,
    nameIn: (property: Property) => string | undefined,
  ): Map<string, string> =>
    new Map(
      each.seedRows.map((row) => {
        const values = each.properties.filter(
          (property) => property !== each.discriminator && property.name in row,
        );
        const texts = values.flatMap((property) =>
          nameIn(property) ? `${nameIn(property)}=${String(valueKey(row[property.name]))}` : [],
        );
        return [each.primaryKey.map(({ name }) => shown(row[name])).join(', '), JSON.stringify(texts.sort())];
      }),
    );
  const oldRows = rowsOf(old, (property) => list.matching.properties.newOf(property)?.name);
  const rows = rowsOf(type, ({ name }) => name);
  const name = nameOf(type);
  const describe = (kind: PlannedStep['kind'], verb: string, keys: readonly string[]): void => {
    const which = keys.length > 5 ? '' : `: ${keys.map((key) => `(${key})`).join(', ')}`;
    if (keys.length > 0) {
      list.add(kind, name, `${verb} ${counted(keys.length, 'seed row')} of ${name}${which}.`, type);
    }
  };
  describe(
    'add',
    'Add',
    [...rows.keys()].filter((key) => !oldRows.has(key)),
  );
  describe(
    'change',
    'Update',
    [...rows.keys()].filter((key) => oldRows.has(key) && oldRows.get(key) !== rows.get(key)),
  );
  describe(
    'drop',
    'Delete',
    [...oldRows.keys()].filter((key) => !rows.has(key)),
  );
}
