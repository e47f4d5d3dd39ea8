import { readMember } from '../../common/members';
import { isMissing } from '../../common/values';
import { isKindOf } from '../../model/hierarchy';
import type { NavigationBase, SkipNavigation } from '../../model/model';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import { connectInlineObjects, forgetReplacedObjects } from './embedded-objects';
import type { RelationshipEnd } from '../../model/row-layout';
import type { ForeignKeyState, LinkEdit, SkipTargets } from '../state/foreign-key-state';
import { itemsIn } from './navigation-values';
import { releaseOwnedObject } from './owned-rows';
import { undecoratedMember } from '../errors/messages';
import type { IdentityMap } from '../state/identity-map';
import { typeOfItem } from './entity-type-of';

/** What the user did to one skip navigation since the last fix-up. */
export interface SkipEdit {
  readonly targets: SkipTargets;
  readonly gained: readonly Entry[];
  readonly lost: readonly Entry[];
}

/** Compares objects with the tracker's links, and tracks each new object that it meets. It moves nothing. */
export class ChangeDetector {
  readonly linkEdits: LinkEdit[] = [];
  readonly skipEdits: SkipEdit[] = [];
  /** The entries that it started from, and those that their edits involve. */
  readonly #queue: Entry[] = [];
  readonly #graph: IdentityMap;
  readonly #number: number;

  constructor(
    private readonly fixUp: NavigationFixer,
    start: Iterable<Entry>,
  ) {
    this.#graph = fixUp.graph;
    this.#number = fixUp.number;
    for (const entry of start) this.#include(entry);
    for (const entry of this.#queue) this.#scan(entry);
  }

  #include(entry: Entry): Entry {
    if (entry.scannedIn !== this.#number) this.#queue.push(entry);
    entry.scannedIn = this.#number;
    return entry;
  }

  /** A new principal's key may have changed. A stored one's cannot, and its collections may be long. */
  #includeIfNew(entry: Entry): Entry {
    return entry.isNew ? this.#include(entry) : entry;
  }

  #scan(entry: Entry): void {
    const { layout } = entry;
    if (layout.shadowSlots.length > 0) refuseUndecoratedMembers(entry);
    if (layout.embeddedObjects.length > 0) {
      forgetReplacedObjects(this.fixUp, entry);
      connectInlineObjects(this.#graph, entry);
    }
    if (!entry.original || entry.removedBy || entry.hasChangedValues()) this.fixUp.note(entry);
    for (const link of entry.links) this.#scanLink(link);
    for (const end of layout.principalEnds) this.#scanDependents(entry, end);
    for (const navigation of layout.skipNavigations) this.#scanTargets(entry, navigation);
  }

  #scanLink(link: ForeignKeyState): void {
    const { dependent, end } = link;
    if (link.isSevered || link.principal?.isNew) this.fixUp.note(dependent);
    const key = dependent.keyAt(end.slots);
    if (key !== link.key) this.#editOf(link).key = key;
    if (!link.hasChangedReference) return;
    const edit = this.#editOf(link);
    const value = link.readReference();
    const navigation = end.relationship.dependentToPrincipal!;
    // An owned object cannot be led back to: only its own navigation tells its type.
    if (!isMissing(value) && !navigation.target.isOwned) {
      edit.referenced = this.#includeIfNew(this.#entryOf(navigation, value));
    }
  }

  #scanDependents(principal: Entry, end: RelationshipEnd): void {
    const { relationship } = end;
    const navigation = relationship.principalToDependent;
    if (!navigation) return;
    const holder = principal.objectAt(end.part);
    const items = holder && itemsIn(navigation, holder);
    // A missing collection is one that was not loaded, and owned ones always are.
    if (!items && !relationship.isOwnership) return;
    const group = principal.dependents.get(end);
    if (group && isInSameOrder(group.links, items)) return;

    for (const item of items ?? []) {
      if (relationship.isOwnership) releaseOwnedObject(this.fixUp, item, principal, relationship);
      const link = this.#entryOf(navigation, item).linkOf(relationship)!;
      if (group && link.group === group) link.heldIn = this.#number;
      else noteGain(this.#editOf(link), principal);
    }
    for (const link of group?.links ?? []) {
      if (link.heldIn !== this.#number) this.#editOf(link);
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
    for (const target of gained) this.#includeIfNew(target);
    if (gained.length > 0 || lost.length > 0) this.skipEdits.push({ targets, gained, lost });
  }

  #entryOf(navigation: NavigationBase, item: unknown): Entry {
    const known = this.#graph.entries.get(item as object);
    if (known && isKindOf(known.type, navigation.target)) return known;
    const type = typeOfItem(this.#graph.model, navigation, item);
    return this.#include(this.#graph.discover(type, item as object));
  }

  #editOf(link: ForeignKeyState): LinkEdit {
    this.#include(link.dependent);
    if (link.edit?.scan === this.#number) return link.edit;
    link.edit = {
      link,
      scan: this.#number,
      key: undefined,
      referenced: undefined,
      gainedBy: undefined,
      alsoGainedBy: undefined,
    };
    this.linkEdits.push(link.edit);
    return link.edit;
  }
}

function noteGain(edit: LinkEdit, principal: Entry): void {
  edit.gainedBy ??= principal;
  if (edit.gainedBy !== principal) edit.alsoGainedBy = principal;
}

/** Most collections are untouched, which this shows without looking up each item. */
function isInSameOrder(links: ReadonlySet<ForeignKeyState>, items: unknown): boolean {
  if (!Array.isArray(items) || items.length !== links.size) return false;
  let position = 0;
  for (const link of links) {
    if (items[position++] !== link.dependent.entity) return false;
  }
  return true;
}

/** The model cannot see a member with no decorator, so it may have made a shadow property of that very name. */
function refuseUndecoratedMembers(entry: Entry): void {
  for (const { part, property } of entry.layout.shadowSlots) {
    const holder = entry.objectAt(part);
    if (holder && readMember(holder, property.name) !== undefined) {
      throw undecoratedMember(part.type, property);
    }
  }
}
