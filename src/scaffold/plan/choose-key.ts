import {
  findColumn,
  sqlTypeOf,
  type Constraint,
  type DatabaseColumn,
  type DatabaseTable,
} from '../../relational';
import { isSameSet, isSubset } from '../../util/collections';
import type { ScaffoldContext } from './context';

/** The primary key or, in a table with none, the unique index that can stand for it. */
export function chooseKey(context: ScaffoldContext, table: DatabaseTable): Constraint | undefined {
  if (table.primaryKey || table.kind === 'view' || context.usesFirstRules) return table.primaryKey;
  const unique = [
    ...table.uniqueConstraints,
    ...table.indexes.filter(
      ({ isUnique, filter, hasExpression }) => isUnique && filter === undefined && !hasExpression,
    ),
  ];
  const candidates = withoutSupersets(unique.filter((index) => identifiesRows(context, table, index)));
  if (candidates.length === 1) return candidates[0];
  // A key cannot be edited, so among several indexes only one that is clearly the row's id will do.
  const ids = candidates.filter(
    ({ columns }) => columns.length === 1 && isId(findColumn(table, columns[0]!, false)!),
  );
  return ids.length === 1 ? ids[0] : undefined;
}

function identifiesRows(
  { dialect }: ScaffoldContext,
  table: DatabaseTable,
  { columns }: Constraint,
): boolean {
  // A row of a join table that has a null links nothing, so it is never loaded.
  const mayBeNull = columns.length === table.columns.length && linksTwoRows(table, columns);
  return columns.every((name) => {
    const column = findColumn(table, name, false);
    if (!column || column.computedSql !== undefined || sqlTypeOf(column, dialect).isArray) return false;
    return !column.isNullable || mayBeNull;
  });
}

function linksTwoRows({ foreignKeys }: DatabaseTable, columns: readonly string[]): boolean {
  return (
    foreignKeys.length === 2 &&
    foreignKeys.every(({ onDelete }) => onDelete !== 'SET NULL') &&
    isSameSet([...new Set(foreignKeys.flatMap((foreignKey) => foreignKey.columns))], columns)
  );
}

/** An index that has all the columns of another adds nothing to it. Of two with the same columns, the first stays. */
function withoutSupersets(indexes: readonly Constraint[]): Constraint[] {
  const shortestFirst = indexes.toSorted((a, b) => a.columns.length - b.columns.length);
  return shortestFirst.filter(
    (index, position) =>
      !shortestFirst.slice(0, position).some(({ columns }) => isSubset(columns, index.columns)),
  );
}

function isId({ name, isIdentity }: DatabaseColumn): boolean {
  return isIdentity || name.toLowerCase() === 'id';
}
