import type { Model } from '../../model';
import { groupBy } from '../../util/collections';
import { compareText } from '../../util/text';
import type { StoredRowCheck } from '../plan/change-set';
import { keyInRow } from '../state/snapshot-value';
import { ranksOf } from './table-ranks';

/** Groups checks by class. Every save locks tables and rows in the same order, so two saves cannot wait for each other. */
export function orderChecks(model: Model, checks: readonly StoredRowCheck[]): StoredRowCheck[][] {
  const ranks = ranksOf(model);
  const rankOf = ([first]: StoredRowCheck[]): number => ranks.get(first!.change.layout.type.rootType)!;
  const byName = checks.toSorted(
    (a, b) => compareText(a.change.layout.type.name, b.change.layout.type.name) || compareKeys(a, b),
  );
  return [...groupBy(byName, ({ change }) => change.layout).values()].sort((a, b) => rankOf(a) - rankOf(b));
}

function compareKeys(a: StoredRowCheck, b: StoredRowCheck): number {
  return keyOf(a) < keyOf(b) ? -1 : 1;
}

function keyOf({ change: { layout, row } }: StoredRowCheck): string | number {
  return keyInRow(layout.primaryKey.slots, row) as string | number;
}
