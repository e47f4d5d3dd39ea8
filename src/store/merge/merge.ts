import type { EntityType } from '../../model';
import type { UnitOfWork } from '../../tracking';
import type { DbValue } from '../../values/db-value';
import type { Loaders } from '../query/loading';
import { applyMerge } from './apply-merge';
import { assignsKeys, keyValueIn } from './data-keys';
import { expectObject, refusal } from './data-values';
import { refuseUnseenPrincipals } from './identifying-keys';
import { lookUpKeys, noRowText } from './look-up-keys';
import type { MergeRules } from './merge-plan';
import { MergePlanner } from './plan-merge';

/** What a merge needs from its session. Both loads see only the rows that the session's query filters allow. */
export interface MergingSession {
  readonly unitOfWork: UnitOfWork;
  /** The stored entity with this key, with the included navigations loaded. */
  readonly find: (key: DbValue[]) => Promise<object | undefined>;
  /** Whether `link` or `unlink` has been called for one of the included navigations. */
  readonly hasLinkCalls: boolean;
  /** Whether a query filter may hide rows of this type. */
  readonly isFiltered: (type: EntityType) => boolean;
  readonly load: (types: readonly EntityType[], load: (loaders: Loaders) => Promise<void>) => Promise<void>;
}

/** Loads the entity that `given` describes, plans the edits, looks up the keys that they name, and only then edits. */
export async function merge(
  session: MergingSession,
  type: EntityType,
  given: unknown,
  rules: MergeRules,
): Promise<object> {
  const place = { path: type.name, ...rules };
  const data = expectObject(`the data for ${type.name}`, given);
  const key = type.primaryKey.map((property) => keyValueIn(type, data, property, place));
  const hasKey = !key.includes(undefined);
  const existing = hasKey ? await findRoot(session, type, key as DbValue[]) : undefined;
  if (hasKey && !existing && !assignsKeys(type.primaryKey)) {
    const problem = `${noRowText(type, key as DbValue[])}. Leave the key out to add a new ${type.name}`;
    throw refusal('the data', problem);
  }

  // Fix-up brings the earlier calls into the collections, where the data can replace them.
  if (session.hasLinkCalls) session.unitOfWork.detectChanges();
  const planner = new MergePlanner(session.unitOfWork);
  const plan = planner.planObject(type, existing, data, place);
  const unchecked = planner.identifyingKeys.filter(({ relationship }) =>
    session.isFiltered(relationship.principal),
  );
  if (unchecked.length > 0) {
    const principals = [...new Set(unchecked.map(({ relationship }) => relationship.principal))];
    await session.load(principals, ({ rows }) => refuseUnseenPrincipals(session.unitOfWork, rows, unchecked));
  }
  const links = planner.links.lookups.filter(({ found }) => !found);
  const types = [...new Set([...links, ...planner.newKeys].map((lookup) => lookup.type))];
  if (types.length > 0) {
    await session.load(types, (loaders) => lookUpKeys(session.unitOfWork, loaders, planner.newKeys, links));
  }
  return applyMerge(session.unitOfWork, plan, session.hasLinkCalls);
}

async function findRoot(
  { find, unitOfWork }: MergingSession,
  type: EntityType,
  key: DbValue[],
): Promise<object | undefined> {
  return (await find(key)) ?? unitOfWork.loadedRows.findAdded(type, key);
}
