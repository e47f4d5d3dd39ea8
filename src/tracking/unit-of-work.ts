import type { DbValue } from '../model/db-value';
import type { Model, SkipNavigation } from '../model/model';
import { createEntityEntry, type EntityEntry } from './entity-entry';
import { add, attach, remove } from './fix-up/add-attach-remove';
import { ownersToLoad } from './fix-up/attached-owners';
import { detectChanges } from './fix-up/detect-changes';
import { LoadedRows } from './fix-up/loaded-rows';
import { PendingSave } from './pending-save';
import { planChanges } from './plan/plan-changes';
import type { Entry } from './state/entry';
import { IdentityMap } from './state/identity-map';

/** An entity that is tracked or has no key yet, or else the values of the key that a join row refers to. */
export type LinkArgument = { readonly entity: object } | { readonly key: DbValue[] };

/** The tracked objects of one session. `Tracker` offers a part of this to users, and the store uses the rest. */
export class UnitOfWork {
  readonly loadedRows: LoadedRows;
  readonly #identityMap: IdentityMap;

  constructor(model: Model) {
    this.#identityMap = new IdentityMap(model);
    this.loadedRows = new LoadedRows(this.#identityMap);
  }

  add(entities: readonly object[]): void {
    add(this.#identityMap, entities);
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
    const entities = [source, ...targets].flatMap((end) => ('entity' in end ? [end.entity] : []));
    if (isLinked) this.add(entities.filter((entity) => !this.findEntry(entity)));
    const [from, ...others] = [source, ...targets].map((end) =>
      'key' in end ? end.key : this.findEntry(end.entity),
    );
    for (const target of others) {
      if (from && target) this.#identityMap.linkRequests.push({ navigation, source: from, target, isLinked });
    }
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

  /** Runs fix-up, and works out which rows to write. */
  planSave(): PendingSave {
    return new PendingSave(this.#identityMap, planChanges(this.#identityMap));
  }
}
