import type { DatabaseColumn, DatabaseTable, MappedColumn, MappedTable } from '../relational';
import { shown } from '../util/text';
import type { TableComparison } from './table-comparison';

/** Compares the comment of a table or of a column, if the model declares one. */
export function compareComment(
  comparison: TableComparison,
  { comment }: MappedTable | MappedColumn,
  actual: DatabaseTable | DatabaseColumn,
): void {
  if (comment === undefined || comment === actual.comment) return;
  const columns = actual === comparison.actual ? [] : [actual.name];
  const subject = columns.length > 0 ? comparison.columnsText(columns) : comparison.name;
  const found = actual.comment === undefined ? 'no comment' : `the comment ${shown(actual.comment)}`;
  comparison.report(
    'warning',
    'comment-mismatch',
    columns,
    `${subject} has ${found}, but the model has ${shown(comment)}.`,
  );
}
