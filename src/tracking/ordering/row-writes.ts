import type { ColumnSlot } from '../../model';
import { refersToNewPrincipal, type RowChange } from '../plan/change-set';
import type { Write } from './write';

/** A write as a node of the dependency graph, which says which writes must run before which. */
export interface WriteNode extends Write {
  /** The row's position in the change set. Batches keep this order, so generated keys follow it where possible. */
  readonly position: number;
  /** The writes that must wait for this one. */
  readonly successors: WriteNode[];
  /** How many of the writes that must run before this one are not in a batch yet. */
  waitingFor: number;
  /** The length of the longest chain of writes that must come before it. */
  depth: number;
  cycle?: number;
}

const NONE: readonly ColumnSlot[] = [];

/**
 * The writes of one change. A change can be split to break a cycle. Its nullable foreign keys and unique values are
 * then deferred: one update sets them to null first, and another gives them their new values last. The main write in
 * between no longer has to wait for other rows because of those columns.
 */
export class RowWrites {
  readonly all: WriteNode[] = [];
  readonly main: WriteNode;
  readonly #deferredSlots: readonly ColumnSlot[];

  constructor(
    readonly change: RowChange,
    private readonly position: number,
    isSplit: boolean,
  ) {
    const { kind, original, row, slots } = change;
    const deferred = (this.#deferredSlots = isSplit && !change.pairSlots ? deferrableSlotsOf(change) : NONE);
    if (deferred.length === 0) {
      this.main = this.#append(kind, slots, NONE);
      return;
    }
    const cleared = kind === 'insert' ? NONE : deferred.filter(({ index }) => original![index] !== null);
    const filled = kind === 'delete' ? NONE : deferred.filter(({ index }) => row[index] !== null);
    const rest = kind === 'insert' ? slots : slots.filter((slot) => !deferred.includes(slot));
    if (cleared.length > 0) this.#append('update', cleared, cleared);
    if (kind !== 'update' || rest.length > 0) this.#append(kind, rest, kind === 'insert' ? deferred : NONE);
    const main = this.all.at(-1);
    if (filled.length > 0) this.#append('update', filled, NONE);
    this.main = main ?? this.all[0]!;
  }

  /** The write after which the row no longer holds its old values in those slots. */
  writeThatClears(slots: readonly ColumnSlot[]): WriteNode {
    return this.#isDeferred(slots) ? this.all[0]! : this.main;
  }

  /** The write that gives those slots their new values. */
  writeThatSets(slots: readonly ColumnSlot[]): WriteNode {
    return this.#isDeferred(slots) ? this.all.at(-1)! : this.main;
  }

  #isDeferred(slots: readonly ColumnSlot[]): boolean {
    return this.#deferredSlots.length > 0 && slots.some((slot) => this.#deferredSlots.includes(slot));
  }

  #append(kind: Write['kind'], slots: readonly ColumnSlot[], nullSlots: readonly ColumnSlot[]): WriteNode {
    const previous = this.all.at(-1);
    const { change, position } = this;
    const write = {
      kind,
      change,
      slots,
      nullSlots,
      isFirst: !previous,
      position,
      successors: [],
      waitingFor: 0,
      depth: 0,
    };
    if (previous) mustPrecede(previous, write);
    this.all.push(write);
    return write;
  }
}

export function mustPrecede(first: WriteNode, second: WriteNode): void {
  first.successors.push(second);
  second.waitingFor++;
}

function deferrableSlotsOf({ kind, layout, slots, row, newPrincipals }: RowChange): ColumnSlot[] {
  return (kind === 'delete' ? layout.slots : slots).filter((slot) => {
    const { isNullable, isForeignKey } = slot.property;
    const isLeftToDefault =
      kind === 'insert' && row[slot.index] === undefined && !refersToNewPrincipal(slot, newPrincipals);
    const isConstrained = isForeignKey || layout.uniques.some((unique) => unique.slots.includes(slot));
    return isNullable && isConstrained && !isLeftToDefault;
  });
}
