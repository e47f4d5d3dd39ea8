import { integerRange, tokenize, typeArgumentsOf, type Lexicon, type SqlType } from '../../../relational';

export const LEXICON: Lexicon = { hasBackslashEscapes: true };

const SYNONYMS = new Map(
  Object.entries({
    integer: 'int',
    bool: 'tinyint',
    boolean: 'tinyint',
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

/** Each row has a family of types that relata treats alike, what they hold, and their names. */
const FAMILIES = [
  ['text', 'text', /^(varchar|(tiny|medium|long)?text)$/],
  ['padded', 'text', /^char$/],
  ['enum', 'text', /^enum$/],
  ['set', 'other', /^set$/],
  ['integer', 'integer', /^(tiny|small|medium|big)?int$/],
  ['bit', 'integer', /^bit$/],
  ['year', 'integer', /^year$/],
  ['decimal', 'decimal', /^decimal$/],
  ['double', 'float', /^double$/],
  ['float', 'float', /^float$/],
  ['datetime', 'datetime', /^datetime$/],
  ['timestamp', 'datetime', /^timestamp$/],
  ['date', 'date', /^date$/],
  ['time', 'time', /^time$/],
  ['json', 'json', /^json$/],
  ['bytes', 'binary', /^(varbinary|(tiny|medium|long)?blob)$/],
  ['paddedBytes', 'binary', /^binary$/],
  ['geometry', 'binary', /^(geometry|geom(etry)?collection|(multi)?(point|linestring|polygon))$/],
  ['other', 'uuid', /^uuid$/],
  ['other', 'other', /^/],
] as const;

export interface MysqlType extends SqlType {
  readonly family: (typeof FAMILIES)[number][0];
  readonly isUnsigned: boolean;
  /** The members of an enum or a set. */
  readonly labels: readonly string[];
}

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

export function parseType(storeType: string): MysqlType {
  const written = /^\s*(double precision|character varying|\w*)/i.exec(storeType)![1]!.toLowerCase();
  const name = SYNONYMS.get(written) ?? written;
  const [family, kind] = FAMILIES.find(([, , pattern]) => pattern.test(name))!;
  if (family === 'enum' || family === 'set') {
    const labels = tokenize(storeType, LEXICON).flatMap((token) =>
      token.kind === 'string' ? token.value : [],
    );
    const values = family === 'enum' ? labels : undefined;
    return { canonical: name + JSON.stringify(labels), family, kind, labels, values, isUnsigned: false };
  }
  const isUnsigned = /\b(unsigned|zerofill)\b/i.test(storeType);
  const type = { canonical: name, family, kind, isUnsigned, labels: [] };
  return { ...type, ...sizesOf(type, written.startsWith('bool') ? [1] : typeArgumentsOf(storeType)) };
}

/** What the numbers in a type's brackets mean. Its `canonical` is only its name so far. */
function sizesOf(
  { canonical: name, family, kind, isUnsigned }: MysqlType,
  [size, scale = 0]: number[],
): Partial<SqlType> {
  const sign = isUnsigned ? ' unsigned' : '';
  if (family === 'year') return { range: YEARS };
  if (family === 'bit') {
    const bits = size ?? 1;
    return {
      canonical: `bit(${bits})`,
      kind: bits === 1 ? 'boolean' : kind,
      range: integerRange(bits, true),
    };
  }
  // The number after an integer type is only a width for display.
  if (family === 'integer') {
    const range = integerRange(INTEGER_BITS[name]!, isUnsigned);
    const isBoolean = name === 'tinyint' && size === 1 && !isUnsigned;
    return isBoolean ? { canonical: 'boolean', kind: 'boolean', range } : { canonical: name + sign, range };
  }
  if (family === 'decimal') {
    const precision = size ?? DEFAULT_PRECISION;
    return { canonical: `decimal(${precision},${scale})${sign}`, precision, scale };
  }
  if (/char$|binary$/.test(name)) return { canonical: `${name}(${size ?? 1})`, length: size ?? 1 };
  const lengthBits = LENGTH_BITS[/^(.*)(?:text|blob)$/.exec(name)?.[1] ?? 'none'];
  if (lengthBits) return { capacity: 2 ** lengthBits - 1 };
  const canonical = `${name}${size ? `(${size}${scale ? `,${scale}` : ''})` : ''}${sign}`;
  if (kind === 'float') return { canonical, precision: size, scale };
  return kind === 'datetime' || kind === 'time' ? { canonical, fractionDigits: size ?? 0 } : { canonical };
}

export function isText({ family }: MysqlType): boolean {
  return family === 'text' || family === 'padded' || family === 'enum' || family === 'set';
}

export function isExactNumber({ family }: MysqlType): boolean {
  return family === 'integer' || family === 'decimal';
}

export const WIDEST_DECIMAL = { precision: 65, scale: 30 };
