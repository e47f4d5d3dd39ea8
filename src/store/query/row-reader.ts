import {
  rowLayoutOf,
  storedPropertyOf,
  withDerivedTypes,
  type EntityType,
  type Property,
  type RowLayout,
} from '../../model';
import type { ColumnCodec } from '../../sql';
import { keyInRow, type StoredRow } from '../../tracking';
import { getOrAdd } from '../../util/collections';
import { listed, qualified, shown } from '../../util/text';
import { plainValueOf, type DbValue } from '../../values/db-value';
import { QueryError } from '../errors';
import { readValue, SelectList, unreadable, type RawRow } from './select-list';

/** One class that a row may belong to. */
interface RowClass {
  readonly layout: RowLayout;
  /** For each slot, the position of the selected column that fills it. */
  readonly positions: readonly number[];
}

/** Says which columns to select for a type and its subclasses, and reads the rows that come back. */
export class RowReader {
  readonly codecs: readonly ColumnCodec[];
  /** By discriminator value. A type with no hierarchy has one class, under `undefined`. */
  readonly classes: ReadonlyMap<unknown, RowClass>;
  readonly #discriminatorPosition: number | undefined;
  readonly #positions: ReadonlyMap<Property, number>;
  readonly #selectLists = new Map<string, SelectList>();

  constructor(
    readonly type: EntityType,
    codecOf: (property: Property) => ColumnCodec,
  ) {
    const layouts = withDerivedTypes(type).map(rowLayoutOf);
    const properties = [...new Set(layouts.flatMap(({ slots }) => slots.map(({ property }) => property)))];
    const classOf = (layout: RowLayout): RowClass => ({
      layout,
      positions: layout.slots.map(({ property }) => properties.indexOf(property)),
    });
    const concrete = layouts.filter((layout) => !layout.type.isAbstract);
    this.codecs = properties.map(codecOf);
    this.#positions = new Map(properties.map((property, position) => [property, position]));
    this.classes = new Map(concrete.map((layout) => [layout.type.discriminatorValue, classOf(layout)]));
    this.#discriminatorPosition = type.discriminator && properties.indexOf(type.discriminator);
  }

  selectList(alias: string): SelectList {
    return getOrAdd(this.#selectLists, alias, () => new SelectList(this.codecs, alias));
  }

  /** Where the column that stores a property is in `codecs`. */
  positionOf(property: Property): number {
    return this.#positions.get(property) ?? this.#positions.get(storedPropertyOf(property))!;
  }

  /** `names` say what the rows call each of the columns, in the order of `codecs`. */
  read(rows: readonly RawRow[], names: readonly string[]): StoredRow[] {
    return rows.map((raw) => this.#readRow(raw, names));
  }

  #readRow(raw: RawRow, names: readonly string[]): StoredRow {
    const { layout, positions } = this.classOf(raw, names);
    const values = layout.newRow<DbValue>();
    for (let index = 0; index < values.length; index++) {
      const position = positions[index]!;
      const value = (values[index] = readValue(this.codecs[position]!, raw[names[position]!]));
      if (value === null && layout.primaryKey.slots.includes(layout.slots[index]!)) {
        throw unreadable(this.codecs[position]!.mapping, null, 'a key cannot be null');
      }
    }
    return { layout, values };
  }

  /** Two rows with one key would become one object, and the second row's values would be lost. */
  refuseDuplicates(rows: StoredRow[]): StoredRow[] {
    if (rows.length < 2 || hasRisingKeys(rows)) return rows;
    const keys = new Set<unknown>();
    for (const { layout, values } of rows) keys.add(keyInRow(layout.primaryKey.slots, values));
    if (keys.size < rows.length) throw keyIsNotUnique(this);
    return rows;
  }

  classOf(raw: RawRow, names: readonly string[]): RowClass {
    const position = this.#discriminatorPosition;
    if (position === undefined) return this.classes.get(undefined)!;
    const codec = this.codecs[position]!;
    const value = readValue(codec, raw[names[position]!]);
    return this.classes.get(plainValueOf(value)) ?? this.#refuseDiscriminator(codec, value);
  }

  #refuseDiscriminator(codec: ColumnCodec, value: DbValue): never {
    const other = withDerivedTypes(this.type.rootType).find(
      ({ isAbstract, discriminatorValue }) => !isAbstract && discriminatorValue === plainValueOf(value),
    );
    if (other) {
      const problem = `that stands for ${other.name}, and not for ${this.type.name}. Leave that row out, or ask for ${this.type.rootType.name}`;
      throw unreadable(codec.mapping, value, problem);
    }
    const known = listed([...this.classes.keys()].map(shown), 'or');
    const problem = `the model knows only ${known} for a ${this.type.name}. Add the class of that row to the model`;
    throw unreadable(codec.mapping, value, problem);
  }
}

/** Most rows come in the order of a numeric key, which shows that they are distinct without a Set. */
function hasRisingKeys(rows: readonly StoredRow[]): boolean {
  let previous = -Infinity;
  return rows.every(({ layout, values }) => {
    const key = values[layout.primaryKey.slots[0]!.index];
    if (typeof key !== 'number' || key <= previous) return false;
    previous = key;
    return true;
  });
}

export function keyIsNotUnique({ type, codecs }: RowReader): QueryError {
  const key = qualified(type, type.primaryKey);
  const message = `Several rows of the table ${codecs[0]!.mapping.table.name} have the same value for the key ${key}, so they cannot be told apart. Choose a key that is unique, or remove the duplicates.`;
  return new QueryError('unreadable-value', message);
}
