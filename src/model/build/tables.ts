import { groupBy, NONE } from '../../util/collections';
import { cycleGroups, dependenciesFirst } from '../../util/graph';
import type { Mutable } from '../../util/type-guards';
import {
  foreignKeysOfTable,
  principalTablesOf,
  storedPropertyOf,
  tableTypeOf,
  typesInTableOf,
} from '../hierarchy';
import { declaredBy } from '../members';
import type { EntityType, Table } from '../model';
import { storedPropertiesOf } from '../table-layout';

/** The model's tables. Each comes after the tables that it depends on, as far as cycles allow. */
export function tablesOf(entityTypes: readonly EntityType[]): readonly Table[] {
  const types = inDependencyOrder(entityTypes.filter((type) => tableTypeOf(type) === type && !type.isView));
  const tables = new Map(types.map((type) => [type, newTable(type)]));
  for (const [type, table] of tables) {
    const others = new Set(principalTablesOf(type).filter((principal) => principal !== type));
    table.dependsOn = Object.freeze([...others].map((principal) => tables.get(principal)!));
    Object.freeze(table);
  }
  return Object.freeze([...tables.values()]);
}

/** A cycle is broken at its optional relationships, so that rows can be inserted in this order and linked afterwards. */
function inDependencyOrder(types: readonly EntityType[]): EntityType[] {
  const cycleOf = cycleGroups(types, principalTablesOf);
  return dependenciesFirst(types, (type) =>
    foreignKeysOfTable(type)
      .map(({ principal, isRequired }) => ({ table: tableTypeOf(principal), isRequired }))
      .filter(({ table, isRequired }) => isRequired || cycleOf.get(table) !== cycleOf.get(type))
      .map(({ table }) => table),
  );
}

function newTable(type: EntityType): Mutable<Table> {
  const entityTypes = Object.freeze(typesInTableOf(type));
  const byStored = groupBy(
    entityTypes.flatMap((each) => declaredBy(each, 'properties')),
    storedPropertyOf,
  );
  const columns = storedPropertiesOf(type).map(({ property, isInEveryRow }) =>
    Object.freeze({
      name: property.column,
      properties: Object.freeze(byStored.get(property)!),
      isNullable: property.isNullable || !isInEveryRow,
    }),
  );
  return {
    name: type.table,
    schema: type.schema,
    entityTypes,
    columns: Object.freeze(columns),
    dependsOn: NONE,
  };
}
