import type { EntityType, Model, SkipNavigation } from '../model';
import type { DbValue } from '../values/db-value';
import { createEntityEntry, type EntityEntry } from './entity-entry';
import { cannotBeKept } from './errors/relationship-errors';
import { add, attach, remove } from './fix-up/add-attach-remove';
import { ownersToLoad } from './fix-up/attached-owners';
import { detectChanges } from './fix-up/detect-changes';
import { restoreOrphans } from './fix-up/kept-entities';
import { unloadedPairs, type LinkedPair } from './fix-up/linked-pairs';
import { LoadedRows } from './fix-up/loaded-rows';
import { PendingSave } from './pending-save';
import { planChanges } from './plan/plan-changes';
import type { Entry } from './state/entry';
import { IdentityMap, type VersionRequest } from './state/identity-map';

/** An entity that is tracked or has no key yet, or else the values of the key that a join row refers to. */
export type LinkArgument =
  { readonly kind: 'entity'; readonly entity: object } | { readonly kind: 'key'; readonly key: DbValue[] };

/** The tracked objects of one session. `Tracker` offers a part of this to users, and the store uses the rest. */
export class UnitOfWork {
  readonly loadedRows: LoadedRows;
  /** The join types of the navigations that `link` or `unlink` has been called for. */
  readonly linkedJoinTypes = new Set<EntityType>();
  readonly #identityMap: IdentityMap;
  /** While a `beforeSave` hook runs, the entities that it has passed to `add`. */
  #addedByHook: Set<object> | undefined;

  constructor(model: Model) {
    this.#identityMap = new IdentityMap(model);
    this.loadedRows = new LoadedRows(this.#identityMap);
  }

  add(entities: readonly object[]): void {
    add(this.#identityMap, entities);
    if (this.#addedByHook) for (const entity of entities) this.#addedByHook.add(entity);
  }

  /** Runs a `beforeSave` hook. Returns the stored entities that it kept by calling `add`, for `planSave`. */
  async runHook(hook: () => unknown): Promise<Entry[]> {
    const added = (this.#addedByHook = new Set<object>());
    try {
      await hook();
    } finally {
      this.#addedByHook = undefined;
    }
    const kept = [...added].flatMap((entity) => this.findEntry(entity) ?? []).filter(({ isNew }) => !isNew);
    if (kept.length > 0) restoreOrphans(this.#identityMap, kept);
    return kept;
  }

  attach(entities: readonly object[]): void {
    attach(this.#identityMap, entities);
  }

  remove(entities: readonly object[]): void {
    remove(this.#identityMap, entities);
  }

  entry(entity: object): EntityEntry {
    return createEntityEntry(this.#identityMap, entity);
  }

  findEntry(entity: object): Entry | undefined {
    return this.#identityMap.entries.get(entity);
  }

  /** Records calls of `link` or `unlink` for the next fix-up. To be linked, an untracked entity is added. */
  requestLinks(
    navigation: SkipNavigation,
    source: LinkArgument,
    targets: readonly LinkArgument[],
    isLinked: boolean,
  ): void {
    this.linkedJoinTypes.add(navigation.joinEntityType);
    const entities = [source, ...targets].flatMap((end) => (end.kind === 'entity' ? [end.entity] : []));
    if (isLinked) this.add(entities.filter((entity) => !this.findEntry(entity)));
    const [from, ...others] = [source, ...targets].map((end) =>
      end.kind === 'key' ? end.key : this.findEntry(end.entity),
    );
    for (const target of others) {
      if (from && target) this.#identityMap.linkRequests.push({ navigation, source: from, target, isLinked });
    }
  }

  /** The pairs of those calls whose stored rows are not loaded, among the join types that `isWanted` accepts. */
  unloadedPairs(isWanted: (type: EntityType) => boolean): LinkedPair[] {
    return this.linkedJoinTypes.size > 0 ? unloadedPairs(this.#identityMap, isWanted) : [];
  }

  /** Adds to what the next save does about an entity's version. */
  requestVersionCheck(entry: Entry, { comparesTokens, covered }: VersionRequest): void {
    const { versionRequests } = this.#identityMap;
    const earlier = versionRequests.get(entry);
    versionRequests.set(entry, {
      comparesTokens: comparesTokens || earlier?.comparesTokens === true,
      covered: [...new Set([...covered, ...(earlier?.covered ?? [])])],
    });
  }

  /** Runs fix-up for all entities. */
  detectChanges(): void {
    detectChanges(this.#identityMap);
  }

  /** Runs fix-up for some rows, and for the others that their edits involve. Only `holders` have their collections scanned. */
  detectChangesOf(entries: readonly Entry[], holders: readonly Entry[] = []): void {
    detectChanges(this.#identityMap, holders, entries);
  }

  /** The attached owners whose owned rows the store must load before it calls `planSave`. Usually there are none. */
  ownersToLoadBeforeSave(): Entry[] {
    if (this.#identityMap.unloadedOwnedSets.size === 0) return [];
    detectChanges(this.#identityMap);
    return ownersToLoad(this.#identityMap);
  }

  /** Runs fix-up, and works out which rows to write. It throws if a cascade or orphaning would delete one of `kept`. */
  planSave(kept: readonly Entry[] = []): PendingSave {
    const plan = planChanges(this.#identityMap);
    for (const entry of kept) {
      const cause = entry.removedBy ? undefined : plan.deletedEntries.get(entry);
      if (cause) throw cannotBeKept(cause);
    }
    return new PendingSave(this.#identityMap, plan);
  }
}
