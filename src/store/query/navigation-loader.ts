import { append } from '../../common/collections';
import { isBetweenRows } from '../../model/hierarchy';
import type { Navigation, Relationship, SkipNavigation } from '../../model/model';
import type { Entry, LoadedRows } from '../../tracking';
import type { StoreContext } from '../store-context';
import type { IncludeTree } from './include-tree';
import type { RowLoader } from './row-loader';

/** Loads the navigations of many entities at once. Each step of a path is one query, however many rows it starts from. */
export class NavigationLoader {
  constructor(
    private readonly context: StoreContext,
    private readonly rows: RowLoader,
    private readonly tracked: LoadedRows,
  ) {}

  async include(entries: readonly Entry[], tree: IncludeTree): Promise<void> {
    for (const [navigation, branch] of tree) {
      const reached = await this.#load(entries, navigation);
      if (branch.size > 0) await this.include(reached, branch);
    }
  }

  /** Owned objects are part of their owner, so the ones that have a table of their own are always loaded with it. */
  async loadOwned(entries: readonly Entry[]): Promise<void> {
    const owners = new Map<Relationship, Entry[]>();
    for (const entry of entries) {
      for (const { relationship } of entry.layout.principalEnds) {
        if (relationship.isOwnership) append(owners, relationship, entry);
      }
    }
    for (const [ownership, group] of owners) await this.#loadDependents(group, ownership);
  }

  async #load(entries: readonly Entry[], navigation: Navigation | SkipNavigation): Promise<readonly Entry[]> {
    if ('joinEntityType' in navigation) return this.#loadTargets(entries, navigation);
    const { relationship } = navigation;
    if (!isBetweenRows(relationship)) return entries;
    if (navigation === relationship.dependentToPrincipal) return this.#loadPrincipals(entries, relationship);
    return this.#loadDependents(entries, relationship);
  }

  async #loadPrincipals(dependents: readonly Entry[], relationship: Relationship): Promise<Entry[]> {
    const keys = this.tracked.unloadedPrincipalKeys(dependents, relationship);
    const loaded = this.tracked.track(await this.rows.selectPrincipals(relationship, keys));
    await this.#connectByCollation(dependents, relationship);
    await this.loadOwned(loaded);
    return this.tracked.principalsOf(dependents, relationship);
  }

  async #loadDependents(principals: readonly Entry[], relationship: Relationship): Promise<Entry[]> {
    const keys = this.tracked.principalKeysOf(principals, relationship);
    const loaded = this.tracked.track(await this.rows.selectDependents(relationship, keys));
    await this.#connectByCollation(loaded, relationship);
    await this.loadOwned(loaded);
    this.tracked.markLoaded(principals, relationship.principalToDependent!);
    return loaded;
  }

  async #loadTargets(sources: readonly Entry[], navigation: SkipNavigation): Promise<Entry[]> {
    const { relationship, targetRelationship } = navigation;
    const rows = await this.rows.selectJoined(
      navigation,
      this.tracked.principalKeysOf(sources, relationship),
    );
    this.tracked.track(rows.targets);
    const joins = this.tracked.track(rows.joins);
    await this.#connectByCollation(joins, relationship);
    await this.#connectByCollation(joins, targetRelationship);
    const targets = this.tracked.principalsOf(joins, targetRelationship);
    await this.loadOwned([...joins, ...targets]);
    this.tracked.markLoaded(sources, navigation);
    return targets;
  }

  /** The database may match the foreign key `'ABC'` to the key `'abc'`. It is asked about each text key that found no principal. */
  async #connectByCollation(dependents: readonly Entry[], relationship: Relationship): Promise<void> {
    if (!this.context.comparesTextLoosely(relationship)) return;
    const keys = this.tracked.keysOfUnmatched(dependents, relationship);
    if (keys.length === 0) return;
    const dependentKey = dependents[0]!.layout.primaryKey.slots.map(({ property }) => property);
    const matches = await this.rows.matchPrincipals(relationship, dependentKey, keys);
    this.tracked.connectMatches(dependents, relationship, matches);
  }
}
