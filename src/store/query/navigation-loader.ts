import { append } from '../../common/collections';
import { isBetweenRows } from '../../model/hierarchy';
import type { Navigation, Relationship, SkipNavigation } from '../../model/model';
import type { Entry } from '../../tracking';
import type { IncludeTree } from './include-tree';
import type { RowLoader } from './row-loader';

/** Loads navigations for many entities at once: one query for each step, however many rows it starts from. */
export class NavigationLoader {
  constructor(private readonly rows: RowLoader) {}

  async include(entries: readonly Entry[], tree: IncludeTree): Promise<void> {
    for (const [navigation, branch] of tree) {
      const reached = await this.#step(entries, navigation);
      if (branch.size > 0) await this.include([...new Set(reached)], branch);
    }
  }

  /** Owned objects are part of their owner, so those with tables of their own are always loaded with it. */
  async loadOwned(entries: readonly Entry[]): Promise<void> {
    const owners = new Map<Relationship, Entry[]>();
    for (const entry of entries) {
      for (const { relationship } of entry.layout.principalEnds) {
        if (relationship.isOwnership) append(owners, relationship, entry);
      }
    }
    for (const [ownership, group] of owners) await this.#loadDependents(group, ownership);
  }

  async #step(entries: readonly Entry[], navigation: Navigation | SkipNavigation): Promise<readonly Entry[]> {
    if ('joinEntityType' in navigation) return this.#loadTargets(entries, navigation);
    const { relationship } = navigation;
    if (!isBetweenRows(relationship)) return entries;
    if (navigation === relationship.dependentToPrincipal) return this.#loadPrincipals(entries, relationship);
    return this.#loadDependents(entries, relationship);
  }

  async #loadPrincipals(dependents: readonly Entry[], relationship: Relationship): Promise<Entry[]> {
    const keys = this.rows.loaded.unloadedPrincipalKeys(dependents, relationship);
    const loaded = await this.rows.selectByKeys(relationship.principal, relationship.principalKey, keys);
    await this.rows.matchLoosely(relationship, dependents);
    await this.loadOwned(loaded);
    return this.rows.loaded.principalsOf(dependents, relationship);
  }

  async #loadDependents(principals: readonly Entry[], relationship: Relationship): Promise<Entry[]> {
    const keys = this.rows.loaded.principalKeysOf(principals, relationship);
    const loaded = await this.rows.selectByKeys(relationship.dependent, relationship.foreignKey, keys);
    await this.rows.matchLoosely(relationship, loaded);
    await this.loadOwned(loaded);
    this.rows.loaded.markLoaded(principals, relationship.principalToDependent!);
    return loaded;
  }

  async #loadTargets(sources: readonly Entry[], navigation: SkipNavigation): Promise<Entry[]> {
    const { relationship, targetRelationship } = navigation;
    const joins = await this.rows.selectJoined(
      navigation,
      this.rows.loaded.principalKeysOf(sources, relationship),
    );
    await this.rows.matchLoosely(relationship, joins);
    await this.rows.matchLoosely(targetRelationship, joins);
    const targets = this.rows.loaded.principalsOf(joins, targetRelationship);
    await this.loadOwned([...joins, ...targets]);
    this.rows.loaded.markLoaded(sources, navigation);
    return targets;
  }
}
