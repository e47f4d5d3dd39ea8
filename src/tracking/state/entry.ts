// The tracker's own picture of the object graph, as of the last fix-up. Edits are found by comparing the objects
// with it. The four classes refer to each other, so they share this file.
import type {
  DependentEnd,
  NavigationBase,
  Relationship,
  RelationshipEnd,
  RowLayout,
  SkipNavigation,
} from '../../model';
import { EMPTY } from '../../util/collections';
import type { Members } from '../../util/members';
import { isDefined } from '../../util/type-guards';
import { LinkedList } from './linked-list';
import { keyInRow, type KeyValue } from './snapshot-value';
import { TrackedRow } from './tracked-row';

/** Everything that the tracker knows about one entity: its values, its state and its relationships. */
export class Entry extends TrackedRow {
  /** `false` once the identity map has dropped it. */
  isTracked = true;
  /** Why it is marked for deletion: `remove()` was called, or it is a join row and a skip navigation lost its target. */
  removedBy: 'remove' | SkipNavigation | undefined;
  /** Whether it is new, and is tracked only because a navigation led to it. The user never passed it to `add()`. */
  isImplicit = false;
  /** For a new entity, the value of each of its keys under which the identity map lists it. */
  newKeys: readonly KeyValue[] | undefined;
  /** Whether its snapshot was taken from the object by `attach()`, so that the stored row may differ from it. */
  isAttached = false;
  /** What the navigations to its embedded objects held at the last fix-up, by `RowObject.index`. */
  embeddedValues: unknown[] | undefined;
  /** For a join row, the two entities that it joins, once for each of `layout.joinedNavigations`. */
  joinedPairs: (JoinedPair | undefined)[] | undefined;
  /** For a join row, the skip navigation through which `link` or `unlink` last named its pair. */
  linkedThrough: SkipNavigation | undefined;
  /** For such a row, whether the stored rows of its pair have been loaded since that call. */
  isPairLoaded = false;
  /** The fix-up pass in which a query last returned its row. */
  loadedInPass = 0;
  // Each fix-up pass has a number. Storing the numbers here avoids building a Set of visited entries.
  queuedInPass = 0;
  scannedInPass = 0;
  dirtyInPass = 0;

  /** One for each of `layout.dependentEnds`. */
  readonly foreignKeys: readonly ForeignKeyState[];
  private dependentSetsByEnd: (DependentSet | undefined)[] | undefined;
  private skipTargets: (SkipTargets | undefined)[] | undefined;

  constructor(layout: RowLayout, entity: object) {
    super(layout, entity);
    this.foreignKeys = newForeignKeys(this, layout.dependentEnds);
  }

  foreignKeyOf(relationship: Relationship): ForeignKeyState | undefined {
    return this.foreignKeys[this.layout.dependentRelationships.indexOf(relationship)];
  }

  /** Its dependents, by relationship. A relationship in which it never had a dependent may be left out. */
  get dependentSets(): readonly DependentSet[] {
    const sets: readonly (DependentSet | undefined)[] = this.dependentSetsByEnd ?? EMPTY;
    return sets.includes(undefined) ? sets.filter(isDefined) : (sets as readonly DependentSet[]);
  }

  findDependentsAt(end: RelationshipEnd): DependentSet | undefined {
    return this.dependentSetsByEnd?.[end.index];
  }

  dependentsAt(end: RelationshipEnd): DependentSet {
    this.dependentSetsByEnd ??= new Array<undefined>(this.layout.principalEnds.length);
    return (this.dependentSetsByEnd[end.index] ??= new DependentSet(end, this));
  }

  dependentsOf(relationship: Relationship): DependentSet {
    return this.dependentsAt(this.layout.principalEndOf(relationship)!);
  }

  targetsOf(navigation: SkipNavigation): SkipTargets {
    const { skipNavigations } = this.layout;
    this.skipTargets ??= new Array<undefined>(skipNavigations.length);
    return (this.skipTargets[skipNavigations.indexOf(navigation)] ??= new SkipTargets(this, navigation));
  }
}

function newForeignKeys(entry: Entry, ends: readonly DependentEnd[]): ForeignKeyState[] {
  const foreignKeys = new Array<ForeignKeyState>(ends.length);
  for (let at = 0; at < ends.length; at++) foreignKeys[at] = new ForeignKeyState(entry, ends[at]!);
  return foreignKeys;
}

/** One dependent's foreign key and reference, in one relationship. */
export class ForeignKeyState {
  /** The set that the dependent is in. `undefined` if the foreign key is null, or if the dependent was severed. */
  dependentSet: DependentSet | undefined;
  /** The foreign key's value. */
  key: KeyValue;
  /** The key of the principal that the stored row refers to. */
  storedKey: KeyValue;
  /** Whether a required relationship has lost its principal. A required foreign key cannot be set to null to say so. */
  isSevered = false;
  /** Whether the dependent was attached with neither a foreign key nor a reference. */
  isUnknown = false;
  /** The last fix-up pass that found the dependent in a principal's navigation, and the set of that principal. */
  foundInPass = 0;
  foundIn: DependentSet | undefined;
  // Its place in `dependentSet.foreignKeys`.
  list: LinkedList<ForeignKeyState> | undefined;
  previous: ForeignKeyState | undefined;
  next: ForeignKeyState | undefined;

