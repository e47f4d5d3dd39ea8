import { getOrAdd } from '../common/collections';
import { readMember } from '../common/members';
import { isMissing } from '../common/values';
import { isKindOf } from '../model/hierarchy';
import type { NavigationBase, SkipNavigation } from '../model/model';
import type { Entry } from './entry';
import type { FixUp } from './fix-up';
import { connectInlineObjects, forgetReplacedObjects } from './inline-objects';
import type { End } from './layout';
import type { Link, SkipTargets } from './link';
import { itemsIn } from './navigation-values';
import { releaseOwnedObject } from './owned-rows';
import { undecoratedMember } from './problems';
import type { TrackedGraph } from './tracked-graph';
import { typeOfItem } from './type-of';

/** What the user did to one link since the last fix-up. To be here at all, something differs. */
export interface LinkEdit {
  hasNewKey: boolean;
  /** The principal that the reference was changed to. */
  referenced: Entry | undefined;
  /** The principals whose navigation gained the dependent. */
  gainedBy: Entry[];
}

/** What the user did to one skip navigation since the last fix-up. */
export interface SkipEdit {
  readonly targets: SkipTargets;
  readonly gained: readonly Entry[];
  readonly lost: readonly Entry[];
}

/** Compares objects with the tracker's links, and tracks each new object that it meets. It moves nothing. */
export class Scan {
  /** The entries that it started from, and those that their edits involve. */
  readonly entries: Entry[] = [];
  readonly linkEdits = new Map<Link, LinkEdit>();
  readonly skipEdits: SkipEdit[] = [];
  readonly #graph: TrackedGraph;
  readonly #number: number;

  constructor(
    private readonly fixUp: FixUp,
    start: Iterable<Entry>,
  ) {
    this.#graph = fixUp.graph;
    this.#number = ++this.#graph.scanCount;
    for (const entry of start) this.#include(entry);
    for (const entry of this.entries) this.#scan(entry);
  }

  #include(entry: Entry): Entry {
    if (entry.lastScan !== this.#number) this.entries.push(entry);
    entry.lastScan = this.#number;
    return entry;
  }

  #scan(entry: Entry): void {
    const { layout } = entry;
    refuseUndecoratedMembers(entry);
    if (layout.inlineParts.length > 0) {
      forgetReplacedObjects(this.fixUp, entry);
      connectInlineObjects(this.#graph, entry);
    }
    if (entry.removedBy) this.fixUp.touchJoin(entry);
    for (const link of entry.links) this.#scanLink(link);
    for (const end of layout.principalEnds) this.#scanDependents(entry, end);
    for (const navigation of layout.type.skipNavigations) this.#scanTargets(entry, navigation);
  }

  #scanLink(link: Link): void {
    if (link.dependent.keyAt(link.end.slots) !== link.key) this.#editOf(link).hasNewKey = true;
    if (!link.hasChangedReference) return;
    const edit = this.#editOf(link);
    const value = link.readReference();
    const navigation = link.end.relationship.dependentToPrincipal!;
    // An owned object cannot be led back to: only its own navigation tells its type.
    if (!isMissing(value) && !navigation.target.isOwned)
      edit.referenced = this.#include(this.#entryOf(navigation, value));
  }

  #scanDependents(principal: Entry, end: End): void {
    const { relationship } = end;
    const navigation = relationship.principalToDependent;
    if (!navigation) return;
    const holder = principal.objectAt(end.part);
    const items = holder && itemsIn(navigation, holder);
    // A missing collection is one that was not loaded, and owned ones always are.
    if (!items && !relationship.isOwnership) return;

    const group = principal.dependents.get(end);
    let keptCount = 0;
    for (const item of items ?? []) {
      if (relationship.isOwnership) releaseOwnedObject(this.#graph, item, principal, relationship);
      const link = this.#entryOf(navigation, item).linkOf(relationship)!;
      if (!group || link.group !== group) this.#editOf(link).gainedBy.push(principal);
      else if (link.lastScan !== this.#number) keptCount++;
      if (link.group === group) link.lastScan = this.#number;
    }
    if (!group || keptCount === group.links.size) return;
    for (const link of group.links) {
      if (link.lastScan !== this.#number) this.#editOf(link);
    }
  }

  #scanTargets(source: Entry, navigation: SkipNavigation): void {
    const items = itemsIn(navigation, source.entity);
    if (!items) return;
    const targets = source.targetsOf(navigation);
    const held = new Set<Entry>();
    for (const item of items) held.add(this.#entryOf(navigation, item));
    const gained = [...held].filter((target) => !targets.has(target));
    const isAllKept = held.size - gained.length === targets.joinsByTarget.size;
    const lost = isAllKept ? [] : targets.entries().filter((target) => !held.has(target));
    for (const target of gained) this.#include(target);
    if (gained.length > 0 || lost.length > 0) this.skipEdits.push({ targets, gained, lost });
  }

  #entryOf(navigation: NavigationBase, item: unknown): Entry {
    const known = this.#graph.entries.get(item as object);
    if (known && isKindOf(known.type, navigation.target)) return known;
    const type = typeOfItem(this.#graph.model, navigation, item);
    return this.#include(this.#graph.discover(type, item as object));
  }

  #editOf(link: Link): LinkEdit {
    this.#include(link.dependent);
    return getOrAdd(this.linkEdits, link, newLinkEdit);
  }
}

function newLinkEdit(): LinkEdit {
  return { hasNewKey: false, referenced: undefined, gainedBy: [] };
}

/** The model cannot see a member with no decorator, so it may have made a shadow property of that very name. */
function refuseUndecoratedMembers(entry: Entry): void {
  for (const { part, property } of entry.layout.shadowSlots) {
    const holder = entry.objectAt(part);
    if (holder && readMember(holder, property.name) !== undefined)
      throw undecoratedMember(part.type, property);
  }
}
