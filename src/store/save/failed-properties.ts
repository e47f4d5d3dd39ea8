import { pathOfSlot, rowLayoutOf, withDerivedTypes } from '../../model';
import { keysAndIndexesOf, type MappedTable } from '../../relational';
import type { Executor, Failure } from '../../sql';
import type { StoreContext } from '../store-context';

/** The properties that a broken constraint is on, as far as the database tells. `written` is the statement's table. */
export async function failedProperties(
  context: StoreContext,
  executor: Executor,
  written: MappedTable | undefined,
  failure: Failure,
): Promise<string[]> {
  if (failure.reason !== 'unique' && failure.reason !== 'foreign-key' && failure.reason !== 'not-null') {
    return [];
  }
  const table = tableOf(context, written, failure);
  if (!table) return [];
  const columns =
    failure.columns ?? (await columnsOfConstraint(context, executor, table, failure.constraint));
  const paths = columns.map((name) => pathOfColumn(context, table, name));
  return paths.filter((path) => path !== undefined);
}

function tableOf(
  { mapping }: StoreContext,
  written: MappedTable | undefined,
  failure: Failure,
): MappedTable | undefined {
  const isNamed = ({ name }: MappedTable): boolean => name.toLowerCase() === failure.table?.toLowerCase();
  if (failure.table === undefined || (written && isNamed(written))) return written;
  // A table that the model lacks is a partition of the written one, or one that refers to it, or a trigger's.
  return (
    mapping.tables.find(isNamed) ??
    (written && failure.table.startsWith(`${written.name}_`) && failure.reason !== 'foreign-key'
      ? written
      : undefined)
  );
}

async function columnsOfConstraint(
  { dialect }: StoreContext,
  executor: Executor,
  table: MappedTable,
  name: string | undefined,
): Promise<readonly string[]> {
  if (name === undefined) return [];
  const declared = [...keysAndIndexesOf(table), ...table.foreignKeys].find(
    (constraint) => constraint.name === name,
  );
  if (declared) return declared.columns;
  // The error is reported all the same if this look-up fails.
  return (await dialect.columnsOfConstraint?.(executor, table, name).catch(() => [])) ?? [];
}

function pathOfColumn({ mapping }: StoreContext, table: MappedTable, name: string): string | undefined {
  const slots = withDerivedTypes(table.type).flatMap((type) => rowLayoutOf(type).slots);
  const slot = slots.find(
    ({ property }) => mapping.columnOf(property).name.toLowerCase() === name.toLowerCase(),
  );
  return slot && pathOfSlot(slot);
}
