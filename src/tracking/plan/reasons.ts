import type { ColumnSlot } from '../../model';
import { getOrAdd } from '../../util/collections';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import type { ChangeReason, ForeignKeyChange, NamedRow } from './change-set';

export const ADDED: ChangeReason = { kind: 'added' };
export const EDITED: ChangeReason = { kind: 'edited', foreignKeys: [] };
const REMOVED: ChangeReason = { kind: 'removed' };

/** Says why each row of one save is written. */
export class Reasons {
  // The dependents of one principal share their reason.
  readonly #inNavigation = new Map<DependentSet, ChangeReason>();
  readonly #cascades = new Map<DependentSet, ChangeReason>();

  constructor(private readonly nameOf: (entry: Entry) => NamedRow) {}

  toInsert(entry: Entry): ChangeReason {
    if (entry.linkedThrough) return { kind: 'linked', navigation: entry.linkedThrough };
    if (!entry.isImplicit) return ADDED;
    const pair = entry.joinedPairs?.find((candidate) => candidate !== undefined);
    if (pair) {
      const { navigation, source } = pair.targets;
      return { kind: 'joined', navigation, source: this.nameOf(source), target: this.nameOf(pair.target) };
    }
    const holding = entry.foreignKeys.find(isInNavigation)?.dependentSet;
    if (holding) return getOrAdd(this.#inNavigation, holding, this.#heldBy);
    for (const { foreignKeys } of entry.dependentSets) {
      const { first } = foreignKeys;
      if (first) return { kind: 'referred-to', dependent: this.nameOf(first.dependent) };
    }
    return { kind: 'reachable' };
  }

  toUpdate(
    entry: Entry,
    writtenSlots: readonly ColumnSlot[],
    nulledForeignKeys: ReadonlySet<ForeignKeyState>,
  ): ChangeReason {
    if (!writtenSlots.some(isForeignKey)) return EDITED;
    const foreignKeys: ForeignKeyChange[] = [];
    for (const foreignKey of entry.foreignKeys) {
      const { relationship, slots } = foreignKey.end;
      if (!slots.some((slot) => writtenSlots.includes(slot))) continue;
      const { dependentSet, principal } = foreignKey;
      const isSame =
        !principal?.isNew && foreignKey.key === foreignKey.storedKey && foreignKey.key !== undefined;
      if (isSame && !nulledForeignKeys.has(foreignKey)) continue;
      const kind = nulledForeignKeys.has(foreignKey)
        ? 'principal-deleted'
        : dependentSet
          ? 'moved'
          : 'severed';
      foreignKeys.push({ kind, relationship, slots, principal: principal && this.nameOf(principal) });
    }
    return { kind: 'edited', foreignKeys };
  }

  /** `cause` is the foreign key that makes the entry an orphan or takes it along in a cascade, if there is one. */
  toDelete({ removedBy, linkedThrough }: Entry, cause: ForeignKeyState | undefined): ChangeReason {
    if (!cause && linkedThrough) return { kind: 'unlinked', navigation: linkedThrough };
    if (!cause) return typeof removedBy === 'object' ? { kind: 'unjoined', navigation: removedBy } : REMOVED;
    const { relationship } = cause.end;
    return cause.isSevered
      ? { kind: 'orphaned', relationship }
      : getOrAdd(this.#cascades, cause.dependentSet!, this.#cascadeFrom);
  }

  readonly #heldBy = ({ navigation, principal }: DependentSet): ChangeReason => ({
    kind: 'in-navigation',
    navigation: navigation!,
    holder: this.nameOf(principal!),
  });

  readonly #cascadeFrom = ({ end, principal }: DependentSet): ChangeReason => ({
    kind: 'cascade',
    relationship: end.relationship,
    principal: this.nameOf(principal!),
  });
}

function isForeignKey({ property }: ColumnSlot): boolean {
  return property.isForeignKey;
}

function isInNavigation({ dependentSet, end }: ForeignKeyState): boolean {
  return dependentSet?.principal !== undefined && end.relationship.principalToDependent !== undefined;
}
