import { tableId, type TableName } from '../relational';
import { sameItems } from '../util/collections';
import { isSameDefinition } from './column-phases';
import { compareRules, disturbsInPlace, isUnique, TableIndex, type RuleChanges } from './constraint-changes';
import {
  assignmentsOf,
  type ColumnChange,
  type Rule,
  type SchemaChange,
  type TableChange,
  type Touch,
} from './schema-change';

/** The old tables that a change alters, drops, or checks the rows of. */
export function touchedTables(change: SchemaChange): Map<TableChange, Touch> {
  const checked = new Set(
    [...change.obstacles, ...change.tables.flatMap(({ source }) => source ?? [])].map(({ table }) => table),
  );
  const touched = new Map<TableChange, Touch>();
  for (const [table, rules] of compareRules(change, disturbsInPlace)) {
    const touch = table.from && touchOf(table, rules, checked.has(table.from));
    if (touch) touched.set(table, touch);
  }
  return touched;
}

function touchOf(
  table: TableChange,
  { dropped, added, kept }: RuleChanges,
  isChecked: boolean,
): Touch | undefined {
  const { from, to, columns } = table;
  const isRedefined =
    !to ||
    tableId(from!) !== tableId(to) ||
    table.droppedColumns.length > 0 ||
    columns.some(isRedefinedColumn) ||
    dropped.length > 0 ||
    added.some(({ kind }) => kind !== 'index' && kind !== 'foreign key') ||
    kept.some(([old, rule]) => old.name !== rule.name);
  if (isRedefined) return 'definition';
  const hasRowWork =
    isChecked ||
    table.deletedRows !== undefined ||
    table.unlinkedRows.length + table.newSeeds.length > 0 ||
    added.some((rule) => rule.kind === 'foreign key' || isUnique(rule)) ||
    columns.some(
      (column) =>
        (column.copy ?? column.requiredWhen ?? column.allowed ?? assignmentsOf(column)[0]) !== undefined,
    );
  if (hasRowWork) return 'rows';
  return added.length > 0 ? 'new indexes' : undefined;
}

function isRedefinedColumn({ from, to }: ColumnChange): boolean {
  if (!from || from.name !== to.name || !isSameDefinition(from, to)) return true;
  const facets = ['type', 'isArray', 'maxLength', 'precision', 'scale'] as const;
  return (
    facets.some((facet) => from[facet] !== to[facet]) ||
    !sameItems(from.property.values ?? [], to.property.values ?? [])
  );
}

/** The old tables that the change adds foreign keys to, or drops foreign keys to. */
export function principalsOf(change: SchemaChange): { added: Set<TableChange>; dropped: Set<TableChange> } {
  const index = new TableIndex(change);
  const rules = [...compareRules(change, disturbsInPlace).values()];
  const principalsIn = (list: readonly Rule[]): TableName[] =>
    list.flatMap((rule) => (rule.kind === 'foreign key' ? rule.principalTable : []));
  return {
    added: new Set(
      principalsIn(rules.flatMap(({ added }) => added))
        .map((name) => index.newNamed(name))
        .filter(({ from }) => from),
    ),
    dropped: new Set(
      principalsIn(rules.flatMap(({ dropped }) => dropped)).map((name) => index.oldNamed(name)),
    ),
  };
}
