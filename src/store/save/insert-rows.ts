import { memberText, propertiesOf, type ColumnSlot } from '../../model';
import {
  tableNode,
  type ColumnCodec,
  type Executor,
  type InsertNode,
  type QueryResult,
  type RowsArgument,
} from '../../sql';
import type { Write } from '../../tracking';
import { plainValueOf, type DbValue } from '../../values/db-value';
import { readValue, SelectList, type RawRow } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { writtenValue, writtenValues, type Batch } from './batches';
import { insertStatement, type InsertPlan } from './insert-statement';
import { WrongOutcome } from './write-problems';

/** How one `INSERT` treats the values that the database generates. */
interface InsertOptions {
  /** The key that the database numbers. */
  readonly identity?: ColumnSlot;
  /** Its value for each row, if those were drawn beforehand. */
  readonly drawnKeys?: readonly bigint[];
  /** The values to return, as a `SelectList` with no alias reads them. */
  readonly returning?: readonly ColumnSlot[];
}

/** Inserts one batch, and gives each row the primary key that the database generated for it. */
export class RowInserter {
  readonly #given: readonly ColumnSlot[];
  readonly #generated: readonly ColumnSlot[];

  constructor(
    private readonly context: StoreContext,
    private readonly executor: Executor,
    private readonly batch: Batch,
  ) {
    const first = batch.writes[0]!;
    const isGiven = (slot: ColumnSlot): boolean =>
      writtenValue(first, slot) !== undefined &&
      context.codecOf(slot.property).live.computedSql === undefined;
    this.#given = first.slots.filter(isGiven);
    this.#generated = first.slots.filter((slot) => writtenValue(first, slot) === undefined);
  }

