import { relationshipText } from '../../model';
import { listed } from '../../util/text';
import { RelationshipError } from '../errors/errors';
import type { RowChange } from '../plan/change-set';
import { describeRow } from '../plan/preview';

const LONGEST_SHOWN_CYCLE = 8;

/** In `cycle`, each change waits for the next one, and the last waits for the first. */
export function cycleError(cycle: readonly RowChange[], insertsCycles: boolean): RelationshipError {
  const steps = cycle.slice(0, LONGEST_SHOWN_CYCLE).map((change, position) => {
    const awaited = cycle[(position + 1) % cycle.length]!;
    return `the ${change.kind} of ${describeRow(change)} waits for the ${awaited.kind} of ${describeRow(awaited)} (${whyItWaits(change, awaited)})`;
  });
  if (cycle.length > steps.length) {
    steps.push(`${cycle.length - steps.length} more changes wait in the same way`);
  }
  const message =
    `These changes cannot be saved in any order, because they wait for each other: ${listed(steps)}. ` +
    'Make one of these relationships or unique properties optional, or save in two steps.' +
    (cycle.every(({ kind }) => kind === 'insert') ? adviceForInserts(insertsCycles) : '');
  return new RelationshipError(
    'cycle',
    message,
    cycle.map(({ entity }) => entity),
  );
}

function adviceForInserts(insertsCycles: boolean): string {
  return insertsCycles
    ? ' New rows that require each other can also be saved together, if you give each of them its key.'
    : ' This database checks each new row at once, so it cannot take rows that require each other.';
}

function whyItWaits(change: RowChange, awaited: RowChange): string {
  const toNewRow = change.newPrincipals.find(({ insert }) => insert === awaited)?.relationship;
  const toDeletedRow = awaited.layout.dependentRelationships.find((each) =>
    change.layout.principalEndOf(each),
  );
  const relationship = toNewRow ?? (change.kind === 'delete' ? toDeletedRow : undefined);
  return relationship
    ? `${relationshipText(relationship)} is required`
    : 'it needs a unique value that the other row has';
}
