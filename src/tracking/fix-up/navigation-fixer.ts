import { append } from '../../common/collections';
import { isMissing } from '../../common/values';
import { fromDbValue, type DbValue } from '../../model/db-value';
import type { SkipNavigation } from '../../model/model';
import type { Entry } from '../state/entry';
import type { ColumnSlot } from '../../model/row-layout';
import type { Dependents, ForeignKeyState, NavigationContents } from '../state/foreign-key-state';
import { updateNavigation } from './navigation-values';
import { keyInRow, type KeyValue } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';

/**
 * Moves links, and keeps foreign keys, references and collections in step with them. Collections are edited
 * together in `finish`, so that many moves cost one pass over each.
 */
export class NavigationFixer {
  readonly number: number;
  /** Every entry whose row may need writing, among those that it has met. */
  readonly noted: Entry[] = [];
  readonly #touched = new Map<NavigationContents, Entry[]>();
  readonly #touchedJoins = new Set<Entry>();

  constructor(readonly graph: IdentityMap) {
    this.number = ++graph.fixUpCount;
  }

  connect(link: ForeignKeyState, principal: Entry): void {
    this.place(link, principal.dependentsAt(principal.layout.principalEndOf(link.end.relationship)!));
    link.writeReference();
    this.copyPrincipalKey(link);
  }

  /** Follows the foreign key, to a principal that need not be loaded. */
  connectByKey(link: ForeignKeyState, key: KeyValue): void {
    this.place(link, this.graph.dependentsOfKey(link.end, key));
    link.key = key;
    link.writeReference();
  }

  sever(link: ForeignKeyState): void {
    const { dependent, end } = link;
    this.place(link, undefined);
    link.writeReference();
    link.isSevered = end.relationship.isRequired;
    for (const slot of end.nullableSlots) dependent.write(slot, null);
    this.#noteForeignKeys(link);
  }

  copyPrincipalKey(link: ForeignKeyState): void {
    const { principal, end } = link.group!;
    link.end.slots.forEach((slot, position) => {
      const value = keyPartOf(principal!, end.slots[position]!);
      // A part that the principal does not have yet must not wipe out what another relationship gave.
      const isKept = value === undefined && link.end.isOverlapping && isGivenElsewhere(link, slot);
      if (!isKept && link.dependent.read(slot) !== value) link.dependent.write(slot, value);
    });
    this.#noteForeignKeys(link);
  }

  /** Connects the dependents that were waiting for a row with one of the entry's keys. */
  adoptDependents(entry: Entry): void {
    for (const end of entry.layout.principalEnds) {
      const key = entry.original ? keyInRow(end.slots, entry.original) : entry.keyAt(end.slots);
      const waiting = this.graph.awaiting.get(end.relationship, key);
      if (!waiting) continue;
      for (const link of waiting.links) this.placeKeepingEdit(link, entry.dependentsAt(end));
    }
  }

  /** Connects a link that had no principal. A reference that the user has set is left for the next scan. */
  placeKeepingEdit(link: ForeignKeyState, group: Dependents | undefined): void {
    this.place(link, group);
    if (isMissing(link.readReference())) link.writeReference();
  }

  /** Changes the link's group and the principals' navigations, but nothing on the dependent. */
  place(link: ForeignKeyState, group: Dependents | undefined): void {
    const { dependent, group: former } = link;
    link.isSevered = false;
    if (former === group) return;
    link.group = group;
    if (former) {
      former.links.delete(link);
      if (former.principal) this.touch(former, dependent);
      else if (former.links.size === 0) {
        this.graph.awaiting.delete(link.end.relationship, former.awaitedKey, former);
      }
    }
    group?.links.add(link);
    if (group?.principal) this.touch(group, dependent);
    this.note(dependent);
  }

  touch(contents: NavigationContents, entry: Entry): void {
    if (contents.navigation) append(this.#touched, contents, entry);
  }

  note(entry: Entry): void {
    if (entry.notedIn !== this.number) this.noted.push(entry);
    entry.notedIn = this.number;
    if (entry.layout.joinedNavigations.length > 0) this.#touchedJoins.add(entry);
  }

  /** Makes the skip navigations' contents follow the join rows that have changed. */
  followJoins(): void {
    for (const join of this.#touchedJoins) {
      this.#touchedJoins.delete(join);
      join.layout.joinedNavigations.forEach((navigation, position) =>
        this.#followJoin(join, navigation, position),
      );
    }
  }

  finish(): void {
    this.followJoins();
    for (const [contents, entries] of this.#touched) updateNavigation(contents, entries);
    this.#touched.clear();
  }

  #followJoin(join: Entry, navigation: SkipNavigation, position: number): void {
    const source = join.linkOf(navigation.relationship)!.principal;
    const target = join.linkOf(navigation.targetRelationship)!.principal;
    const isJoined = source && target && !join.removedBy;
    const former = join.pairs?.[position];
    if (isJoined && former?.targets.source === source && former.target === target) return;

    if (former) {
      const others = former.targets.joinsByTarget.get(former.target)!.filter((other) => other !== join);
      if (others.length > 0) former.targets.joinsByTarget.set(former.target, others);
      else former.targets.joinsByTarget.delete(former.target);
      this.touch(former.targets, former.target);
    }
    const pair = isJoined ? { targets: source.targetsOf(navigation), target } : undefined;
    (join.pairs ??= [])[position] = pair;
    if (!pair) return;
    if (!join.isNew) this.#dropStandIns(pair.targets.joinsByTarget.get(pair.target));
    append(pair.targets.joinsByTarget, pair.target, join);
    this.touch(pair.targets, pair.target);
  }

  /** A join row that was made for a skip navigation is needless once the stored one turns up. */
  #dropStandIns(joins: readonly Entry[] = []): void {
    for (const join of joins.filter(({ isImplicit }) => isImplicit)) {
      join.removedBy = 'remove';
      this.note(join);
    }
  }

  /** What fix-up wrote must not look like the user's edit, to this link or to one that shares a slot. */
  #noteForeignKeys(link: ForeignKeyState): void {
    const { dependent } = link;
    link.key = dependent.keyAt(link.end.slots);
    if (!link.end.isOverlapping) return;
    for (const other of dependent.links) {
      if (other === link || !other.end.isOverlapping) continue;
      const key = dependent.keyAt(other.end.slots);
      if (other.principal || other.isSevered) other.key = key;
      else if (key !== other.key) this.connectByKey(other, key);
    }
  }
}

/** A stored key is read from the snapshot, so that a mistaken edit of it does not spread. */
function keyPartOf(principal: Entry, slot: ColumnSlot): unknown {
  const stored = principal.original?.[slot.index];
  return stored === undefined
    ? (principal.read(slot) ?? undefined)
    : fromDbValue(slot.property, stored as DbValue);
}

function isGivenElsewhere(link: ForeignKeyState, slot: ColumnSlot): boolean {
  return link.dependent.links.some(
    (other) => other !== link && other.group && other.end.slots.includes(slot),
  );
}
