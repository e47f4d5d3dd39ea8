import type { DatabaseColumn } from '../../../relational';
import {
  bound,
  comparisonsOf,
  sql,
  unchanged,
  type Comparison,
  type Expression,
  type ValueCodec,
  type ValueMapping,
  type WriteRisk,
} from '../../../sql';
import { scalarsOf, type PlainValue } from '../../../values/db-value';
import { readerOf } from '../../../values/exact-values';
import { splitJsonArray, unquoteJson } from '../../../values/json-items';
import type { ScalarType } from '../../../values/scalar-type';
import { isText, isTimestamp, itemTypeOf, type PostgresType } from '../schema/types';
import { toArrayParameter } from '../schema/values';
import { adjustmentOf, castBinding, riskOfWritingTo, type CastBinding } from './writing';

/** A native array is selected as JSON text and sent as the text of an array, so that no driver parses or prints it. */
export function arrayCodecOf<Mapping extends ValueMapping>(
  mapping: Mapping,
  live: DatabaseColumn,
): ValueCodec<Mapping> {
  const { property } = mapping;
  const item = itemTypeOf(live);
  const write = arrayBinding(property.type, item.castName);
  const comparisons = comparisonsFor(property.type, item, write);
  return {
    mapping,
    live,
    select: (array) => selectArray(property.type, item, array),
    read: readerOf(property, unchanged, () => undefined),
    mayBeAlteredByDriver: (raw) => typeof raw !== 'string' || !raw.startsWith('['),
    write,
    riskOfWriting: riskOfWritingItems(mapping, item),
    comparisons: { ...comparisons, filter: oneByOne(comparisons.filter) },
    comparesTextLoosely: false,
  };
}

function arrayBinding(type: ScalarType, itemTypeName: string): CastBinding {
  const encode = (json: PlainValue): string =>
    toArrayParameter(splitJsonArray(json as string)!.map((item) => itemParameter(type, item)));
  return { ...castBinding(encode, `${itemTypeName}[]`), encodeStored: encode };
}

function itemParameter(type: ScalarType, json: string): string | null {
  if (json === 'null') return null;
  if (type === 'json') return json;
  return type === 'binary' ? `\\x${unquoteJson(json)}` : unquoteJson(json);
}

/** An array with several dimensions, or one that does not start at 1, is left as text, and is then refused. */
function selectArray(type: ScalarType, item: PostgresType, array: Expression): Expression {
  const isIrregular = sql`array_ndims(${array}) > 1 OR array_lower(${array}, 1) <> 1`;
  return sql`CASE WHEN ${isIrregular} THEN ${array}::text ELSE to_json(${readableItems(type, item, array)})::text END`;
}

/** Brings the items to a form that does not depend on the connection's settings. */
function readableItems(type: ScalarType, item: PostgresType, array: Expression): Expression {
  if (type === 'string') return itemsAsText(array);
  if (type === 'json' && isText(item)) return sql`${array}::json[]`;
  if (item.family === 'bytea') return mapItems(array, (bytes) => sql`encode(${bytes}, 'hex')`);
  if (item.family !== 'timestamptz') return array;
  return mapItems(array, (instant) => sql`(to_json(${instant} AT TIME ZONE 'UTC') #>> '{}') || 'Z'`);
}

/** Each item as the server prints it, which a direct cast to `text[]` does not always give. */
function itemsAsText(array: Expression): Expression {
  return sql`${array}::text::text[]`;
}

function mapItems(array: Expression, convert: (item: Expression) => Expression): Expression {
  const items = sql`SELECT ${convert(sql`items.item`)} FROM (SELECT unnest(${array}) AS item) AS items`;
  return sql`CASE WHEN ${array} IS NOT NULL THEN ARRAY(${items}) END`;
}

function riskOfWritingItems({ property }: ValueMapping, item: PostgresType): ValueCodec['riskOfWriting'] {
  const riskOfItem = riskOfWritingTo(property.type, item);
  const adjust = adjustmentOf(property.type, item);
  if (!riskOfItem && !adjust) return undefined;
  return (array): WriteRisk | undefined => {
    const items = array === null ? [] : scalarsOf(property, array);
    const risks = new Set(items.map((each) => riskOfItem?.(each)));
    if (risks.has('damaged')) return 'damaged';
    const isRespelt = risks.has('normalized') || items.some((each) => adjust && adjust(each) !== each);
    return isRespelt ? 'normalized' : undefined;
  };
}

function comparisonsFor(type: ScalarType, item: PostgresType, write: CastBinding): ValueCodec['comparisons'] {
  const bothAs = (itemTypeName: string, normalize: Comparison['normalize']): ValueCodec['comparisons'] =>
    comparisonsOf({ ...arrayBinding(type, itemTypeName), normalize });
  // The type json has no = operator.
  if (type === 'json' && item.family !== 'jsonb') return bothAs('jsonb', (array) => sql`${array}::jsonb[]`);
  if (type === 'string' && !isText(item)) return bothAs('text', itemsAsText);
  if (!isTimestamp(item) || item.fractionDigits! <= 3) return comparisonsOf(write);
  const normalize = (array: Expression): Expression =>
    mapItems(array, (instant) => sql`date_trunc('milliseconds', ${instant})`);
  return comparisonsOf({ ...write, normalize, usesPlainValue: true }, { exact: write });
}

/** `= ANY(…)` would take a list of arrays for one array with two dimensions. */
function oneByOne(comparison: Comparison): Comparison {
  const { normalize = unchanged } = comparison;
  return {
    ...comparison,
    matches: (array, position) => sql`${normalize(array)} = ${bound(comparison, position)}`,
  };
}
