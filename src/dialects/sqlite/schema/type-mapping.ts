import { integerRange, type SqlType, type TypeKind, type WantedType } from '../../../relational/sql-type';
import { typeArgumentsOf } from '../../../sql/catalog';
import { EXACT_DIGITS } from '../../../values/exact-values';

/** SQLite accepts any name as a type. The first pattern that matches says what the author meant by it. */
const KINDS: readonly (readonly [TypeKind, RegExp])[] = [
  ['uuid', /^(uuid|guid|uniqueidentifier)$/],
  ['boolean', /^(bool|boolean|bit)$/],
  ['datetime', /^((small)?datetime|timestamp)/],
  ['date', /^date$/],
  ['time', /^time( without time zone)?$/],
  ['json', /^jsonb?$/],
  ['other', /^(interval|point)/],
  ['integer', /int|serial|^year$/],
  ['text', /char|clob|text|string/],
  ['binary', /blob|binary|bytea|^image$/],
  ['float', /real|floa|doub/],
  ['decimal', /^(dec|numeric|number|(small)?money)/],
];

export function parseType(storeType: string): SqlType {
  const canonical = storeType
    .toLowerCase()
    .replace(/(^|\s)collate\s.*/s, '')
    .replace(/\s*([(),])\s*/g, '$1')
    .replace(/\s+/g, ' ')
    .trim();
  const name = canonical.replace(/\(.*/, '');
  const kind = KINDS.find(([, pattern]) => pattern.test(name))?.[0] ?? 'other';
  const [size, scale] = typeArgumentsOf(canonical);
  if (kind === 'integer') {
    return { canonical, kind, range: integerRange(/big|int8|int64/.test(name) ? 64 : 32) };
  }
  if (kind === 'decimal') return { canonical, kind, precision: size, scale };
  return { canonical, kind, length: kind === 'text' || kind === 'binary' ? size : undefined };
}

/** What SQLite converts a value to, if it can, before storing it. These are the rules of its manual. */
function affinityOf({ canonical }: SqlType): 'integer' | 'text' | 'none' | 'real' | 'numeric' {
  if (canonical.includes('int')) return 'integer';
  if (/char|clob|text/.test(canonical)) return 'text';
  if (/blob|^$|^any$/.test(canonical)) return 'none';
  return /real|floa|doub/.test(canonical) ? 'real' : 'numeric';
}

/** No length is enforced. What matters is whether the column converts values, and what else it is meant to hold. */
export function fits({ type, sqlType, precision }: WantedType, column: SqlType): boolean {
  const affinity = affinityOf(column);
  if (column.kind === 'other' && affinity === 'none') return true;
  if (column.kind === sqlType.kind && affinity === affinityOf(sqlType)) return true;
  const isNumber = ['integer', 'decimal', 'float'].includes(column.kind);
  switch (type) {
    case 'int':
      return column.kind === 'integer' || column.kind === 'decimal';
    case 'bigint':
      return isNumber && affinity !== 'real';
    case 'float':
      return isNumber;
    case 'decimal':
      return affinity === 'text' || (isNumber && (precision ?? column.precision ?? Infinity) <= EXACT_DIGITS);
    case 'boolean':
      return column.kind === 'boolean' || isNumber;
    case 'string':
      return affinity === 'text';
    case 'binary':
      return column.kind === 'binary';
    default:
      return (
        affinity === 'text' ||
        column.kind === type ||
        (type === 'date' && column.kind === 'datetime') ||
        (type === 'datetime' && column.kind === 'date')
      );
  }
}
