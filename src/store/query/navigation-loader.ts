import { append } from '../../common/collections';
import { INVALID, type DbValue } from '../../model/db-value';
import { isBetweenRows } from '../../model/hierarchy';
import type { Navigation, Relationship, SkipNavigation } from '../../model/model';
import type { Entry } from '../../tracking/state/entry';
import type { ForeignKeyState } from '../../tracking/state/foreign-key-state';
import { showAsLoaded } from '../../tracking/fix-up/navigation-values';
import { pick } from '../../tracking/state/snapshot-value';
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
    const links = linksOf(dependents, relationship);
    const awaited = new Map(
      links.filter(({ group }) => group && !group.principal).map((link) => [link.group, link]),
    );
    const keys = [...awaited.values()].map(foreignKeyOf).filter((cells) => cells !== undefined);
    const loaded = await this.rows.selectByKeys(relationship.principal, relationship.principalKey, keys);
    await this.rows.matchLoosely(relationship, dependents);
    await this.loadOwned(loaded);
    return links.flatMap(({ principal }) => principal ?? []);
  }

  async #loadDependents(principals: readonly Entry[], relationship: Relationship): Promise<Entry[]> {
    const keys = storedKeysOf(principals, relationship);
    const loaded = await this.rows.selectByKeys(relationship.dependent, relationship.foreignKey, keys);
    await this.rows.matchLoosely(relationship, loaded);
    await this.loadOwned(loaded);
    for (const principal of principals) {
      showAsLoaded(principal.dependentsAt(principal.layout.principalEndOf(relationship)!));
    }
    return loaded;
  }

  async #loadTargets(sources: readonly Entry[], navigation: SkipNavigation): Promise<Entry[]> {
    const { relationship, targetRelationship } = navigation;
    const joins = await this.rows.selectJoined(navigation, storedKeysOf(sources, relationship));
    await this.rows.matchLoosely(relationship, joins);
    await this.rows.matchLoosely(targetRelationship, joins);
    const toTargets = linksOf(joins, targetRelationship);
    const targets = [...new Set(toTargets.flatMap(({ principal }) => principal ?? []))];
    await this.loadOwned([...joins, ...targets]);
    for (const source of sources) showAsLoaded(source.targetsOf(navigation));
    return targets;
  }
}

function linksOf(dependents: readonly Entry[], relationship: Relationship): ForeignKeyState[] {
  return dependents.map((dependent) => dependent.linkOf(relationship)!);
}

/** The value as of the last fix-up, since that is the row that the link waits for. */
function foreignKeyOf({ dependent, end, group, storedKey }: ForeignKeyState): DbValue[] | undefined {
  if (group!.awaitedKey === storedKey) return pick(end.slots, dependent.original as DbValue[]);
  const readings = end.slots.map((slot) => dependent.currentValueAt(slot) ?? INVALID);
  return readings.includes(INVALID) ? undefined : (readings as DbValue[]);
}

function storedKeysOf(principals: readonly Entry[], relationship: Relationship): DbValue[][] {
  return principals
    .filter(({ isNew }) => !isNew)
    .map(({ layout, original }) => pick(layout.principalEndOf(relationship)!.slots, original as DbValue[]))
    .filter((cells) => cells.every((cell) => cell !== undefined && cell !== null));
}
