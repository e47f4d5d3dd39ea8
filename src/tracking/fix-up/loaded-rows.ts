import {
  isKindOf,
  rowLayoutOf,
  type AnyNavigation,
  type EntityType,
  type Relationship,
  type RowLayout,
} from '../../model';
import { INVALID, type DbValue } from '../../values/db-value';
import { changedClass, notStored, notTracked } from '../errors/tracking-errors';
import type { Entry, ForeignKeyState, NavigationContents } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { keyInRow, keyOfValues, pick } from '../state/snapshot-value';
import { completeOwnedRows } from './attached-owners';
import { applyToStoredRows, type LinkedPair } from './linked-pairs';
import { materialize } from './materialize';
import { NavigationFixer } from './navigation-fixer';
import { initializeNavigation, withoutEditing } from './navigation-values';
import { reload } from './reload';

/** A row as the database returned it. */
export interface StoredRow {
  readonly layout: RowLayout;
  /** One value for each of `layout.slots`. */
  readonly values: readonly DbValue[];
}

/** A dependent's primary key, and the key of the principal that the database joins it to. */
export interface PrincipalMatch {
  readonly dependentKey: readonly DbValue[];
  readonly principalKey: readonly DbValue[];
}

/** The part of tracking that queries use: it tracks the rows that they load, and tells them which keys to load next. */
export class LoadedRows {
  constructor(private readonly identityMap: IdentityMap) {}

  /** Creates an entity for each row, and connects it to the tracked entities. A row that is tracked already is left alone. */
  track(rows: readonly StoredRow[]): Entry[] {
    return this.#withFixer((fixer) => rows.map(({ layout, values }) => materialize(fixer, layout, values)));
  }

  /** @throws TrackingError if the object is not tracked. */
  entryOf(entity: object): Entry {
    const entry = this.identityMap.entries.get(entity);
    if (!entry) throw notTracked(entity);
    return entry;
  }

  /** The entity that was added with this primary key, and is not saved yet. */
  findAdded(type: EntityType, key: readonly DbValue[]): object | undefined {
    const { source, slots } = rowLayoutOf(type).primaryKey;
    const added = this.identityMap.newByKey.get(source, keyOfValues(slots, key));
    return added && isKindOf(added.type, type) ? added.entity : undefined;
  }

  /** The tracked entity whose row has this primary key. */
  findStored(type: EntityType, key: readonly DbValue[]): Entry | undefined {
    const { source, slots } = rowLayoutOf(type).primaryKey;
    return this.identityMap.storedByKey.get(source, keyOfValues(slots, key));
  }

  /** The stored values of these principals' keys, which their dependents' foreign keys hold. */
  principalKeysOf(principals: readonly Entry[], relationship: Relationship): DbValue[][] {
    return principals
      .filter(({ isNew }) => !isNew)
      .map(({ layout, original }) => pick(layout.principalEndOf(relationship)!.slots, original as DbValue[]))
      .filter((values) => values.every((value) => value !== undefined && value !== null));
  }

  /** The keys of the principals that these dependents refer to, and that are not loaded. Each is listed once. */
  unloadedPrincipalKeys(dependents: readonly Entry[], relationship: Relationship): DbValue[][] {
    const waiting = foreignKeysOf(dependents, relationship).filter(
      ({ dependentSet }) => dependentSet && !dependentSet.principal,
    );
    const oneForEachKey = new Map(waiting.map((foreignKey) => [foreignKey.dependentSet, foreignKey]));
    return [...oneForEachKey.values()].map(valuesOf).filter((values) => values !== undefined);
  }

  /** The tracked principals of these dependents. Each is listed once. */
  principalsOf(dependents: readonly Entry[], relationship: Relationship): Entry[] {
    return [...new Set(foreignKeysOf(dependents, relationship).flatMap(({ principal }) => principal ?? []))];
  }

  /** The primary keys of the dependents whose stored foreign key equals the key of no tracked principal. */
  keysOfUnmatched(dependents: readonly Entry[], relationship: Relationship): DbValue[][] {
    return foreignKeysOf(dependents, relationship)
      .filter(waitsForStoredPrincipal)
      .map(({ dependent }) => pick(dependent.layout.primaryKey.slots, dependent.original as DbValue[]));
  }

