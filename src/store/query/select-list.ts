import { memberText } from '../../model';
import type { MappedColumn } from '../../relational';
import { columnOf, named, type ColumnCodec, type Expression } from '../../sql';
import { shown } from '../../util/text';
import { expectedOf, type DbValue } from '../../values/db-value';
import { identifiesRows } from '../../values/exact-values';
import { QueryError } from '../errors';

/** A row as the driver returns it. */
export type RawRow = Readonly<Record<string, unknown>>;

/** Some columns of one table in a `SELECT` or a `RETURNING`, and the way to read them from each result row. */
export class SelectList {
  /** The result's columns are named by position, so no name is too long for the database, and none is `__proto__`. */
  readonly names: readonly string[];

  constructor(
    private readonly codecs: readonly ColumnCodec[],
    private readonly alias?: string,
  ) {
    this.names = codecs.map((_, position) => `${alias ?? 'c'}_${position}`);
  }

  expressions(): Expression[] {
    return this.codecs.map((codec, position) =>
      named(codec.select(columnOf(codec, this.alias)), this.names[position]!),
    );
  }

  read(row: RawRow): DbValue[] {
    return this.codecs.map((codec, position) => readValue(codec, row[this.names[position]!]));
  }
}

export function readValue(codec: ColumnCodec, raw: unknown): DbValue {
  const { mapping } = codec;
  // A shortcut for most values of most rows.
  const isReady =
    mapping.storedType === 'string'
      ? typeof raw === 'string'
      : mapping.storedType === 'int' && Number.isSafeInteger(raw);
  if (isReady || raw === null) return raw as DbValue;
  const value = usualInstantOf(mapping, raw) ?? codec.read(raw);
  if (value !== undefined) return value;
  throw unreadable(
    mapping,
    raw,
    `it must be ${expectedOf(mapping.property)}. Correct the row, or the property's type`,
  );
}

const USUAL_INSTANT = /^[1-9]\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

/** A shortcut for an instant in the form that `toISOString` gives. A key or a token must keep its stored form too. */
function usualInstantOf({ storedType: type, property }: MappedColumn, raw: unknown): number | undefined {
  if (
    type !== 'datetime' ||
    typeof raw !== 'string' ||
    identifiesRows(property) ||
    !USUAL_INSTANT.test(raw)
  ) {
    return undefined;
  }
  const date = new Date(raw);
  // JavaScript would take the 30th of February for a day in March.
  return date.getUTCDate() === Number(raw.slice(8, 10)) ? date.getTime() : undefined;
}

export function unreadable(
  { table, name, property }: MappedColumn,
  value: unknown,
  problem: string,
): QueryError {
  const message = `The column ${table.name}.${name} holds ${shown(value)}, which cannot be read as ${memberText(property)}: ${problem}.`;
  return new QueryError('unreadable-value', message);
}
