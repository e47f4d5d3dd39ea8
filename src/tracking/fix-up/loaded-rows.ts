import { INVALID, type DbValue } from '../../model/db-value';
import { isKindOf } from '../../model/hierarchy';
import type { EntityType, Navigation, Relationship, SkipNavigation } from '../../model/model';
import { rowLayoutOf, type RowLayout } from '../../model/row-layout';
import { notTracked } from '../errors/messages';
import { materialize } from './materialize';
import { NavigationFixer } from './navigation-fixer';
import { showAsLoaded } from './navigation-values';
import type { Entry } from '../state/entry';
import type { ForeignKeyState } from '../state/foreign-key-state';
import type { IdentityMap } from '../state/identity-map';
import { keyInRow, keyOfValues, pick } from '../state/snapshot-value';

/** A row as the database returned it. */
export interface StoredRow {
  readonly layout: RowLayout;
  /** By slot. */
  readonly values: readonly DbValue[];
}

/** The database's answer to which principal a dependent's row refers to. */
export interface PrincipalMatch {
  readonly dependentKey: readonly DbValue[];
  readonly principalKey: readonly DbValue[];
}

/** What a query asks of the tracked objects, and what it tells them. */
export class LoadedRows {
  constructor(private readonly graph: IdentityMap) {}

  /** Gives each row an entity, and connects it to the tracked ones. A row that is tracked already is left alone. */
  track(rows: readonly StoredRow[]): Entry[] {
    const fixer = new NavigationFixer(this.graph);
    try {
      return rows.map(({ layout, values }) => materialize(fixer, layout, values));
    } finally {
      fixer.finish();
    }
  }

  /** @throws TrackingError if the object is not tracked. */
  entryOf(entity: object): Entry {
    const entry = this.graph.entries.get(entity);
    if (!entry) throw notTracked(entity);
    return entry;
  }

  /** The entity that was added with this primary key, and is not saved yet. */
  findAdded(type: EntityType, key: readonly DbValue[]): object | undefined {
    const { source, slots } = rowLayoutOf(type).primaryKey;
    const added = this.graph.newByKey.get(source, keyOfValues(slots, key));
    return added && isKindOf(added.type, type) ? added.entity : undefined;
  }

  /** The stored keys by which these principals' dependents refer to them. */
  principalKeysOf(principals: readonly Entry[], relationship: Relationship): DbValue[][] {
    return principals
      .filter(({ isNew }) => !isNew)
      .map(({ layout, original }) => pick(layout.principalEndOf(relationship)!.slots, original as DbValue[]))
      .filter((values) => values.every((value) => value !== undefined && value !== null));
  }

  /** The keys of the principals that these dependents refer to, and that are not loaded. Each is listed once. */
  unloadedPrincipalKeys(dependents: readonly Entry[], relationship: Relationship): DbValue[][] {
    const waiting = foreignKeysOf(dependents, relationship).filter(({ group }) => group && !group.principal);
    const oneForEachKey = new Map(waiting.map((foreignKey) => [foreignKey.group, foreignKey]));
    return [...oneForEachKey.values()].map(valuesOf).filter((values) => values !== undefined);
  }

  /** The tracked principals of these dependents. Each is listed once. */
  principalsOf(dependents: readonly Entry[], relationship: Relationship): Entry[] {
    return [...new Set(foreignKeysOf(dependents, relationship).flatMap(({ principal }) => principal ?? []))];
  }

  /** The primary keys of the dependents whose stored foreign key equals the key of no tracked principal. */
  keysOfUnmatched(dependents: readonly Entry[], relationship: Relationship): DbValue[][] {
    return foreignKeysOf(dependents, relationship)
      .filter(awaitsStoredPrincipal)
      .map(({ dependent }) => pick(dependent.layout.primaryKey.slots, dependent.original as DbValue[]));
  }

  /** Connects dependents to the principals that the database matched, as it may match `'ABC'` to `'abc'`. */
  connectMatches(
    dependents: readonly Entry[],
    relationship: Relationship,
    matches: readonly PrincipalMatch[],
  ): void {
    const keySlots = dependents[0]!.layout.primaryKey.slots;
    const unmatched = foreignKeysOf(dependents, relationship).filter(awaitsStoredPrincipal);
    const byKey = new Map(unmatched.map((each) => [keyInRow(keySlots, each.dependent.original!), each]));
    const fixer = new NavigationFixer(this.graph);
    for (const { dependentKey, principalKey } of matches) {
      const foreignKey = byKey.get(keyOfValues(keySlots, dependentKey));
      if (!foreignKey) continue;
      foreignKey.storedKey = keyOfValues(foreignKey.end.slots, principalKey);
      fixer.placeKeepingEdit(foreignKey, this.graph.dependentsOfKey(foreignKey.end, foreignKey.storedKey));
    }
    fixer.finish();
  }

  /** Gives each principal's navigation a value if it has none, so that one with no rows is empty or null. */
  markLoaded(principals: readonly Entry[], navigation: Navigation | SkipNavigation): void {
    for (const principal of principals) {
      showAsLoaded(
        'joinEntityType' in navigation
          ? principal.targetsOf(navigation)
          : principal.dependentsAt(principal.layout.principalEndOf(navigation.relationship)!),
      );
    }
  }
}

function foreignKeysOf(dependents: readonly Entry[], relationship: Relationship): ForeignKeyState[] {
  return dependents.map((dependent) => dependent.linkOf(relationship)!);
}

/** The foreign key's values as of the last fix-up, since those name the row that the dependent waits for. */
function valuesOf({ dependent, end, group, storedKey }: ForeignKeyState): DbValue[] | undefined {
  if (group!.awaitedKey === storedKey) return pick(end.slots, dependent.original as DbValue[]);
  const values = end.slots.map((slot) => dependent.currentValueAt(slot) ?? INVALID);
  return values.includes(INVALID) ? undefined : (values as DbValue[]);
}

function awaitsStoredPrincipal({ group, storedKey }: ForeignKeyState): boolean {
  return group !== undefined && !group.principal && group.awaitedKey === storedKey;
}
