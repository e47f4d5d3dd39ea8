import { integerRange, type SqlType, type TypeKind } from '../../../relational/sql-type';
import { tokenize, type Lexicon } from '../../../relational/text/tokens';
import { typeArgumentsOf } from '../../../sql/catalog';

export const LEXICON: Lexicon = { hasBackslashEscapes: true };

const SYNONYMS = new Map(
  Object.entries({
    integer: 'int',
    bool: 'boolean',
    numeric: 'decimal',
    dec: 'decimal',
    fixed: 'decimal',
    real: 'double',
    'double precision': 'double',
    character: 'char',
    nchar: 'char',
    nvarchar: 'varchar',
    'character varying': 'varchar',
  }),
);

const KINDS: readonly (readonly [TypeKind, RegExp])[] = [
  ['text', /^((var)?char|(tiny|medium|long)?text)$/],
  ['integer', /^((tiny|small|medium|big)?int|year|bit)$/],
  ['decimal', /^decimal$/],
  ['float', /^(float|double)$/],
  ['boolean', /^boolean$/],
  ['datetime', /^(datetime|timestamp)$/],
  ['date', /^date$/],
  ['time', /^time$/],
  ['uuid', /^uuid$/],
  ['binary', /^((var)?binary|(tiny|medium|long)?blob|geom\w+|(multi)?(point|linestring|polygon))$/],
  ['json', /^json$/],
];

const INTEGER_BITS: Readonly<Record<string, number>> = {
  tinyint: 8,
  smallint: 16,
  mediumint: 24,
  int: 32,
  bigint: 64,
};
const LENGTH_BITS: Readonly<Record<string, number>> = { tiny: 8, '': 16, medium: 24 };
const YEARS = { min: 1901n, max: 2155n };
const DEFAULT_PRECISION = 10;

export function parseType(storeType: string): SqlType {
  const written = /^\s*(double precision|character varying|\w*)/i.exec(storeType)![1]!.toLowerCase();
  if (written === 'enum' || written === 'set') return labelledType(written, storeType);
  const [size, scale = 0] = typeArgumentsOf(storeType.replace(/\s+/g, ''));
  const isUnsigned = /\b(unsigned|zerofill)\b/i.test(storeType);
  const sign = isUnsigned ? ' unsigned' : '';
  const name =
    written === 'tinyint' && size === 1 && !isUnsigned ? 'boolean' : (SYNONYMS.get(written) ?? written);
  const kind = KINDS.find(([, pattern]) => pattern.test(name))?.[0] ?? 'other';

  if (name === 'boolean') return { canonical: name, kind };
  if (name === 'year') return { canonical: name, kind, range: YEARS };
  if (name === 'bit') {
    const bits = size ?? 1;
    return {
      canonical: `bit(${bits})`,
      kind: bits === 1 ? 'boolean' : kind,
      range: integerRange(bits, true),
    };
  }
  // The number after an integer type is only a width for display.
  if (kind === 'integer') {
    return { canonical: name + sign, kind, range: integerRange(INTEGER_BITS[name]!, isUnsigned) };
  }
  if (kind === 'decimal') {
    const precision = size ?? DEFAULT_PRECISION;
    return { canonical: `decimal(${precision},${scale})${sign}`, kind, precision, scale };
  }
  if (/char$|binary$/.test(name)) return { canonical: `${name}(${size ?? 1})`, kind, length: size ?? 1 };
  const lengthBits = LENGTH_BITS[/^(.*)(?:text|blob)$/.exec(name)?.[1] ?? 'none'];
  if (lengthBits) return { canonical: name, kind, capacity: 2 ** lengthBits - 1 };
  return { canonical: `${name}${size ? `(${size}${scale ? `,${scale}` : ''})` : ''}${sign}`, kind };
}

function labelledType(name: 'enum' | 'set', storeType: string): SqlType {
  const labels = tokenize(storeType, LEXICON).flatMap(({ kind, value }) => (kind === 'string' ? value : []));
  const canonical = `${name}${JSON.stringify(labels)}`;
  return name === 'enum' ? { canonical, kind: 'text', values: labels } : { canonical, kind: 'other' };
}
