import type { ColumnSlot } from '../../model/row-layout';
import { takesNewKey, type RowChange } from '../plan/plan-changes';
import type { Write } from './write';

/** A write in the graph of what must precede what. */
export interface Step extends Write {
  /** Its entity's place in the order of tracking, which generated keys follow as far as they can. */
  readonly position: number;
  /** The writes that must wait for this one. */
  readonly followers: Step[];
  waitingFor: number;
  /** The length of the longest chain of writes that must come before it. */
  depth: number;
}

const NONE: readonly ColumnSlot[] = [];

/**
 * The writes of one change. If it is split, its nullable foreign keys and unique values are cleared first and
 * filled in last, which frees the main write from waiting on their account.
 */
export class RowWrites {
  readonly all: Step[] = [];
  readonly main: Step;
  readonly #loose: readonly ColumnSlot[];

  constructor(
    readonly change: RowChange,
    private readonly position: number,
    isSplit: boolean,
  ) {
    const { kind, entry, row, slots } = change;
    const loose = (this.#loose = isSplit ? looseSlotsOf(change) : NONE);
    if (loose.length === 0) {
      this.main = this.#append(kind, slots, NONE);
      return;
    }
    const cleared = kind === 'insert' ? NONE : loose.filter(({ index }) => entry.original![index] !== null);
    const filled = kind === 'delete' ? NONE : loose.filter(({ index }) => row[index] !== null);
    const rest = kind === 'insert' ? slots : slots.filter((slot) => !loose.includes(slot));
    if (cleared.length > 0) this.#append('update', cleared, cleared);
    if (kind !== 'update' || rest.length > 0) this.#append(kind, rest, kind === 'insert' ? loose : NONE);
    const main = this.all.at(-1);
    if (filled.length > 0) this.#append('update', filled, NONE);
    this.main = main ?? this.all[0]!;
  }

  /** The write after which the row no longer holds its old values in those slots. */
  releasing(slots: readonly ColumnSlot[]): Step {
    return this.#hasLoose(slots) ? this.all[0]! : this.main;
  }

  /** The write that gives those slots their new values. */
  acquiring(slots: readonly ColumnSlot[]): Step {
    return this.#hasLoose(slots) ? this.all.at(-1)! : this.main;
  }

  #hasLoose(slots: readonly ColumnSlot[]): boolean {
    return this.#loose.length > 0 && slots.some((slot) => this.#loose.includes(slot));
  }

  #append(kind: Write['kind'], slots: readonly ColumnSlot[], nullSlots: readonly ColumnSlot[]): Step {
    const previous = this.all.at(-1);
    const { change, position } = this;
    const write = {
      kind,
      change,
      slots,
      nullSlots,
      isFirst: !previous,
      position,
      followers: [],
      waitingFor: 0,
      depth: 0,
    };
    if (previous) mustPrecede(previous, write);
    this.all.push(write);
    return write;
  }
}

export function mustPrecede(first: Step, second: Step): void {
  first.followers.push(second);
  second.waitingFor++;
}

function looseSlotsOf({ kind, entry: { layout }, slots, row, newPrincipals }: RowChange): ColumnSlot[] {
  return (kind === 'delete' ? layout.slots : slots).filter((slot) => {
    const { isNullable, isForeignKey } = slot.property;
    const isLeftToDefault =
      kind === 'insert' && row[slot.index] === undefined && !takesNewKey(slot, newPrincipals);
    const isConstrained = isForeignKey || layout.uniques.some((unique) => unique.slots.includes(slot));
    return isNullable && isConstrained && !isLeftToDefault;
  });
}
