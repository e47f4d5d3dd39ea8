import { isInRange, type DatabaseColumn } from '../../../relational';
import {
  bound,
  comparisonsOf,
  microsecondComparisons,
  raw,
  spellsTrue,
  sql,
  timeInMicroseconds,
  unchanged,
  type Comparison,
  type Expression,
  type ValueCodec,
  type ValueMapping,
} from '../../../sql';
import type { ScalarType } from '../../../values/scalar-type';
import { DAY } from '../../../values/stored-values';
import { isText, isTimestamp, postgresTypeOf, type PostgresType } from '../schema/types';
import { arrayCodecOf } from './arrays';
import { readingOf } from './reading';
import {
  adjustmentOf,
  castBinding,
  riskOfWritingTo,
  writeBindingOf,
  type CastBinding,
  type NarrowerType,
} from './writing';

export function postgresCodecOf<Mapping extends ValueMapping>(
  mapping: Mapping,
  live: DatabaseColumn = mapping,
): ValueCodec<Mapping> {
  const { storedType: type } = mapping;
  const column = postgresTypeOf(live);
  if (mapping.property.isArray && column.family === 'array') return arrayCodecOf(mapping, live);
  const write = writeBindingOf(type, column);
  const hasOwnEquality = column.family === 'padded' || column.family === 'citext';
  const ignoresCase = column.family === 'citext' || live.hasLooseCollation === true;
  const token: Comparison = { encode: unchanged, normalize: (text) => sql`${text}::text COLLATE "C"` };
  const usual = comparisonsFor(type, column, write);
  const comparisons = type === 'string' ? { ...usual, filter: matchingNoNul(usual.filter) } : usual;
  return {
    mapping,
    live,
    ...readingOf(mapping, column),
    write,
    adjust: adjustmentOf(type, column),
    riskOfWriting: riskOfWritingTo(type, column),
    comparisons: type === 'string' && ignoresCase ? { ...comparisons, token } : comparisons,
    comparesTextLoosely: type === 'string' && (hasOwnEquality || ignoresCase),
    castForeignKey: hasOwnEquality ? castColumn(column.castName) : undefined,
  };
}

/** PostgreSQL's text cannot hold NUL, so such a value is sent as null, which matches nothing. */
function matchingNoNul(filter: Comparison): Comparison {
  const encode: Comparison['encode'] = (value) =>
    typeof value === 'string' && value.includes('\0') ? null : filter.encode(value);
  return { ...filter, encode };
}

function castColumn(typeName: string): (column: Expression) => Expression {
  return (column) => sql`${column}::${raw(typeName)}`;
}

function comparisonsFor(
  type: ScalarType,
  column: PostgresType,
  write: CastBinding,
): ValueCodec['comparisons'] {
  /** Converts both sides to one type. The database's own form of a value is still compared as it is. */
  const bothAs = (typeName: string): ValueCodec['comparisons'] =>
    comparisonsOf(
      { ...castBinding(write.encode, typeName), normalize: castColumn(typeName) },
      { exact: write },
    );
  /** Converts only the value, to a type that is wider than the column's. An index still serves the comparison. */
  const valueAs = (typeName: string): ValueCodec['comparisons'] => {
    const binding: CastBinding = {
      ...castBinding(write.encode, typeName),
      narrower: narrowerTypeOf(column, typeName),
    };
    return comparisonsOf(binding);
  };

  switch (type) {
    case 'int':
    case 'bigint':
    case 'float':
    case 'decimal':
      if (isText(column)) return { ...bothAs('numeric'), key: write };
      if (column.family !== 'integer') return comparisonsOf(write);
      return valueAs(type === 'int' || type === 'bigint' ? 'bigint' : 'numeric');
    case 'boolean':
      if (column.family === 'boolean') return comparisonsOf(write);
      return comparisonsOf(
        { encode: unchanged, usesPlainValue: true, normalize: (value) => spellsTrue(sql`${value}::text`) },
        { exact: write },
      );
    case 'datetime':
      if (isText(column)) return bothAs('timestamptz');
      if (!isTimestamp(column)) return column.family === 'date' ? valueAs('timestamp') : comparisonsOf(write);
      return comparisonsOf(
        write,
        column.fractionDigits! > 3 ? microsecondComparisons(write, toMillisecond) : {},
      );
    case 'date':
      return isTimestamp(column) ? bothAs('date') : comparisonsOf(write);
    case 'time': {
      const comparisons = column.family === 'time' ? comparisonsOf(write) : bothAs('time');
      return { ...comparisons, filter: { ...comparisons.filter, encode: timeInMicroseconds } };
    }
    case 'string':
      if (column.family === 'enum') return enumComparisons(column.castName, write);
      return ['json', 'array', 'incomparable'].includes(column.family)
        ? comparisonsOf(bothAs('text').filter)
        : comparisonsOf(write);
    case 'binary':
      return column.family === 'other' ? comparisonsOf(bothAs('bytea').filter) : comparisonsOf(write);
    case 'json':
      // The type json has no = operator.
      return column.family === 'jsonb' ? comparisonsOf(write) : comparisonsOf(bothAs('jsonb').filter);
    default:
      return comparisonsOf(write);
  }
}

/**
 * The column's own type, if that is narrower than `widerType`. It is `undefined` for an integer column that is compared
 * with `numeric` values, because the server converts that column itself.
 */
function narrowerTypeOf(column: PostgresType, widerType: string): NarrowerType | undefined {
  const { canonical: name, range } = column;
  if (name === 'date') return { name, holds: (instant) => (instant as number) % DAY === 0 };
  if (widerType !== 'bigint' || name === 'bigint') return undefined;
  return { name, holds: (value) => isInRange(value as number, range!) };
}

/** A filter matches nothing for text that is not one of the labels, where the server would fail the query. */
function enumComparisons(typeName: string, write: CastBinding): ValueCodec['comparisons'] {
  // A domain over an enum has no operators until it is cast.
  const toEnum = castColumn(typeName);
  const asEnum: Comparison = { ...write, normalize: toEnum };
  // With the cast through text, the planner works out the test before it tries to convert the value.
  const labels = sql`enum_range(${toEnum(sql`NULL`)})::text::text[]`;
  const filter: Comparison = {
    ...castBinding(write.encode, 'text'),
    normalize: castColumn('text'),
    matches(column, position) {
      const text = sql`${bound(write, position)}::text`;
      return sql`${toEnum(column)} = CASE WHEN ${text} = ANY(${labels}) THEN ${toEnum(text)} END`;
    },
  };
  return comparisonsOf(asEnum, { filter });
}

function toMillisecond(column: Expression): Expression {
  return sql`date_trunc('milliseconds', ${column})`;
}
