import { allOf, anyOf, isSameDefinition, mentions, type OldRow, type RowSql } from '../../alter';
import { storedPropertyOf, tableTypeOf, type EntityType, type Property } from '../../model';
import { tableId, type MappedTable } from '../../relational';
import { firstFreeName } from '../../util/text';
import { linkMovedInto, mayHaveRows } from '../match/existing-rows';
import { pointerTo } from '../match/links';
import {
  joinColumns,
  oldRowsWith,
  telltalesOf,
  type ChangeContext,
  type ColumnDraft,
  type TableDraft,
} from './change-context';

/** Finds where the rows of each new table come from, and the values of each property that stays. */
export function pairTables(context: ChangeContext): void {
  const { matching, before, after, tables } = context;
  const drafts = new Map<EntityType, TableDraft>();
  for (const mapping of after.tables) {
    const table = newDraft(context, mapping);
    drafts.set(mapping.type, table);
    tables.push(table);
  }
  for (const table of tables) {
    if (!table.from) findSource(context, table, drafts);
    for (const column of table.columns) findValues(context, table, column);
    remakeComputedColumns(table);
  }
  const taken = new Set(tables.map(({ name }) => tableId(name).toLowerCase()));
  for (const { type } of before.tables.filter((table) => !matching.tables.newOf(table.type))) {
    const from = before.tableOf(type);
    const idOf = (name: string): string => tableId({ schema: from.schema, name }).toLowerCase();
    const name = taken.has(idOf(from.name))
      ? firstFreeName('relata_dropped', (each) => taken.has(idOf(each)))
      : from.name;
    taken.add(idOf(name));
    tables.push({
      ...emptyLists(),
      mapping: undefined,
      sourceType: type,
      from,
      to: undefined,
      name: { schema: from.schema, name },
    });
  }
}

function emptyLists(): Pick<TableDraft, 'columns' | 'droppedColumns' | 'unlinkedRows' | 'newSeeds'> {
  return { columns: [], droppedColumns: [], unlinkedRows: [], newSeeds: [] };
}

function newDraft(context: ChangeContext, mapping: MappedTable): TableDraft {
  const { matching, before, after } = context;
  const sourceType = matching.tables.oldOf(mapping.type);
  const to = after.tableOf(mapping.type);
  const columns = mapping.columns.map(({ property }): ColumnDraft => ({
    property,
    from: undefined,
    to: after.columnOf(property),
    seeds: [],
  }));
  for (const column of columns) context.columns.set(column.property, column);
  const name = { schema: to.schema, name: to.name };
  return {
    ...emptyLists(),
    mapping,
    sourceType,
    from: sourceType && before.tableOf(sourceType),
    to,
    name,
    columns,
  };
}

/** A new join table gets a row for each link, and a new owned table gets one for each object. */
function findSource(
  context: ChangeContext,
  table: TableDraft,
  drafts: ReadonlyMap<EntityType, TableDraft>,
): void {
  const { matching, before } = context;
  const { type } = table.mapping!;
  const useRowsOf = (holder: EntityType, where: RowSql | undefined): void => {
    table.sourceType = tableTypeOf(holder);
    table.source = { table: before.tableOf(holder), where };
  };
  const link = linkMovedInto(matching, type);
  const old = matching.types.oldOf(type);
  if (link) {
    const pointers = link.ends.flatMap(pointerTo).map((property) => before.columnOf(property));
    useRowsOf(link.holder, (row) => allOf(pointers.map((field) => `${row.column(field)} IS NOT NULL`)));
  } else if (old) {
    useRowsOf(old, oldRowsWith(context, old));
  } else if (type.ownership && mayHaveRows(matching, type)) {
    const moved = telltalesOf(type).filter(
      (property) => !property.isKey && matching.properties.oldOf(property),
    );
    const hasValue = (row: OldRow, property: Property): string =>
      `${context.columns.get(property)!.copy!.value(row)} IS NOT NULL`;
    const ownerSource = drafts.get(tableTypeOf(type.ownership.principal))!.sourceType;
    if (ownerSource) useRowsOf(ownerSource, (row) => anyOf(moved.map((property) => hasValue(row, property))));
  }
}

function findValues(context: ChangeContext, table: TableDraft, column: ColumnDraft): void {
  const matched = context.matching.properties.oldOf(column.property);
  if (!matched || !table.sourceType) return;
  const old = storedPropertyOf(matched);
  const [holder, field] = [tableTypeOf(old.declaringType), context.before.columnOf(old)];
  const isInSameRow = holder === table.sourceType;
  if (isInSameRow) column.origin = old;
  if (isInSameRow && table.from) column.from = field;
  else if (column.to.computedSql === undefined) {
    column.copy = {
      value: onRelatedRow(context, table.sourceType, holder, (row) => row.converted(field, column.to)),
    };
  }
  const isDiscriminator =
    old === holder.discriminator && column.property === table.mapping!.type.discriminator;
  if (column.to.computedSql === undefined && !isDiscriminator) {
    context.transfers.push({ table: context.before.tableOf(holder), from: field, to: column.to });
  }
}

/** Reads a value from the table of an owner or of an owned object, for a row of the other. */
export function onRelatedRow(
  context: ChangeContext,
  ours: EntityType,
  theirs: EntityType,
  value: RowSql,
): RowSql {
  if (ours === theirs) return value;
  const owns = (owner: EntityType, { ownership }: EntityType): boolean =>
    ownership !== undefined && tableTypeOf(ownership.principal) === owner;
  const keyOf = (type: EntityType, other: EntityType): readonly Property[] => {
    if (owns(type, other)) return other.ownership!.principalKey;
    // Further apart, they are linked by owned references, which all have their owner's key.
    return owns(other, type) || type.ownership?.kind === 'one-to-one'
      ? type.ownership!.foreignKey
      : type.primaryKey;
  };
  const on = joinColumns(context, keyOf(theirs, ours), keyOf(ours, theirs));
  return (row) => row.lookUp(context.before.tableOf(theirs), on, value);
}

/** A computed column cannot be altered, and stops its inputs from being. It holds no data of its own, so it is made again. */
function remakeComputedColumns({ columns }: TableDraft): void {
  const isUnsettled = ({ from, to }: ColumnDraft): boolean =>
    from?.name !== to.name ||
    from.storeType !== to.storeType ||
    from.type !== to.type ||
    from.isNullable !== to.isNullable;
  for (const column of columns) {
    const { from, to } = column;
    if (!from || to.computedSql === undefined) continue;
    const hasOtherInputs = columns.some(
      (other) => other !== column && isUnsettled(other) && mentions(to.computedSql, other.to.name),
    );
    if (!hasOtherInputs && isSameDefinition(from, to)) continue;
    column.from = undefined;
    if (from.computedSql !== undefined) column.replaces = from;
  }
}

/** Lists the old columns that no new column is. Run it once those are all known. */
export function findDroppedColumns({ tables }: ChangeContext): void {
  for (const table of tables) {
    const { from, to, columns } = table;
    if (!from || !to) continue;
    const kept = new Set(columns.map((column) => column.from));
    const taken = new Set(to.columns.map(({ name }) => name.toLowerCase()));
    table.droppedColumns = from.columns
      .filter((field) => !kept.has(field))
      .map((field) => {
        const name = taken.has(field.name.toLowerCase())
          ? firstFreeName('relata_dropped', (each) => taken.has(each))
          : field.name;
        taken.add(name.toLowerCase());
        return { field, name };
      });
  }
}
