import {
  integerRange,
  typeArgumentsOf,
  type DatabaseColumn,
  type Lexicon,
  type SqlType,
} from '../../../relational';

const SYNONYMS = new Map(
  Object.entries({
    int: 'integer',
    int4: 'integer',
    serial: 'integer',
    int2: 'smallint',
    smallserial: 'smallint',
    int8: 'bigint',
    bigserial: 'bigint',
    decimal: 'numeric',
    dec: 'numeric',
    float: 'double precision',
    float8: 'double precision',
    float4: 'real',
    bool: 'boolean',
    'character varying': 'varchar',
    'char varying': 'varchar',
    character: 'char',
    'bit varying': 'varbit',
    'timestamp with time zone': 'timestamptz',
    'timestamp without time zone': 'timestamp',
    'time with time zone': 'timetz',
    'time without time zone': 'time',
  }),
);

/** Each row has a family of types that relata treats alike, what they hold, and their names. */
const FAMILIES = [
  ['text', 'text', /^(text|varchar)$/],
  ['citext', 'text', /^citext$/],
  ['padded', 'text', /^(bp)?char$/],
  ['integer', 'integer', /^(smallint|integer|bigint)$/],
  ['numeric', 'decimal', /^numeric$/],
  ['double', 'float', /^double precision$/],
  ['real', 'float', /^real$/],
  ['boolean', 'boolean', /^boolean$/],
  ['timestamptz', 'datetime', /^timestamptz$/],
  ['timestamp', 'datetime', /^timestamp$/],
  ['date', 'date', /^date$/],
  ['time', 'time', /^time$/],
  ['json', 'json', /^json$/],
  ['jsonb', 'json', /^jsonb$/],
  ['bytea', 'binary', /^bytea$/],
  ['uuid', 'uuid', /^uuid$/],
  // These have no = operator, or one that does not mean equality: two boxes are equal if their areas are.
  [
    'incomparable',
    'other',
    /^(xml|jsonpath|point|line|lseg|box|path|polygon|circle|refcursor|(pg|txid)_snapshot)$/,
  ],
  ['other', 'binary', /^(geometry|geography)$/],
  ['other', 'other', /^/],
] as const;

export type PostgresFamily = (typeof FAMILIES)[number][0] | 'enum' | 'array';

export interface PostgresType extends SqlType {
  readonly family: PostgresFamily;
  /** The type with no length, so that a cast to it cuts nothing. */
  readonly castName: string;
}

const INTEGER_BITS: Readonly<Record<string, number>> = { smallint: 16, integer: 32, bigint: 64 };
/** With no length, `char` and `bit` would mean a length of 1. */
const UNLIMITED_NAMES: Readonly<Record<string, string>> = { char: 'bpchar', bit: 'varbit' };
const MOST_BITS_OF_REAL = 24;
const ARRAY_SUFFIX = /(\s*\[\d*\])+$|\s+array(\s*\[\d*\])?$/i;

export function parseType(storeType: string): PostgresType {
  const written = storeType.replace(/\s+collate\s.*/is, '').trim();
  const element = written.replace(ARRAY_SUFFIX, '');
  if (element !== written) {
    const item = parseType(element);
    return {
      ...item,
      canonical: `${item.canonical}[]`,
      castName: `${item.castName}[]`,
      family: 'array',
      isArray: true,
    };
  }
  const { name, modifier } = nameAndModifierOf(written.toLowerCase().replace(/\s*([(),])\s*/g, '$1'));
  // None of PostgreSQL's own types has a capital letter, so "Date" is the user's.
  const isUsersType = /"[^"]*[A-Z][^"]*"$/.test(written);
  const [family, kind] = isUsersType
    ? FAMILIES.at(-1)!
    : FAMILIES.find(([, , pattern]) => pattern.test(name))!;
  const castName =
    (Object.hasOwn(UNLIMITED_NAMES, name) && UNLIMITED_NAMES[name]) || written.replace(/\([-\d, ]*\)/, '');
  const type = { canonical: name + modifier, family, kind, castName, isArray: false };
  const [size, scale] = typeArgumentsOf(modifier);
  if (kind === 'integer') return { ...type, range: integerRange(INTEGER_BITS[name]!) };
  if (kind === 'decimal') return { ...type, precision: size, scale };
  if (kind === 'datetime' || kind === 'time') return { ...type, fractionDigits: size ?? 6 };
  return kind === 'text' ? { ...type, length: size } : type;
}

/** Only the catalog knows that a name is that of an enum or of a composite type. */
export function postgresTypeOf({
  storeType,
  enumType,
  enumValues = enumType?.values,
  isComposite,
}: DatabaseColumn): PostgresType {
  const type = parseType(storeType);
  if (type.isArray || !(enumValues ?? isComposite)) return type;
  return {
    canonical: type.canonical,
    kind: 'other',
    castName: storeType,
    family: enumValues ? 'enum' : 'incomparable',
  };
}

export function itemTypeOf({ storeType }: DatabaseColumn): PostgresType {
  return parseType(storeType.replace(ARRAY_SUFFIX, ''));
}

export function isText({ family }: PostgresType): boolean {
  return family === 'text' || family === 'citext' || family === 'padded';
}

export function isTimestamp({ family }: PostgresType): boolean {
  return family === 'timestamptz' || family === 'timestamp';
}

/** The type's usual name, and what it has in brackets, with the defaults filled in. */
function nameAndModifierOf(type: string): { name: string; modifier: string } {
  if (type === '"char"') return { name: type, modifier: '' };
  const modifier = /\(.*\)/.exec(type)?.[0] ?? '';
  // The catalog gives a type's schema only if that is not on the search path.
  const written = type
    .replace(/\(.*\)/, ' ')
    .replace(/^.*\./, '')
    .replaceAll('"', '')
    .replace(/\s+/g, ' ')
    .trim();
  const name = SYNONYMS.get(written) ?? written;
  const [size, scale = 0] = typeArgumentsOf(modifier);
  if (written === 'float') {
    return { name: (size ?? Infinity) <= MOST_BITS_OF_REAL ? 'real' : name, modifier: '' };
  }
  if (name === 'numeric' && size !== undefined) return { name, modifier: `(${size},${scale})` };
  return { name, modifier: name === 'char' || name === 'bit' ? `(${size ?? 1})` : modifier };
}

export const LEXICON: Lexicon = {};
