// A column is altered in phases: it is converted, gets its values, is tightened, and at last may become an identity.
import type { MappedColumn } from '../relational';
import { isSubset } from '../util/collections';
import type { AlterDialect } from './alter-dialect';
import { rewritesValues, withUsualType } from './conversions';
import { assignmentsOf, type ColumnChange, type Rule, type TableChange } from './schema-change';

/** A column's definition before and after one `ALTER`. Both have the column's present name. */
export interface ColumnStep {
  readonly column: ColumnChange;
  readonly from: MappedColumn;
  readonly to: MappedColumn;
}

/** Keeps track of each column's definition while a change is written. */
export class ColumnStates {
  readonly #states = new Map<ColumnChange, MappedColumn>();

  constructor(private readonly alter: AlterDialect) {}

  of(column: ColumnChange): MappedColumn {
    const { from, to } = column;
    return (
      this.#states.get(column) ??
      (from ? { ...from, name: to.name, computedSql: undefined } : asAdded(column))
    );
  }

  /** The steps that bring stored columns to a phase. A column that is there already has no step. */
  advance(columns: readonly ColumnChange[], phase: (column: ColumnChange) => MappedColumn): ColumnStep[] {
    return columns
      .filter(({ to }) => to.computedSql === undefined)
      .flatMap((column) => {
        const [from, to] = [this.of(column), phase(column)];
        this.#states.set(column, to);
        const isSame = isSameDefinition(from, to) && !rewritesValues(this.alter.conversions, from, to);
        return isSame ? [] : { column, from, to };
      });
  }

  /** A column with its new type, and ready for its assignments. One with no assignments needs no further phase. */
  readonly converted = (column: ColumnChange): MappedColumn => {
    const { from, to, remap } = column;
    if (!needsUpdates(column)) return withoutNewIdentity(column);
    if (!from) return asAdded(column);
    const loose = { ...withoutNewIdentity(column), isNullable: from.isNullable || to.isNullable };
    const keepsLabels =
      from.sqlType.values && to.sqlType.values && isSubset(from.sqlType.values, to.sqlType.values);
    if (!remap || from.storeType === to.storeType || keepsLabels) return loose;
    // The old values may not fit the new type, nor the new values the old one.
    const length = Math.max(longestValueOf(from), longestValueOf(to));
    const roomy = { ...loose, type: to.type === 'int' ? 'bigint' : to.type } as const;
    return withUsualType(roomy, this.alter.dialect, length === Infinity ? undefined : length);
  };
}

function longestValueOf({ maxLength, sqlType: { values } }: MappedColumn): number {
  return values ? Math.max(...values.map(({ length }) => length)) : (maxLength ?? Infinity);
}

/** The computed columns that become ordinary ones, and keep their values. */
export function thawedColumnsOf({ columns }: TableChange): ColumnChange[] {
  return columns.filter(({ from, to }) => from?.computedSql !== undefined && to.computedSql === undefined);
}

/** Whether a rule would stop a computed column from being dropped, or from becoming an ordinary one. */
export function isOnChangingComputedColumn({ columns }: Rule, table: TableChange): boolean {
  const changing = [...computedColumnsDroppedFrom(table), ...thawedColumnsOf(table).map(({ from }) => from!)];
  return changing.some(({ name }) => columns.includes(name));
}

export function computedColumnsDroppedFrom({ droppedColumns }: TableChange): MappedColumn[] {
  return droppedColumns.map(({ field }) => field).filter(({ computedSql }) => computedSql !== undefined);
}

/** Whether adding the column can give every row its value, which is far quicker than an update. */
function isFilledByAdding({ from, copy, isNumbered, fill, seeds }: ColumnChange): boolean {
  return !from && !copy && !isNumbered && (fill ? fill.kind !== 'expression' : seeds.length === 0);
}

export function needsUpdates(column: ColumnChange): boolean {
  return isFilledByAdding(column) ? column.seeds.length > 0 : assignmentsOf(column).length > 0;
}

/** A new column as it is first added. */
export function asAdded(column: ColumnChange): MappedColumn {
  const { to, fill } = column;
  return isFilledByAdding(column)
    ? { ...to, isIdentity: false, defaultSql: fill?.value }
    : { ...to, isIdentity: false, defaultSql: undefined, isNullable: true };
}

/** A column becomes an identity last, because it must be in a key by then. */
export function withoutNewIdentity({ from, to }: ColumnChange): MappedColumn {
  return { ...to, isIdentity: to.isIdentity && from?.isIdentity === true };
}

export function isSameDefinition(a: MappedColumn, b: MappedColumn): boolean {
  return (
    a.storeType === b.storeType &&
    a.isNullable === b.isNullable &&
    a.isIdentity === b.isIdentity &&
    a.defaultSql === b.defaultSql &&
    a.computedSql === b.computedSql
  );
}

export function storedColumnsAddedTo({ columns }: TableChange): ColumnChange[] {
  return columns.filter(({ from, to }) => !from && to.computedSql === undefined);
}

export function computedColumnsAddedTo({ columns }: TableChange): ColumnChange[] {
  return columns.filter(({ from, to }) => !from && to.computedSql !== undefined);
}

/** Each has the name that it has until it is dropped. */
export function storedColumnsDroppedFrom({ droppedColumns }: TableChange): MappedColumn[] {
  return droppedColumns
    .filter(({ field }) => field.computedSql === undefined)
    .map(({ field, name }) => ({ ...field, name }));
}
