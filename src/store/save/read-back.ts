import { memberText, pathOfSlot, type ColumnSlot } from '../../model';
import type { ColumnCodec, Executor, WriteRisk } from '../../sql';
import type { RowChange, Write } from '../../tracking';
import { groupBy } from '../../util/collections';
import { qualified } from '../../util/text';
import { isExact, keyOfDbValue, sameDbValue, type DbValue } from '../../values/db-value';
import { readValue } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { setStoredValue } from './adjust-values';
import { intoBatches } from './batches';
import { RowMatch } from './row-match';
import { WrongOutcome } from './write-problems';
import { writeRulesOf, type WriteRules } from './write-rules';

/** Reads written rows again, to learn what the database set and to make sure that it damaged nothing. */
export class ReadBack {
  /** The slots to read for each row. */
  readonly #wanted = new Map<RowChange, Set<ColumnSlot>>();

  constructor(
    private readonly context: StoreContext,
    private readonly executor: Executor,
  ) {}

  get isNeeded(): boolean {
    return this.#wanted.size > 0;
  }

  /** Notes what to read of a row that has just been written. For most rows that is nothing. */
  add(rules: WriteRules, change: RowChange): void {
    const { generatedSlots, row } = change;
    for (let at = 0; at < generatedSlots.length; at++) {
      if (row[generatedSlots[at]!.index] === undefined) this.#want(change, generatedSlots[at]!);
    }
    if (rules.mayChangeValues) this.#addChangeable(rules, change);
  }

  #addChangeable(rules: WriteRules, change: RowChange): void {
    for (const slot of rules.setByDatabase) this.#want(change, slot);
    for (const slot of rules.risky) {
      if (riskOf(rules.codecs[slot.index]!, change, slot)) this.#want(change, slot);
    }
    if (!rules.hasTriggers) return;
    for (const slot of change.layout.slots) {
      if (mayTakeTriggersValue(change, slot)) this.#want(change, slot);
    }
  }

  /** Reads all that has been noted. It is left to the end of a save if it can be, since later triggers may change the rows. */
  async run(): Promise<void> {
    const writes = [...this.#wanted.keys()].map(keyOnlyWrite);
    for (const ofLayout of groupBy(writes, ({ change }) => change.layout).values()) {
      for (const batch of intoBatches(this.context, ofLayout)) {
        const slots = [...new Set(batch.writes.flatMap(({ change }) => [...this.#wanted.get(change)!]))];
        const rows = await new RowMatch(this.context, batch.writes).select(this.executor, slots);
        batch.writes.forEach(({ change }, position) => this.#take(change, slots, rows[position]));
      }
    }
    this.#wanted.clear();
  }

  #want(change: RowChange, slot: ColumnSlot): void {
    const slots = this.#wanted.get(change);
    if (slots) slots.add(slot);
    else this.#wanted.set(change, new Set([slot]));
  }

  #take(change: RowChange, slots: readonly ColumnSlot[], row: readonly unknown[] | undefined): void {
    // An updated row may be gone because a later delete cascaded to it.
    if (!row && change.kind === 'insert') throw missingRow(change);
    const { codecs } = writeRulesOf(this.context, change.layout);
    row?.forEach((raw, position) => {
      const slot = slots[position]!;
      if (this.#wanted.get(change)!.has(slot)) takeValue(codecs[slot.index]!, change, slot, raw);
    });
  }
}

/** A write that finds its row by the key alone, and sets nothing. */
function keyOnlyWrite(change: RowChange): Write {
  return { kind: 'update', change, slots: [], nullSlots: [], isFirst: false };
}

function riskOf({ riskOfWriting }: ColumnCodec, change: RowChange, slot: ColumnSlot): WriteRisk | undefined {
  const value = change.row[slot.index] as DbValue | undefined;
  if (value === undefined || isExact(value)) return undefined;
  const risk = riskOfWriting?.(value);
  return risk && change.slots.includes(slot) ? risk : undefined;
}

/** Another writer may have changed the rest of the row, which must not move the entity or give it an owned object. */
function mayTakeTriggersValue({ kind, row }: RowChange, { index, property, rowObject }: ColumnSlot): boolean {
  const isInAbsentObject = rowObject.owner !== undefined && row[index] === null;
  return row[index] !== undefined && !isInAbsentObject && (kind === 'insert' || !property.isForeignKey);
}

function takeValue(codec: ColumnCodec, change: RowChange, slot: ColumnSlot, raw: unknown): void {
  const written = change.row[slot.index] as DbValue | undefined;
  const stored = readValue(codec, raw);
  const { storedType: type } = codec.mapping;
  if (written !== undefined && keyOfDbValue(type, written) === keyOfDbValue(type, stored)) {
    // The object keeps its value. Only the database's own form is new.
    if (isExact(stored) && sameDbValue(stored.plain, written)) change.row[slot.index] = stored;
    return;
  }
  if (riskOf(codec, change, slot) === 'damaged') throw damagedValue(codec, change, slot);
  setStoredValue(change, slot, stored);
}

function damagedValue({ mapping, live }: ColumnCodec, change: RowChange, slot: ColumnSlot): WrongOutcome {
  const isNull = change.row[slot.index] === null;
  const column = `the column ${mapping.table.name}.${mapping.name}`;
  const problem = isNull
    ? `${column} does not allow null. Give ${memberText(slot.property)} a value`
    : `${column}, of type ${live.storeType}, would not keep the value of ${memberText(slot.property)} exactly. Give a value that fits, or change the column's type`;
  return new WrongOutcome(problem, change, [pathOfSlot(slot)], isNull ? 'not-null' : 'other');
}

function missingRow(change: RowChange): WrongOutcome {
  const { type, primaryKey } = change.layout;
  const problem = `the table has no row with that ${qualified(type, type.primaryKey)} after the insert. Either the key does not fit its column, or a trigger changed or dropped the row. If a trigger chooses the key, leave the key undefined`;
  return new WrongOutcome(problem, change, primaryKey.slots.map(pathOfSlot));
}
