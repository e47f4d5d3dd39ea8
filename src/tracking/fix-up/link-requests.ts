// `link` and `unlink` change a many-to-many without knowing which join rows are stored. Each pair gets a placeholder
// join entity, which the store inserts only if the pair is not joined yet, or deletes only if it is.
import { rowLayoutOf, type ColumnSlot, type Relationship, type SkipNavigation } from '../../model';
import { append, getOrAdd } from '../../util/collections';
import { instantiate } from '../objects/instantiate';
import { setFromDatabase } from '../objects/write-members';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap, LinkEnd, LinkRequest } from '../state/identity-map';
import { keyOfValues } from '../state/snapshot-value';
import type { NavigationFixer } from './navigation-fixer';
import { untrack } from './untrack';

/** Applies the calls since the last fix-up, and brings all the placeholders up to date for planning a save. */
export function updatePlaceholders(fixer: NavigationFixer): void {
  const { linkRequests, placeholderJoins } = fixer.identityMap;
  if (linkRequests.length === 0 && placeholderJoins.size === 0) return;
  const joins = new JoinRowIndex();
  applyLinkRequests(fixer, joins);
  for (const placeholder of placeholderJoins.keys()) giveWayToLoadedRows(fixer, joins, placeholder);
  for (const [placeholder, navigation] of placeholderJoins) setPlaceholderState(placeholder, navigation);
}

/** Turns the calls since the last fix-up into join entities, in order. */
export function applyLinkRequests(fixer: NavigationFixer, joins = new JoinRowIndex()): void {
  const { linkRequests } = fixer.identityMap;
  let applied = 0;
  try {
    for (; applied < linkRequests.length; applied++) apply(fixer, joins, linkRequests[applied]!);
  } finally {
    linkRequests.splice(0, applied);
  }
}

function apply(fixer: NavigationFixer, joins: JoinRowIndex, request: LinkRequest): void {
  const { identityMap } = fixer;
  const { navigation, source, target, isLinked } = request;
  const sourceSet = dependentSetOf(identityMap, navigation.relationship, source);
  const targetSet = dependentSetOf(identityMap, navigation.targetRelationship, target);
  if (!sourceSet || !targetSet) return;
  for (const join of joins.between(sourceSet, targetSet)) {
    if (identityMap.placeholderJoins.has(join)) giveWayToLoadedRows(fixer, joins, join);
  }
  const existing = joins.between(sourceSet, targetSet);
  if (existing.length === 0) joins.add(createPlaceholder(fixer, request));
  const live = existing.filter(({ removedBy }) => !removedBy);
  for (const join of isLinked && live.length > 0 ? live : joins.between(sourceSet, targetSet)) {
    join.removedBy = isLinked ? undefined : navigation;
    join.linkedThrough = navigation;
    join.isPairLoaded = false;
    if (join.isNew) identityMap.placeholderJoins.set(join, navigation);
    join.isImplicit = false;
    fixer.markDirty(join);
  }
}

/** `undefined` if the entity has been deleted since the call. */
function dependentSetOf(
  identityMap: IdentityMap,
  relationship: Relationship,
  end: LinkEnd,
): DependentSet | undefined {
  if (!Array.isArray(end)) {
    return end.isTracked ? end.dependentsOf(relationship) : undefined;
  }
  const layout = rowLayoutOf(relationship.dependent);
  const dependentEnd = layout.dependentEnds[layout.dependentRelationships.indexOf(relationship)]!;
  return identityMap.dependentsOfKey(dependentEnd, keyOfValues(dependentEnd.slots, end));
}

