import { isMissing } from '../../common/values';
import { fromDbValue, type DbValue } from '../../model/db-value';
import type { Entry } from '../state/entry';
import { NavigationFixer } from '../fix-up/navigation-fixer';
import { connectInlineObjects } from '../fix-up/embedded-objects';
import type { Plan, RowChange } from './plan-changes';
import { keyInRow } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';

/** Makes objects and snapshots match a plan that has been carried out. An edit made meanwhile stays pending. */
export function acceptPlan(graph: IdentityMap, plan: Plan): void {
  const fixUp = new NavigationFixer(graph);
  for (const link of plan.released) {
    if (link.principal && plan.doomed.has(link.principal)) fixUp.sever(link);
  }
  for (const entry of plan.doomed.keys()) graph.forget(entry);
  for (const entry of plan.doomed.keys()) disconnect(fixUp, plan, entry);

  const written = [...plan.changes.values()].filter(({ kind }) => kind !== 'delete');
  for (const change of written) acceptValues(graph, change);
  for (const change of written) acceptLinks(fixUp, change);
  fixUp.finish();
}

/** Stops tracking entries, as if they had been deleted. */
export function discard(graph: IdentityMap, entries: readonly Entry[]): void {
  const doomed = new Map(entries.map((entry) => [entry, undefined]));
  acceptPlan(graph, { doomed, released: new Set(), changes: new Map() });
}

/** Takes a deleted entity out of the navigations of those that survive it. */
function disconnect(fixUp: NavigationFixer, { doomed }: Plan, entry: Entry): void {
  entry.removedBy = 'remove';
  fixUp.note(entry);
  for (const link of entry.links) {
    const { principal } = link;
    if (!principal || !doomed.has(principal)) fixUp.place(link, undefined);
  }
  for (const { links } of entry.dependents.values()) {
    for (const link of links) {
      if (!doomed.has(link.dependent)) fixUp.connectByKey(link, link.key);
    }
  }
}

function acceptValues(graph: IdentityMap, { entry, row, generatedSlots }: RowChange): void {
  for (const slot of generatedSlots) {
    const cell = row[slot.index] as DbValue | undefined;
    if (cell !== undefined && isMissing(entry.read(slot)))
      entry.write(slot, fromDbValue(slot.property, cell));
  }
  graph.markStored(entry, row);
  connectInlineObjects(graph, entry);
}

function acceptLinks(fixUp: NavigationFixer, { kind, entry, row, slots, generatedSlots }: RowChange): void {
  for (const link of entry.links) {
    const foreignKey = link.end.slots;
    if (kind === 'update' && !foreignKey.some((slot) => slots.includes(slot))) continue;
    link.storedKey = keyInRow(foreignKey, row);
    if (!foreignKey.some((slot) => generatedSlots.includes(slot))) continue;
    // With no principal, the value came from the column's default.
    if (link.principal) link.key = link.storedKey;
    else if (!link.group) fixUp.connectByKey(link, link.storedKey);
  }
  if (kind === 'insert') fixUp.adoptDependents(entry);
}