  async run(): Promise<void> {
    const { writes } = this.batch;
    const primaryKey = writes[0]!.change.layout.primaryKey.slots;
    const generatedKey = this.#generated.filter((slot) => primaryKey.includes(slot));
    const defaulted = generatedKey.filter((slot) => !isNumberedKey(slot));
    if (defaulted.length > 0 && this.context.dialect.computeDefaults) {
      return this.#insertWithComputed(defaulted);
    }
    const [key, ...otherKeys] = generatedKey;
    if (key && (otherKeys.length > 0 || key.property.generation !== 'increment')) {
      await this.#insertOneByOne();
    } else if (key) {
      await this.#insertAndNumber(key);
    } else {
      this.#refuseSkippedRows(await this.#insert(writes, {}));
    }
    if (this.#given.some(isNumberedKey)) await this.advanceCounters();
  }

  /** The insert of rows whose keys are given, as a part of a larger statement. `rows` is its argument at `position`. */
  asPart(position: number): { statement: InsertNode; rows: unknown[][] } {
    const { writes } = this.batch;
    const rows = writes.map((write) => writtenValues(write, this.#given));
    return { statement: insertStatement(this.#plan({ position, count: writes.length }, {})), rows };
  }

  /** Asks the database for the defaults of these key columns, and then inserts the rows with those values. */
  async #insertWithComputed(slots: readonly ColumnSlot[]): Promise<void> {
    const { context, executor, batch } = this;
    for (const slot of slots) {
      const codec = context.codecOf(slot.property);
      const values = await context.dialect.computeDefaults!(executor, codec, batch.writes.length);
      batch.writes.forEach((write, position) => {
        receive(write, slot, codec, values[position]);
        // The default may have more digits than the column keeps.
        const value = plainValueOf(write.change.row[slot.index] as DbValue)!;
        write.change.row[slot.index] = codec.adjust?.(value) ?? value;
      });
    }
    await new RowInserter(context, executor, batch).run();
  }

  /** `RETURNING` does not say which row is which, so a key that a default makes needs one statement for each row. */
  async #insertOneByOne(): Promise<void> {
    const codecs = this.context.codecsOf(this.#generated);
    const returning = new SelectList(codecs);
    for (const write of this.batch.writes) {
      const rows = await this.#insertReturning([write], this.#generated);
      this.#generated.forEach((slot, position) =>
        receive(write, slot, codecs[position]!, rows[0]?.[returning.names[position]!]),
      );
    }
  }

  async #insertAndNumber(identity: ColumnSlot): Promise<void> {
    const { writes } = this.batch;
    const key = this.context.codecOf(identity.property);
    const returning = new SelectList([key]);
    const keys = await this.context.dialect.insertAndNumber({
      key,
      rows: writes,
      hasKeyTrigger: this.context.liveTableOf(writes[0]!.change.layout.type)?.hasKeyTrigger ?? false,
      executor: this.executor,
      insert: (rows) => this.#insert(rows, { identity }),
      insertWithKeys: (rows, drawnKeys) => this.#insert(rows, { identity, drawnKeys }),
      insertReturningKeys: async (rows) =>
        (await this.#insertReturning(rows, [identity], identity)).map((row) => row[returning.names[0]!]),
    });
    const isComplete = keys.length === writes.length;
    writes.forEach((write, position) =>
      receive(write, identity, key, isComplete ? keys[position] : undefined),
    );
  }

  #insert(writes: readonly Write[], options: InsertOptions): Promise<QueryResult> {
    const { drawnKeys } = options;
    // If keys were drawn, the last slot is the identity, and each row gets its key there.
    const slots = drawnKeys ? [...this.#given, options.identity!] : this.#given;
    const rows = writes.map((write) => writtenValues(write, slots));
    drawnKeys?.forEach((key, position) => (rows[position]![slots.length - 1] = key));
    return this.executor.runCached(
      insertStatement,
      this.#plan({ position: 0, count: writes.length }, options),
      [rows],
    );
  }

  #plan(rows: RowsArgument, { identity, drawnKeys, returning }: InsertOptions): InsertPlan {
    return {
      context: this.context,
      type: this.batch.writes[0]!.change.layout.type,
      rows,
      given: propertiesOf(this.#given),
      identity: identity?.property,
      hasDrawnKeys: drawnKeys !== undefined,
      returning: returning && propertiesOf(returning),
    };
  }

  /** SQLite's `ON CONFLICT IGNORE` drops a row with no error. A trigger may also store a row without counting it. */
  #refuseSkippedRows({ numAffectedRows }: QueryResult): void {
    const { writes } = this.batch;
    const { change } = writes[0]!;
    if (
      !(Number(numAffectedRows) < writes.length) ||
      this.context.liveTableOf(change.layout.type)?.hasTriggers
    ) {
      return;
    }
    throw new WrongOutcome(
      'the database skipped a row with no error. Check the table for an ON CONFLICT IGNORE clause',
      change,
    );
  }

  async #insertReturning(
    writes: readonly Write[],
    returning: readonly ColumnSlot[],
    identity?: ColumnSlot,
  ): Promise<readonly RawRow[]> {
    const { rows, insertId, numAffectedRows } = await this.#insert(writes, { identity, returning });
    const { wasJustInserted } = this.context.dialect;
    const driverDroppedRows =
      rows.length === 0 && insertId !== undefined && Number(numAffectedRows) === writes.length;
    if (!driverDroppedRows || !wasJustInserted) return rows;
    const from = tableNode(this.context.mapping.tableOf(writes[0]!.change.layout.type));
    const where = [wasJustInserted(writes.length)];
    return (
      await this.executor.run({
        kind: 'select',
        columns: new SelectList(this.context.codecsOf(returning)).expressions(),
        from,
        where,
      })
    ).rows;
  }

  /** Call it after the insert. */
  async advanceCounters(): Promise<void> {
    const { advanceCounter } = this.context.dialect;
    if (!advanceCounter) return;
    for (const { index, property } of this.#given.filter(isNumberedKey)) {
      const keys = this.batch.writes.map(({ change }) =>
        BigInt((plainValueOf(change.row[index] as DbValue) ?? 0) as number | bigint),
      );
      const highest = keys.reduce((a, b) => (a > b ? a : b));
      await advanceCounter(this.executor, this.context.mapping.columnOf(property), highest);
    }
  }
}

function isNumberedKey({ property }: ColumnSlot): boolean {
  return property.generation === 'increment';
}

/** Puts a value that the database generated into its row. */
function receive(
  { change }: Write,
  { index, property }: ColumnSlot,
  codec: ColumnCodec,
  value: unknown,
): void {
  if (value === undefined || (value === null && property.isKey)) {
    const problem = `the database generated no value for ${memberText(property)}. Give the key a value, or make its column generate one`;
    throw new WrongOutcome(problem, change, [property.name]);
  }
  change.row[index] = readValue(codec, value);
}
