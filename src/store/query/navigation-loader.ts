import {
  isSkipNavigation,
  isToPrincipal,
  type AnyNavigation,
  type Navigation,
  type Relationship,
  type SkipNavigation,
} from '../../model';
import type { Entry, LoadedRows } from '../../tracking';
import { append } from '../../util/collections';
import { ALWAYS } from '../conditions/condition';
import type { StoreContext } from '../store-context';
import { putInOrder } from './collection-order';
import { hasOwnedRows, staysInRow } from './members';
import { appliesTo, isPaged, type Include, type Selection } from './parse/query';
import type { RowLoader } from './row-loader';

/** Loads the navigations of many entities at once. Each step of a tree is one query, however many rows it starts from. */
export class NavigationLoader {
  constructor(
    private readonly context: StoreContext,
    private readonly rows: RowLoader,
    private readonly tracked: LoadedRows,
  ) {}

  async include(entries: readonly Entry[], includes: readonly Include[]): Promise<void> {
    for (const include of includes) {
      const { navigation, selection, output } = include;
      const holders = entries.filter(({ layout }) => appliesTo(layout, include));
      const reached = await this.#load(holders, navigation, selection);
      if (output.includes.length > 0) await this.include(reached, output.includes);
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
    for (const [ownership, group] of owners) {
      await this.#loadAllDependents(group, ownership.principalToDependent!);
    }
  }

  #load(
    entries: readonly Entry[],
    navigation: AnyNavigation,
    selection: Selection,
  ): Promise<readonly Entry[]> | readonly Entry[] {
    if (isSkipNavigation(navigation)) return this.#loadTargets(entries, navigation, selection);
    if (staysInRow(navigation)) return entries;
    if (isToPrincipal(navigation)) return this.#loadPrincipals(entries, navigation, selection);
    return this.#loadDependents(entries, navigation, selection);
  }

  async #loadPrincipals(
    dependents: readonly Entry[],
    navigation: Navigation,
    selection: Selection,
  ): Promise<Entry[]> {
    const { relationship } = navigation;
    const keys = this.tracked.unloadedPrincipalKeys(dependents, relationship);
    const loaded =
      keys.length > 0
        ? this.tracked.track(await this.rows.selectPrincipals(navigation, selection, keys))
        : [];
    if (this.context.comparesTextLoosely(relationship)) {
      await this.#connectByCollation(dependents, relationship);
    }
    if (hasOwnedRows(navigation.target)) await this.loadOwned(loaded);
    return this.tracked.principalsOf(dependents, relationship);
  }

  #loadAllDependents(principals: readonly Entry[], navigation: Navigation): Promise<Entry[]> {
    return this.#loadDependents(principals, navigation, this.rows.everyRow(navigation.target));
  }

  async #loadDependents(
    principals: readonly Entry[],
    navigation: Navigation,
    selection: Selection,
  ): Promise<Entry[]> {
    const { relationship } = navigation;
    // The tracker takes a loaded owned collection to be complete.
    const isPartial = selection.where !== ALWAYS || isPaged(selection);
    if (relationship.isOwnership && isPartial) await this.#loadAllDependents(principals, navigation);
    const keys = this.tracked.principalKeysOf(principals, relationship);
    const loaded = this.tracked.track(await this.rows.selectDependents(navigation, selection, keys));
    if (this.context.comparesTextLoosely(relationship)) await this.#connectByCollation(loaded, relationship);
    if (hasOwnedRows(navigation.target)) await this.loadOwned(loaded);
    this.tracked.markLoaded(principals, navigation);
    if (selection.order.length > 0) orderCollections(navigation, loaded, loaded);
    return loaded;
  }

  async #loadTargets(
    sources: readonly Entry[],
    navigation: SkipNavigation,
    selection: Selection,
  ): Promise<Entry[]> {
    const { relationship, targetRelationship } = navigation;
    const keys = this.tracked.principalKeysOf(sources, relationship);
    const rows = await this.rows.selectJoined(navigation, selection, keys);
    const targetOfEachJoin = this.tracked.track(rows.targets);
    const joins = this.tracked.track(rows.joins);
    for (const each of [relationship, targetRelationship]) {
      if (this.context.comparesTextLoosely(each)) await this.#connectByCollation(joins, each);
    }
    const targets = this.tracked.principalsOf(joins, targetRelationship);
    await this.loadOwned([...joins, ...targets]);
    this.tracked.markLoaded(sources, navigation);
    if (selection.order.length > 0) orderCollections(navigation, joins, targetOfEachJoin);
    return targets;
  }

  /** The database may match the foreign key `'ABC'` to the key `'abc'`. It is asked about each text key that found no principal. */
  async #connectByCollation(dependents: readonly Entry[], relationship: Relationship): Promise<void> {
    const keys = this.tracked.keysOfUnmatched(dependents, relationship);
    if (keys.length === 0) return;
    const dependentKey = dependents[0]!.layout.primaryKey.slots.map(({ property }) => property);
    const matches = await this.rows.matchPrincipals(relationship, dependentKey, keys);
    this.tracked.connectMatches(dependents, relationship, matches);
  }
}

/** Each of `dependents` puts the item at its own position into its principal's collection. */
function orderCollections(
  navigation: AnyNavigation,
  dependents: readonly Entry[],
  items: readonly Entry[],
): void {
  const byHolder = new Map<object, object[]>();
  dependents.forEach((dependent, position) => {
    const holder = dependent.foreignKeyOf(navigation.relationship)?.dependentSet?.holder;
    if (holder) append(byHolder, holder, items[position]!.entity);
  });
  for (const [holder, entities] of byHolder) putInOrder(navigation, holder, entities);
}