  /** Connects dependents to the principals that the database joined them to. Its collation may match `'ABC'` to `'abc'`. */
  connectMatches(
    dependents: readonly Entry[],
    relationship: Relationship,
    matches: readonly PrincipalMatch[],
  ): void {
    const keySlots = dependents[0]!.layout.primaryKey.slots;
    const unmatched = foreignKeysOf(dependents, relationship).filter(waitsForStoredPrincipal);
    const byKey = new Map(unmatched.map((each) => [keyInRow(keySlots, each.dependent.original!), each]));
    const fixer = new NavigationFixer(this.identityMap, true);
    for (const { dependentKey, principalKey } of matches) {
      const foreignKey = byKey.get(keyOfValues(keySlots, dependentKey));
      if (!foreignKey) continue;
      foreignKey.storedKey = keyOfValues(foreignKey.end.slots, principalKey);
      fixer.moveKeepingEdit(
        foreignKey,
        this.identityMap.dependentsOfKey(foreignKey.end, foreignKey.storedKey),
      );
    }
    fixer.finish();
  }

  /** Call this after loading a navigation. If it had no rows, it becomes an empty collection or null, not `undefined`. */
  markLoaded(principals: readonly Entry[], navigation: AnyNavigation): void {
    if (navigation.kind === 'skip-navigation') {
      for (const principal of principals) initializeLoaded(principal.targetsOf(navigation));
      return;
    }
    for (const principal of principals) {
      const dependentSet = principal.dependentsOf(navigation.relationship);
      if (dependentSet.unloadedOwnedRows) this.#withFixer((fixer) => completeOwnedRows(fixer, dependentSet));
      initializeLoaded(dependentSet);
    }
  }

  /**
   * The primary key of the entry's row.
   *
   * @throws TrackingError if the entity is new.
   */
  storedKeyOf(entry: Entry): DbValue[] {
    if (!entry.original) throw notStored(entry);
    return pick(entry.layout.primaryKey.slots, entry.original as DbValue[]);
  }

  /** Of the rows that a query by the entry's key has found, its own. The others' keys differ only in hidden digits. */
  ownRowAmong(entry: Entry, rows: readonly StoredRow[]): StoredRow | undefined {
    const { slots } = entry.layout.primaryKey;
    const key = keyInRow(slots, entry.original!);
    const own = rows.find(({ layout, values }) => keyInRow(layout.primaryKey.slots, values) === key);
    // An attached object's key may be spelled differently from its row's.
    return own ?? (entry.isAttached && rows.length === 1 ? rows[0] : undefined);
  }

  /**
   * Gives an entity the values of its row, and drops its pending edits. Afterwards, load its owned rows as for any
   * entity that was just loaded: the old ones are no longer tracked.
   */
  reload(entry: Entry, { layout, values }: StoredRow): void {
    if (layout !== entry.layout) throw changedClass(entry, layout.type);
    this.#withFixer((fixer) => reload(fixer, entry, values));
  }

  /** Applies each call of `link` or `unlink` to the stored rows of its pair, which have just been tracked. */
  applyLinkCalls(storedRows: ReadonlyMap<LinkedPair, readonly Entry[]>): void {
    this.#withFixer((fixer) => storedRows.forEach((rows, { join }) => applyToStoredRows(fixer, join, rows)));
  }

  /** Starts to note which entries the queries return. The result tells whether an entry has been returned since. */
  watchLoads(): (entry: Entry) => boolean {
    const { lastPass } = this.identityMap;
    return ({ loadedInPass }) => loadedInPass > lastPass;
  }

  #withFixer<Result>(work: (fixer: NavigationFixer) => Result): Result {
    const fixer = new NavigationFixer(this.identityMap, true);
    try {
      return work(fixer);
    } finally {
      fixer.finish();
    }
  }
}

function initializeLoaded(contents: NavigationContents): void {
  withoutEditing(contents, () => initializeNavigation(contents));
}

function foreignKeysOf(dependents: readonly Entry[], relationship: Relationship): ForeignKeyState[] {
  return dependents.map((dependent) => dependent.foreignKeyOf(relationship)!);
}

/** The foreign key's values as of the last fix-up, which are the key of the principal that the dependent waits for. */
function valuesOf({ dependent, end, dependentSet, storedKey }: ForeignKeyState): DbValue[] | undefined {
  if (dependentSet!.unloadedKey === storedKey) return pick(end.slots, dependent.original as DbValue[]);
  const values = end.slots.map((slot) => dependent.currentValueAt(slot) ?? INVALID);
  return values.includes(INVALID) ? undefined : (values as DbValue[]);
}

function waitsForStoredPrincipal({ dependentSet, storedKey }: ForeignKeyState): boolean {
  return dependentSet !== undefined && !dependentSet.principal && dependentSet.unloadedKey === storedKey;
}
