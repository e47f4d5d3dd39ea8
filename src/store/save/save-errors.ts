import { listed } from '../../common/text';
import type { Dialect } from '../../sql/dialect';
import { describeRow, type Write } from '../../tracking';
import { ConcurrencyError, SaveError } from '../errors';

const MOST_NAMED_ROWS = 5;

export function staleRows(writes: readonly Write[]): ConcurrencyError {
  const event = writes[0]!.change.layout.tokenSlots.length > 0 ? 'changed or deleted' : 'deleted';
  const message = `Nothing was saved: since this session read ${rowsText(writes)}, someone else ${event} ${writes.length === 1 ? 'it' : 'them'}. Load again in a new session, and repeat the edit.`;
  return new ConcurrencyError(message, entitiesOf(writes));
}

export function refused({ title }: Dialect, writes: readonly Write[], cause: unknown): SaveError {
  const action = writes[0] ? `${writes[0].kind} ${rowsText(writes)}` : 'start a transaction';
  const message = `Nothing was saved. ${title} could not ${action}: ${messageOf(cause)}`;
  return new SaveError('refused', message, entitiesOf(writes), { cause });
}

export function commitFailed(cause: unknown): SaveError {
  const message = `The commit failed: ${messageOf(cause)}. If the connection was lost, the rows may have been saved anyway. Check in a new session.`;
  return new SaveError('commit-failed', message, [], { cause });
}

function messageOf(cause: unknown): string {
  return (cause as Partial<Error> | undefined)?.message ?? String(cause);
}

function rowsText(writes: readonly Write[]): string {
  const names = new Set(writes.slice(0, MOST_NAMED_ROWS).map(({ change }) => describeRow(change)));
  return listed(writes.length > names.size ? [...names, `${writes.length - names.size} more`] : [...names]);
}

function entitiesOf(writes: readonly Write[]): object[] {
  return writes.map(({ change }) => change.entity);
}
