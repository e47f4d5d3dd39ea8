import { allOf, anyOf, isInteger, type Fill } from '../../alter';
import { withDerivedTypes, type EntityType } from '../../model';
import { literalOf } from '../../relational';
import { sqlFor } from '../dialect-sql';
import { lacksValues, mayHaveRows } from '../match/existing-rows';
import { tagged } from '../migration';
import type { SnapshotValue } from '../snapshot/snapshot';
import { fromSnapshotValue } from '../snapshot/snapshot-values';
import {
  discriminatorLiterals,
  telltalesOf,
  type ChangeContext,
  type ColumnDraft,
  type TableDraft,
} from './change-context';

/** Decides what the existing rows get where they have no value, and in which of them a value is required. */
export function fillColumns(context: ChangeContext): void {
  const { matching, alter } = context;
  for (const table of context.tables.filter(({ sourceType }) => sourceType)) {
    for (const column of table.columns) {
      const { property, from, to, copy } = column;
      if (to.computedSql !== undefined || !mayHaveRows(matching, property.declaringType)) continue;
      const isEmpty = !from && !copy && !column.fill;
      const given = answeredFill(context, column) ?? (isEmpty ? ownFill(context, column) : undefined);
      const isLacking = to.isNullable && lacksValues(matching, property);
      const guard = given || isLacking ? newRowsWith(context, table, property.declaringType) : undefined;
      if (isLacking) column.requiredWhen = guard ?? '1 = 1';
      if (given) {
        const when = allOf([`${alter.dialect.quote(to.name)} IS NULL`, guard]);
        column.fill = { ...given, when, kind: guard === undefined ? given.kind : 'expression' };
      } else if (isEmpty && to.isIdentity && table.from) {
        column.isNumbered = true;
      }
    }
  }
}

type Value = Omit<Fill, 'when'>;

function answeredFill(
  { answers, alter, dialectName }: ChangeContext,
  { property, to }: ColumnDraft,
): Value | undefined {
  const given = answers?.fills.get(property);
  const answer = given && tagged(given);
  if (answer?.kind === 'fill with SQL') {
    return {
      kind: 'expression',
      value: `(${sqlFor(answer.sql, dialectName, `The fill for ${answer.fill}`)})`,
      mayBeRounded: isInteger(to) || (to.type === 'decimal' && to.precision !== undefined && !to.isArray),
    };
  }
  if (answer?.kind !== 'fill') return undefined;
  return {
    kind: 'constant',
    value: literalOf(property, fromSnapshotValue(property, answer.value as SnapshotValue), alter.dialect),
  };
}

/** The value that a new row would get. */
function ownFill({ alter }: ChangeContext, { property, to }: ColumnDraft): Value | undefined {
  if (to.defaultSql !== undefined) {
    return { kind: alter.mustUpdateToFill?.(to.defaultSql) ? 'expression' : 'default', value: to.defaultSql };
  }
  if (property.isRowVersion || property.generation === 'ordinal') return { kind: 'constant', value: '1' };
  return property.generation === 'uuid' ? { kind: 'expression', value: alter.randomUuid } : undefined;
}

/** Which rows of a new table have a type: a subclass, or an owned object in the row. `undefined` stands for all. */
function newRowsWith(context: ChangeContext, table: TableDraft, type: EntityType): string | undefined {
  const { alter, after, before, matching } = context;
  const { quote } = alter.dialect;
  if (!type.sharesOwnerTable) {
    const values = type.baseType && discriminatorLiterals(context, withDerivedTypes(type));
    return values && `${quote(after.columnOf(type.discriminator!).name)} IN (${values.join(', ')})`;
  }
  const { principal, principalToDependent } = type.ownership!;
  if (principalToDependent!.isRequired) return newRowsWith(context, table, principal);
  // The object may have had values only in columns that are being dropped.
  const old = matching.types.oldOf(type);
  const oldFields = old?.sharesOwnerTable
    ? telltalesOf(old).map((property) => before.columnOf(property))
    : [];
  const names = [
    ...telltalesOf(type).map((property) => after.columnOf(property).name),
    ...table.droppedColumns.filter(({ field }) => oldFields.includes(field)).map(({ name }) => name),
  ];
  return anyOf(names.map((name) => `${quote(name)} IS NOT NULL`));
}