  constructor(
    readonly dependent: Entry,
    readonly end: DependentEnd,
  ) {}

  get principal(): Entry | undefined {
    return this.dependentSet?.principal;
  }

  /** What the dependent's reference holds now. */
  readReference(): unknown {
    const { dependent, end } = this;
    if (end.directName !== undefined) return (dependent.entity as Members)[end.directName];
    const holder = dependent.objectAt(end.rowObject);
    return holder && end.relationship.dependentToPrincipal?.getValue(holder);
  }

  get hasChangedReference(): boolean {
    if (!this.end.relationship.dependentToPrincipal) return false;
    return (this.readReference() ?? undefined) !== this.dependentSet?.holder;
  }

  /** Whether the user has changed the foreign key or the reference since the last fix-up. */
  get hasPendingEdit(): boolean {
    return this.hasChangedReference || this.dependent.currentKeyAt(this.end.slots) !== this.key;
  }
}

type SetNavigation = (holder: object, navigation: NavigationBase, value: unknown) => void;

/** What one navigation of one entity should hold, according to the tracker. */
export interface NavigationContents {
  readonly navigation: NavigationBase | undefined;
  /** The object that has the navigation. */
  readonly holder: object | undefined;
  /** The entry whose row `holder` is in. */
  readonly owner: Entry | undefined;
  has(entry: Entry): boolean;
  entries(): Entry[];
  /** Gives the navigation a new value on relata's behalf, by calling `set`. */
  assign(set: SetNavigation, value: unknown): void;
}

/** What is known about an owned navigation of an attached owner, until the stored rows are loaded. */
export interface UnloadedOwnedRows {
  /** What the navigation held when the owner was attached. */
  value: unknown;
  /** Whether the user has assigned the navigation since then. The stored rows must then be deleted. */
  isReplaced: boolean;
  /** The values of the objects in it that had no key, and so could be either new or copies of stored rows. */
  readonly keylessContents: string | undefined;
  isNeededForSave: boolean;
  /** The stored rows that have been loaded so far. */
  readonly loaded: ForeignKeyState[];
}

/** The tracked dependents of one principal in one relationship. The principal itself need not be loaded. */
export class DependentSet implements NavigationContents {
  readonly foreignKeys = new LinkedList<ForeignKeyState>();
  readonly navigation: NavigationBase | undefined;
  /** For a new principal, the value of its key that was last copied to all of the dependents. */
  copiedKey: KeyValue;
  unloadedOwnedRows: UnloadedOwnedRows | undefined;
  private severed: Set<ForeignKeyState> | undefined;

  constructor(
    readonly end: RelationshipEnd,
    readonly principal: Entry | undefined,
    /** The principal's key, if the principal is not loaded. */
    readonly unloadedKey?: KeyValue,
  ) {
    this.navigation = end.relationship.principalToDependent;
  }

  get holder(): object | undefined {
    const { rowObject } = this.end;
    return rowObject.owner ? this.principal?.objectAt(rowObject) : this.principal?.entity;
  }

  get owner(): Entry | undefined {
    return this.principal;
  }

  readNavigation(): unknown {
    const { holder } = this;
    return holder && this.navigation?.getValue(holder);
  }

  assign(set: SetNavigation, value: unknown): void {
    const state = this.unloadedOwnedRows;
    const wasAsAttached = state !== undefined && state.value === this.readNavigation();
    this.principal!.editObject(this.end.rowObject, set, this.navigation!, value);
    if (wasAsAttached) state.value = this.readNavigation();
  }

  recordSevered(foreignKey: ForeignKeyState): void {
    (this.severed ??= new Set()).add(foreignKey);
  }

  /** The dependents that were taken from this principal, and that neither have another nor have been saved since. */
  severedForeignKeys(): ForeignKeyState[] {
    const key = keyInRow(this.end.slots, this.principal!.original!);
    return [...(this.severed ?? [])].filter((each) => !each.dependentSet && each.storedKey === key);
  }

  has(entry: Entry): boolean {
    return entry.foreignKeyOf(this.end.relationship)?.dependentSet === this;
  }

  entries(): Entry[] {
    return Array.from(this.foreignKeys, ({ dependent }) => dependent);
  }
}

/** The entities that one entity is joined to through one skip navigation. */
export class SkipTargets implements NavigationContents {
  /** The join rows for each target. There may be several, if the join class has a key of its own. */
  readonly joinsByTarget = new Map<Entry, Entry[]>();

  constructor(
    readonly source: Entry,
    readonly navigation: SkipNavigation,
  ) {}

  get holder(): object {
    return this.source.entity;
  }

  get owner(): Entry {
    return this.source;
  }

  assign(set: SetNavigation, value: unknown): void {
    set(this.holder, this.navigation, value);
  }

  has(entry: Entry): boolean {
    return this.joinsByTarget.has(entry);
  }

  entries(): Entry[] {
    return [...this.joinsByTarget.keys()];
  }
}

/** What a join row joins: `targets.source` to `target`. */
export interface JoinedPair {
  readonly targets: SkipTargets;
  readonly target: Entry;
}
