import type { EntityType } from '../../model';
import type { UnitOfWork } from '../../tracking';
import { isDefined } from '../../util/type-guards';
import { trackWithIncludes, type Loaders } from '../query/loading';
import { mayHideRows, type SessionFilters } from '../query/query-filters';
import type { Load } from '../query/session-queries';
import { applyMerge } from './apply-merge';
import { assignsKeys, keyValuesIn, type DataObject } from './data-keys';
import { expectObject, refusal } from './data-values';
import { includesJoinRows } from './earlier-links';
import { HiddenRows } from './hidden-rows';
import { refuseUnseenPrincipals } from './identifying-keys';
import { lookUpKeys, noRowText } from './look-up-keys';
import type { MergeRules } from './merge-options';
import { MergePlanner } from './plan-merge';
import { Planning } from './planning';

/** What a merge needs from its session. No other load, merge or write of the session runs until the merge is done. */
export interface MergingSession {
  readonly unitOfWork: UnitOfWork;
  readonly filters: SessionFilters;
  readonly load: Load;
}

/** Loads the entity that `given` describes, plans the edits, looks up the keys that they name, and only then edits. */
export async function merge(
  session: MergingSession,
  type: EntityType,
  given: unknown,
  rules: MergeRules,
): Promise<object> {
  const { unitOfWork } = session;
  const root = { type, data: expectObject(`the data for ${type.name}`, given), place: rules.root };
  const isLoadedNow = unitOfWork.loadedRows.watchLoads();
  const existing = await findRoot(session, root);

  const hasLinkCalls = includesJoinRows(rules.root.includes, unitOfWork.linkedJoinTypes);
  // Fix-up brings the earlier calls into the collections, where the data can replace them.
  if (hasLinkCalls) unitOfWork.detectChanges();
  const hidden = new HiddenRows(unitOfWork);
  if (existing && session.filters.filters.length > 0) {
    const doubtful = hidden
      .entriesReachedFrom(existing, rules.root.includes)
      .filter((entry) => !isLoadedNow(entry) && mayHideRows(session.filters, entry.type));
    await loadIfNeeded(session, doubtful, ({ rows }) => hidden.lookUp(rows, doubtful));
  }

  const planning = new Planning(unitOfWork, rules, hidden);
  const plan = new MergePlanner(planning).planObject(root, existing);
  await lookUpNamedRows(session, planning);
  return applyMerge(planning, plan, hasLinkCalls);
}

/** The stored or added entity that has the data's key. A stored one is loaded with the included navigations. */
async function findRoot({ unitOfWork, load }: MergingSession, root: DataObject): Promise<object | undefined> {
  const { type, place } = root;
  const key = keyValuesIn(unitOfWork, root, type.primaryKey);
  if (!key.every(isDefined)) return undefined;
  const [stored] = await load([type], async (loaders) =>
    trackWithIncludes(loaders, unitOfWork.loadedRows, await loaders.rows.find(type, key), {
      type,
      includes: place.includes,
    }),
  );
  const existing = stored ?? unitOfWork.loadedRows.findAdded(type, key);
  if (existing || assignsKeys(type.primaryKey)) return existing;
  throw refusal('the data', `${noRowText(type, key)}. Leave the key out to add a new ${type.name}`);
}

async function lookUpNamedRows(
  session: MergingSession,
  { identifyingKeys, newKeys, links }: Planning,
): Promise<void> {
  const { unitOfWork, filters } = session;
  const unchecked = identifyingKeys.filter(({ relationship }) =>
    mayHideRows(filters, relationship.principal),
  );
  await loadIfNeeded(
    session,
    unchecked.map(({ relationship }) => ({ type: relationship.principal })),
    ({ rows }) => refuseUnseenPrincipals(unitOfWork, rows, unchecked),
  );
  const missing = links.filter(({ found }) => !found);
  await loadIfNeeded(session, [...missing, ...newKeys], (loaders) =>
    lookUpKeys(unitOfWork, loaders, newKeys, missing),
  );
}

async function loadIfNeeded(
  session: MergingSession,
  wanted: readonly { readonly type: EntityType }[],
  load: (loaders: Loaders) => Promise<void>,
): Promise<void> {
  if (wanted.length > 0) await session.load([...new Set(wanted.map(({ type }) => type))], load);
}
