import type { NavigationBase, SkipNavigation } from '../../model/model';
import type { Entry } from './entry';
import type { DependentEnd, RelationshipEnd } from '../../model/row-layout';
import type { KeyValue } from './snapshot-value';

/** What the user did to one link since the last fix-up. With nothing else set, it was taken from its principal. */
export interface LinkEdit {
  readonly link: ForeignKeyState;
  readonly scan: number;
  /** The value that the foreign key was changed to. */
  key: KeyValue;
  /** The principal that the reference was changed to. */
  referenced: Entry | undefined;
  /** The principal whose navigation gained the dependent, and another that did too. */
  gainedBy: Entry | undefined;
  alsoGainedBy: Entry | undefined;
}

/** One dependent's side of one relationship, as of the last fix-up. Changes are found by comparing with it. */
export class ForeignKeyState {
  /** The dependents that it is one of. It has none if its foreign key is null, or if it was severed. */
  group: Dependents | undefined;
  /** The foreign key's value. */
  key: KeyValue;
  /** The key of the principal that the stored row refers to. */
  storedKey: KeyValue;
  /** Whether a required relationship lost its principal. Its foreign key cannot say so with a null. */
  isSevered = false;
  /** The number of the last scan that found it in its principal's navigation. */
  heldIn = 0;
  /** What the latest scan found, if it found an edit. */
  edit: LinkEdit | undefined;

  constructor(
    readonly dependent: Entry,
    readonly end: DependentEnd,
  ) {}

  get principal(): Entry | undefined {
    return this.group?.principal;
  }

  /** What the dependent's reference holds now. */
  readReference(): unknown {
    const holder = this.dependent.objectAt(this.end.part);
    return holder && this.end.relationship.dependentToPrincipal?.getValue(holder);
  }

  /** Makes the dependent's reference hold its principal, or null. */
  writeReference(): void {
    const holder = this.dependent.objectAt(this.end.part);
    if (holder) this.end.relationship.dependentToPrincipal?.setValue(holder, this.group?.holder ?? null);
  }

  get hasChangedReference(): boolean {
    if (!this.end.relationship.dependentToPrincipal) return false;
    return (this.readReference() ?? undefined) !== this.group?.holder;
  }
}

/** What a navigation of one entity should hold, going by the tracker's links. */
export interface NavigationContents {
  readonly navigation: NavigationBase | undefined;
  readonly holder: object | undefined;
  has(entry: Entry): boolean;
  entries(): Entry[];
}

/** The tracked dependents of one principal, or of one key whose row is not loaded. */
export class Dependents implements NavigationContents {
  readonly links = new Set<ForeignKeyState>();

  constructor(
    readonly end: RelationshipEnd,
    readonly principal: Entry | undefined,
    /** The key of the row that is not loaded. */
    readonly awaitedKey?: KeyValue,
  ) {}

  get navigation(): NavigationBase | undefined {
    return this.end.relationship.principalToDependent;
  }

  get holder(): object | undefined {
    return this.principal?.objectAt(this.end.part);
  }

  has(entry: Entry): boolean {
    return entry.linkOf(this.end.relationship)?.group === this;
  }

  entries(): Entry[] {
    return [...this.links].map((link) => link.dependent);
  }
}

/** What one entity is joined to through a skip navigation. */
export class SkipTargets implements NavigationContents {
  /** A join class with a key of its own may join one pair more than once. */
  readonly joinsByTarget = new Map<Entry, Entry[]>();

  constructor(
    readonly source: Entry,
    readonly navigation: SkipNavigation,
  ) {}

  get holder(): object {
    return this.source.entity;
  }

  has(entry: Entry): boolean {
    return this.joinsByTarget.has(entry);
  }

  entries(): Entry[] {
    return [...this.joinsByTarget.keys()];
  }
}