function createPlaceholder(
  fixer: NavigationFixer,
  { navigation, source, target }: LinkRequest,
): ForeignKeyState[] {
  const type = navigation.joinEntityType;
  const join = fixer.identityMap.addImplicitEntry(type, instantiate(type));
  const connect = (relationship: Relationship, end: LinkEnd): ForeignKeyState => {
    const foreignKey = join.foreignKeyOf(relationship)!;
    if (!Array.isArray(end)) fixer.connect(foreignKey, end);
    else {
      const { slots } = foreignKey.end;
      slots.forEach((slot, position) => setFromDatabase(join, slot, end[position]!));
      fixer.connectByKey(foreignKey, join.currentKeyAt(slots));
    }
    return foreignKey;
  };
  return [connect(navigation.relationship, source), connect(navigation.targetRelationship, target)];
}

/** If the pair's stored join row has been loaded since the call, the call applies to that row instead. */
function giveWayToLoadedRows(fixer: NavigationFixer, joins: JoinRowIndex, placeholder: Entry): void {
  const { placeholderJoins } = fixer.identityMap;
  const navigation = placeholderJoins.get(placeholder)!;
  const [source, target] = foreignKeysOf(placeholder, navigation).map(({ dependentSet }) => dependentSet);
  const others = source && target ? joins.between(source, target) : [];
  const loaded = others.filter((join) => !join.isNew && !placeholderJoins.has(join));
  if (loaded.length === 0) return;
  for (const join of placeholder.removedBy ? loaded : []) {
    join.removedBy = join.linkedThrough = navigation;
    fixer.markDirty(join);
  }
  untrack(fixer, [placeholder]);
}

/** A placeholder for `unlink` counts as a stored row, so that the save plans its delete. One for `link` counts as new. */
function setPlaceholderState(placeholder: Entry, navigation: SkipNavigation): void {
  const foreignKeys = foreignKeysOf(placeholder, navigation);
  const mayBeStored = foreignKeys.every(({ dependentSet, principal }) => dependentSet && !principal?.isNew);
  const isDelete = placeholder.removedBy !== undefined && mayBeStored && !placeholder.isPairLoaded;
  placeholder.original = isDelete ? placeholder.capture().values : undefined;
  for (const foreignKey of foreignKeys) foreignKey.storedKey = isDelete ? foreignKey.key : undefined;
}

/** The slots of a join row's two foreign keys. `undefined` if the pair has a new entity in it, and so cannot be stored yet. */
export function pairSlotsOf(join: Entry): ColumnSlot[] | undefined {
  const foreignKeys = foreignKeysOf(join, join.linkedThrough!);
  if (join.isNew && foreignKeys.some(({ principal }) => principal?.isNew)) return undefined;
  return join.layout.slots.filter((slot) => foreignKeys.some(({ end }) => end.slots.includes(slot)));
}

function foreignKeysOf(join: Entry, { relationship, targetRelationship }: SkipNavigation): ForeignKeyState[] {
  return [join.foreignKeyOf(relationship)!, join.foreignKeyOf(targetRelationship)!];
}

/** Finds the tracked join rows of a pair in constant time, whichever end it is asked from. */
class JoinRowIndex {
  readonly #bySource = new Map<DependentSet, Map<DependentSet, Entry[]>>();

  between(first: DependentSet, second: DependentSet): Entry[] {
    // The end with fewer rows is indexed, so that linking one more follower does not go through all the others.
    const [source, target] =
      first.foreignKeys.size <= second.foreignKeys.size ? [first, second] : [second, first];
    const byTarget = getOrAdd(this.#bySource, source, () => {
      const joins = new Map<DependentSet, Entry[]>();
      for (const { dependent } of source.foreignKeys) {
        const other = dependent.foreignKeyOf(target.end.relationship)?.dependentSet;
        if (other) append(joins, other, dependent);
      }
      return joins;
    });
    return byTarget.get(target)?.filter((join) => source.has(join)) ?? [];
  }

  add([source, target]: readonly ForeignKeyState[]): void {
    for (const [from, to] of [
      [source!, target!],
      [target!, source!],
    ] as const) {
      const byTarget = this.#bySource.get(from.dependentSet!);
      if (byTarget) append(byTarget, to.dependentSet!, from.dependent);
    }
  }
}
