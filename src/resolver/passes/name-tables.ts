import { groupBy } from '../../util/collections';
import { upperFirst } from '../../util/text';
import type { TypeDraft } from '../drafts';
import { tablesShareName } from '../problems/names';
import { subclassHasOwnTable } from '../problems/types';
import type { Resolution } from '../resolution';
import { tableOwnerOf } from '../type-drafts';

/**
 * A table is named after its type. A subclass uses the table of its root type, and an owned reference uses
 * its owner's. A class that is owned in several places has one type for each place, named after the owner and
 * the navigation.
 */
export function nameTables(resolution: Resolution): void {
  const owned = resolution.types.filter((type) => type.ownedThrough);
  const uses = groupBy(owned, (type) => type.class);
  const plainNames = new Map<TypeDraft, string>();
  for (const type of resolution.types) {
    const isShared = (uses.get(type.class)?.length ?? 0) > 1;
    plainNames.set(type, isShared ? qualifyOwnedType(type, plainNames) : type.name);
    nameTable(resolution, type, plainNames.get(type)!);
  }
  reportSharedTables(resolution);
}

/**
 * Renames an owned type to the form `Order.lines#Line`, and returns a table name of the form `Order_Lines`.
 */
function qualifyOwnedType(type: TypeDraft, plainNames: ReadonlyMap<TypeDraft, string>): string {
  const { declaringType: owner, name } = type.ownedThrough!;
  type.name = `${owner.name}.${name}#${type.name}`;
  return `${plainNames.get(owner)}_${upperFirst(name)}`;
}

function nameTable(resolution: Resolution, type: TypeDraft, plainName: string): void {
  const { table, schema } = type.settings;
  const holder = tableOwnerOf(type);
  if (holder === type) {
    type.table = table?.value ?? resolution.nameInDatabase('table', plainName);
    type.schema = schema?.value ?? type.ownedThrough?.declaringType.schema;
    return;
  }
  type.table = holder.table;
  type.schema = holder.schema;
  const differs = (table && table.value !== holder.table) || (schema && schema.value !== holder.schema);
  if (type.base && differs) resolution.report(subclassHasOwnTable(type));
}

function reportSharedTables(resolution: Resolution): void {
  const holders = resolution.types.filter((type) => tableOwnerOf(type) === type);
  // Letter case is ignored, because SQLite, SQL Server and some MySQL servers ignore it in table names.
  const byTable = groupBy(holders, ({ schema, table }) => `${schema ?? ''}\0${table}`.toLowerCase());
  for (const types of byTable.values()) {
    const isDuplicateNameReported = types.every((type) => type.name === types[0]!.name);
    if (!isDuplicateNameReported) resolution.report(tablesShareName(types), ...types);
  }
}
