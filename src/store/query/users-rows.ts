import { memberText, rowLayoutOf } from '../../model';
import type { ColumnCodec } from '../../sql';
import { keyInRow, keyOfValues, type StoredRow } from '../../tracking';
import { shown } from '../../util/text';
import { isObject } from '../../util/type-guards';
import type { DbValue } from '../../values/db-value';
import { invalidQuery, type QueryError } from '../errors';
import type { RowLoader } from './row-loader';
import type { RowReader } from './row-reader';
import { readValue, unreadable, type RawRow } from './select-list';

/**
 * Reads the rows of a user's own query as exactly as `find` would. A driver may have rounded a number, moved a
 * date or parsed JSON. Where it may have, the value is read from the table again, by the row's key.
 */
export class UsersRows {
  /** What the rows call each of the reader's columns. */
  readonly #names: readonly string[];

  constructor(
    private readonly reader: RowReader,
    private readonly rows: readonly RawRow[],
  ) {
    if (!Array.isArray(rows) || !rows.every(isObject)) {
      throw invalidQuery(
        `track() takes an array of ${reader.type.name} rows, not ${shown(rows)}. Await the query's execute().`,
      );
    }
    this.#names = reader.codecs.map((codec) => nameInRows(codec, this.rows));
  }

  async read(loader: RowLoader): Promise<StoredRow[]> {
    const { reader } = this;
    const keySlots = rowLayoutOf(reader.type).primaryKey.slots;
    const doubtful = this.rows.filter((row) => this.#doubtsIn(row).length > 0);
    const keys = new Map(doubtful.map((row) => [row, this.#keyOf(row)]));
    const again = await loader.selectByPrimaryKeys(reader.type, [...keys.values()]);
    const byKey = new Map(again.map((stored) => [keyInRow(keySlots, stored.values), stored]));
    return this.rows.map((row) => {
      const key = keys.get(row);
      return key
        ? this.#corrected(row, byKey.get(keyOfValues(keySlots, key)))
        : reader.read([row], this.#names)[0]!;
    });
  }

  #valueIn(row: RawRow, codec: ColumnCodec): unknown {
    return row[this.#names[this.reader.codecs.indexOf(codec)]!];
  }

  #doubtsIn(row: RawRow): ColumnCodec[] {
    return this.reader.codecs.filter((codec, position) => {
      const raw = row[this.#names[position]!];
      return raw !== null && codec.mayBeAlteredByDriver(raw);
    });
  }

  #keyOf(row: RawRow): DbValue[] {
    return this.reader.type.primaryKey.map((property) => {
      const codec = this.reader.codecs.find(({ mapping }) => mapping.property === property)!;
      const raw = this.#valueIn(row, codec);
      // A rounded key may be the key of another row.
      const isUsable =
        !codec.mayBeAlteredByDriver(raw) || (typeof raw !== 'number' && codec.read(raw) !== undefined);
      if (!isUsable) throw alteredByDriver(codec, raw);
      return readValue(codec, raw);
    });
  }

  #corrected(row: RawRow, stored: StoredRow | undefined): StoredRow {
    const doubts = this.#doubtsIn(row);
    if (!stored) throw alteredByDriver(doubts[0]!, this.#valueIn(row, doubts[0]!));
    // A token that is newer than the other values would let a save overwrite someone else's edit.
    if (doubts.some(({ mapping }) => mapping.property.isConcurrencyToken)) return stored;
    const values = stored.layout.slots.map(({ index, property }) => {
      const codec = this.reader.codecs.find(({ mapping }) => mapping.property === property)!;
      return doubts.includes(codec) ? stored.values[index]! : readValue(codec, this.#valueIn(row, codec));
    });
    return { layout: stored.layout, values };
  }
}

/** A plugin may have given a column its property's name. */
function nameInRows({ mapping: { name, property } }: ColumnCodec, rows: readonly RawRow[]): string {
  const candidates = property.declaringType.sharesOwnerTable ? [name] : [name, property.name];
  const found = candidates.find((candidate) => rows.every((row) => Object.hasOwn(row, candidate)));
  if (found !== undefined) return found;
  throw invalidQuery(
    `A row given to track() lacks the column ${name}, for ${memberText(property)}. Select every column.`,
  );
}

function alteredByDriver({ mapping }: ColumnCodec, raw: unknown): QueryError {
  return unreadable(
    mapping,
    raw,
    'the driver may have changed it. Select store.columns(), which reads it exactly',
  );
}
