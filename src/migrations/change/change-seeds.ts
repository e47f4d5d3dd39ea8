import { allOf, anyOf } from '../../alter';
import type { Property } from '../../model';
import { literalOf, SeedRows, seedStatements, type SchemaMapping, type SeedRow } from '../../relational';
import { groupBy } from '../../util/collections';
import { keyOfDbValue, type PlainValue } from '../../values/db-value';
import { addDeletedRows } from './change-classes';
import type { ChangeContext, ColumnDraft, TableDraft } from './change-context';

/**
 * Compares the seed rows, and returns the statements that insert the new ones. A row that stays is updated in place,
 * and only where its seed changed, since deleting it would cascade.
 */
export function changeSeeds(context: ChangeContext): string[] {
  const { before, after, alter } = context;
  const [oldSeeds, newSeeds] = [before, after].map((mapping) =>
    groupBy(new SeedRows(mapping).rows, ({ table }) => table.type),
  );
  const inserted = context.tables.flatMap((table) =>
    table.mapping
      ? compareSeeds(
          context,
          table,
          oldSeeds!.get(table.sourceType!) ?? [],
          newSeeds!.get(table.mapping.type) ?? [],
        )
      : [],
  );
  // Only the rows that are inserted need an order. The others are there already.
  const copies = new Map(inserted.map((row) => [row, { ...row, principals: new Map(row.principals) }]));
  for (const { principals } of copies.values()) {
    for (const [foreignKey, principal] of principals) {
      if (copies.has(principal)) principals.set(foreignKey, copies.get(principal)!);
      else principals.delete(foreignKey);
    }
  }
  return seedStatements([...copies.values()], { ...alter.dialect, skipUsedKeys: alter.skipUsedKeys });
}

function valueIn(
  mapping: SchemaMapping,
  row: SeedRow,
  property: Property | undefined,
): PlainValue | undefined {
  return property && row.values.get(mapping.columnOf(property));
}

/** Text that is equal for equal values, also across most changes of type. */
function textOf(property: Property, value: PlainValue | undefined): string | undefined {
  return value === undefined || value === null
    ? undefined
    : String(property.isArray ? value : keyOfDbValue(property.type, value));
}

function compareSeeds(
  context: ChangeContext,
  table: TableDraft,
  oldRows: readonly SeedRow[],
  rows: readonly SeedRow[],
): SeedRow[] {
  const { before, after, alter, matching } = context;
  if (oldRows.length + rows.length === 0) return [];
  const key = identifyingColumns(table);
  const oldType = table.source && matching.types.oldOf(table.mapping!.type);
  const idOf = (texts: readonly (string | undefined)[]): string | undefined =>
    texts.length === 0 || texts.includes(undefined) ? undefined : JSON.stringify(texts);
  const candidates = oldType ? oldRows.filter(({ types }) => types.has(oldType)) : oldRows;
  const byId = new Map(
    candidates.map((row) => [
      idOf(key.map(({ origin }) => textOf(origin!, valueIn(before, row, origin)))),
      row,
    ]),
  );
  byId.delete(undefined);

  const gone = new Set(oldRows);
  const inserted = rows.filter((row) => {
    const old = byId.get(idOf(key.map(({ property }) => textOf(property, valueIn(after, row, property)))));
    if (old) updateSeed(context, table, key, old, row);
    return !old || !gone.delete(old);
  });
  for (const { values } of inserted) {
    table.newSeeds.push(
      new Map(
        [...values].map(([{ name, property }, value]) => [name, literalOf(property, value, alter.dialect)]),
      ),
    );
  }
  if (table.from && gone.size > 0) deleteSeeds(context, table, [...gone]);
  return inserted;
}

/** The columns by which a seed row is the same one: its new key or, if that has new values, its old key. */
function identifyingColumns({ mapping, sourceType, columns }: TableDraft): ColumnDraft[] {
  const key = columns.filter(
    ({ property, origin }) =>
      mapping!.type.primaryKey.includes(property) && (origin ?? property.generation !== 'ordinal'),
  );
  if (key.every(({ origin }) => origin)) return key;
  const oldKey = (sourceType?.primaryKey ?? []).map((property) =>
    columns.find(({ origin }) => origin === property),
  );
  return oldKey.includes(undefined) ? [] : (oldKey as ColumnDraft[]);
}

function updateSeed(
  { before, after, alter: { dialect } }: ChangeContext,
  table: TableDraft,
  key: readonly ColumnDraft[],
  old: SeedRow,
  row: SeedRow,
): void {
  const literal = ({ property }: ColumnDraft): string =>
    literalOf(property, valueIn(after, row, property)!, dialect);
  const when = allOf(key.map((column) => `${dialect.quote(column.to.name)} = ${literal(column)}`));
  for (const column of table.columns) {
    const { property, origin, to } = column;
    const [oldValue, value] = [valueIn(before, old, origin), valueIn(after, row, property)];
    if (key.includes(column) || to.computedSql !== undefined) continue;
    const undo =
      oldValue !== undefined && origin!.type === property.type
        ? { when, value: literalOf(origin!, oldValue, dialect) }
        : undefined;
    if (value === undefined) {
      if (oldValue !== undefined) column.seeds.push({ when, value: `(${to.defaultSql ?? 'NULL'})`, undo });
    } else if (oldValue === undefined || exactText(origin!, oldValue) !== exactText(property, value)) {
      column.seeds.push({ when, value: literal(column), undo });
    }
  }
}

function exactText(property: Property, value: PlainValue): string | undefined {
  return typeof value === 'string' ? value : textOf(property, value);
}

/** A row that still refers to a deleted seed row stops the migration, whatever its delete rule. */
function deleteSeeds(
  { before, alter: { dialect } }: ChangeContext,
  table: TableDraft,
  rows: readonly SeedRow[],
): void {
  const { primaryKey } = table.sourceType!;
  table.removedSeeds = rows.map(
    ({ values }) =>
      new Map([...values].map(([column, value]) => [column, literalOf(column.property, value, dialect)])),
  );
  addDeletedRows(table, (row) => {
    const equals = (seed: SeedRow, property: Property): string =>
      `${row.column(before.columnOf(property))} = ${literalOf(property, valueIn(before, seed, property)!, dialect)}`;
    return anyOf(rows.map((seed) => allOf(primaryKey.map((property) => equals(seed, property)))));
  });
}
