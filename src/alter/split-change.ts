import { tableId, type MappedColumn, type MappedTable } from '../relational';
import type { AlterDialect } from './alter-dialect';
import { rulesAtRisk } from './row-checks';
import type { ColumnChange, Rule, SchemaChange, TableChange } from './schema-change';

/**
 * Splits a change in two, so that the user's own steps can run in between. After the first half, all that is new is
 * there and nothing has been dropped. The second half drops things and enforces the new rules.
 */
export function splitChange(change: SchemaChange, alter: AlterDialect): [SchemaChange, SchemaChange] {
  const rules = rulesAtRisk(change, alter);
  const read = new Set(change.tables.flatMap(({ columns }) => columns.map(({ copy }) => copy?.reads)));
  const halves = change.tables.map((table) => {
    const first = table.to ? loosened(table, rules.get(table)!.added, read) : postponedDrop(table);
    return [first, remainder(table, first.to!)] as const;
  });
  return [
    { ...change, tables: halves.map(([first]) => first), seedInserts: [] },
    { ...change, tables: halves.map(([, second]) => second), obstacles: [], transfers: [] },
  ];
}

/** `read` are the keys that other columns copy. They must have their values in the first half. */
function loosened(
  table: TableChange,
  newRules: readonly Rule[],
  read: ReadonlySet<ColumnChange | undefined>,
): TableChange {
  const to = table.to!;
  const hasRows = table.from !== undefined || table.source !== undefined;
  const isOld = (kind: Rule['kind']) => (rule: { name: string }) =>
    !newRules.some((each) => each.kind === kind && each.name === rule.name);
  const mayWait = ({ from, to: field }: ColumnChange): boolean =>
    hasRows &&
    (from?.isNullable ?? true) &&
    !to.primaryKey?.columns.includes(field.name) &&
    !field.isIdentity &&
    field.computedSql === undefined;
  const loosen = (column: ColumnChange): ColumnChange =>
    read.has(column)
      ? column
      : {
          ...column,
          requiredWhen: undefined,
          allowed: undefined,
          to: mayWait(column) ? { ...column.to, isNullable: true } : column.to,
        };
  const lingering = table.droppedColumns.filter(({ field }) => field.computedSql === undefined);
  const columns: ColumnChange[] = [
    ...table.columns.map(loosen),
    ...lingering.map(({ field, name }) => ({
      from: field,
      to: { ...field, name, isNullable: true, isIdentity: false },
      seeds: [],
    })),
  ];
  const middle: MappedTable = {
    ...to,
    columns: columns.map((column) => column.to),
    uniqueConstraints: to.uniqueConstraints.filter(isOld('unique')),
    indexes: to.indexes.map((index) => (isOld('index')(index) ? index : { ...index, isUnique: false })),
    checks: to.checks.filter(isOld('check')),
    foreignKeys: to.foreignKeys.filter(isOld('foreign key')),
  };
  return {
    ...table,
    to: middle,
    columns,
    droppedColumns: table.droppedColumns.filter((each) => !lingering.includes(each)),
    newSeeds: [],
  };
}

function postponedDrop(table: TableChange): TableChange {
  const from = table.from!;
  // If another table takes its name, that table takes the names of its keys and indexes too.
  const primaryKey = from.primaryKey && { ...from.primaryKey, name: `PK_${table.name.name}` };
  const rules =
    tableId(from) === tableId(table.name)
      ? {}
      : { primaryKey, uniqueConstraints: [], indexes: [], checks: [] };
  return {
    ...table,
    to: { ...from, ...table.name, ...rules, foreignKeys: [] },
    columns: from.columns.map(unchanged),
  };
}

function unchanged(field: MappedColumn): ColumnChange {
  return { from: field, to: field, seeds: [] };
}

function remainder({ to, name, columns, newSeeds }: TableChange, middle: MappedTable): TableChange {
  const droppedColumns = to
    ? middle.columns.slice(columns.length).map((field) => ({ field, name: field.name }))
    : [];
  return {
    from: middle,
    to,
    name,
    columns: columns.map(({ to, requiredWhen, allowed }, position) => ({
      from: middle.columns[position],
      to,
      requiredWhen,
      allowed,
      seeds: [],
    })),
    droppedColumns,
    unlinkedRows: [],
    newSeeds,
  };
}
