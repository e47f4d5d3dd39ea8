import { raw, sql, type Binding, type ColumnCodec, type WriteRisk } from '../../../sql';
import type { PlainValue } from '../../../values/db-value';
import { fitsPrecision } from '../../../values/decimal';
import type { ScalarType } from '../../../values/scalar-type';
import { DAY } from '../../../values/stored-values';
import { fractionDigitsOfTime, shortestTime } from '../../../values/time-of-day';
import { isText, isTimestamp, type PostgresFamily, type PostgresType } from '../schema/types';
import { toParameter } from '../schema/values';

/** A binding whose parameter the server reads as that type. */
export interface CastBinding extends Binding {
  readonly castTo?: string;
  /** The column's own type, if that holds fewer values than `castTo`. */
  readonly narrower?: NarrowerType;
}

export interface NarrowerType {
  readonly name: string;
  holds(value: PlainValue): boolean;
}

/** The parameter is declared as text, so that no driver converts it on the way. */
export function castBinding(encode: Binding['encode'], castTo: string): CastBinding {
  return {
    encode: (value) => String(encode(value)),
    castTo,
    wrap: (value) => sql`${value}::text::${raw(castTo)}`,
  };
}

/** postgres.js and PGlite convert a parameter of these types themselves, and would spoil relata's text. */
const CONVERTED_BY_DRIVERS = new Set<PostgresFamily>([
  'json',
  'jsonb',
  'bytea',
  'timestamptz',
  'timestamp',
  'date',
  'time',
  'array',
]);

export function writeBindingOf(type: ScalarType, column: PostgresType): CastBinding {
  const encode = (value: PlainValue): unknown => toParameter(type, value);
  if (CONVERTED_BY_DRIVERS.has(column.family)) return castBinding(encode, column.castName);
  if (type === 'binary' && column.family === 'other') return castBinding(encode, 'bytea');
  if (column.family === 'boolean') return type === 'boolean' ? { encode } : castBinding(encode, 'boolean');
  if (type === 'boolean' && (column.family === 'integer' || column.family === 'numeric')) {
    return { encode: Number };
  }
  return { encode: isText(column) ? (value) => String(encode(value)) : encode };
}

export function adjustmentOf(type: ScalarType, column: PostgresType): ColumnCodec['adjust'] {
  const { family, length = 0, fractionDigits = 0 } = column;
  if (type === 'string' && family === 'padded') {
    return (text) => (text as string) + ' '.repeat(Math.max(0, length - [...(text as string)].length));
  }
  if (type === 'time' && family === 'time') return (time) => shortestTime(time as string);
  if (type !== 'datetime' || !isTimestamp(column) || fractionDigits >= 3) return undefined;
  const step = 10 ** (3 - fractionDigits);
  return (milliseconds) => Math.round((milliseconds as number) / step) * step;
}

/** The columns that hold every value of a type as it is, or else refuse it. */
const EXACT_FAMILIES: Readonly<Partial<Record<ScalarType, readonly PostgresFamily[]>>> = {
  string: ['citext', 'enum'],
  int: ['integer', 'double'],
  bigint: ['integer'],
  float: ['double', 'integer'],
  decimal: ['integer'],
  boolean: ['boolean', 'integer'],
  datetime: ['timestamptz', 'timestamp'],
  date: ['date', 'timestamptz', 'timestamp'],
  uuid: ['uuid'],
  binary: ['bytea'],
  json: ['json', 'jsonb'],
};

export function riskOfWritingTo(type: ScalarType, column: PostgresType): ColumnCodec['riskOfWriting'] {
  const { family, length, precision, scale } = column;
  if (EXACT_FAMILIES[type]?.includes(family)) return undefined;
  const unless =
    (isSafe: (value: NonNullable<PlainValue>) => boolean, risk: WriteRisk): ColumnCodec['riskOfWriting'] =>
    (value) =>
      value === null || isSafe(value) ? undefined : risk;
  // PostgreSQL refuses text that is too long, unless the rest is spaces. Those it drops.
  if (isText(column)) {
    return length === undefined
      ? undefined
      : unless(
          (value) => typeof value !== 'string' || value.length <= length || !value.endsWith(' '),
          'damaged',
        );
  }
  if (family === 'numeric' && type !== 'string' && type !== 'boolean') {
    if (precision === undefined) return undefined;
    return unless(
      (value) => fitsPrecision(String(value), precision, scale!),
      type === 'float' ? 'normalized' : 'damaged',
    );
  }
  if (family === 'time' && type === 'time') {
    return unless((value) => fractionDigitsOfTime(value as string) <= column.fractionDigits!, 'damaged');
  }
  if (family === 'date' && type === 'datetime') {
    return unless((value) => (value as number) % DAY === 0, 'damaged');
  }
  // A float is never exact, and a type such as inet or interval has a standard spelling for each value.
  const isNumberColumn = family === 'integer' || family === 'real' || family === 'double';
  const isHarmless = type === 'float' || (type === 'string' && !isNumberColumn && column.castName !== 'name');
  return unless(() => false, isHarmless ? 'normalized' : 'damaged');
}
