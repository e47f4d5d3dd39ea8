import { integerRange, type SqlType, type TypeKind } from '../../../relational/sql-type';
import { typeArgumentsOf } from '../../../sql/catalog';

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

const KINDS: readonly (readonly [TypeKind, RegExp])[] = [
  ['text', /^(text|varchar|char|bpchar|citext)$/],
  ['integer', /^(smallint|integer|bigint)$/],
  ['decimal', /^numeric$/],
  ['float', /^(real|double precision)$/],
  ['boolean', /^boolean$/],
  ['datetime', /^timestamp(tz)?$/],
  ['date', /^date$/],
  ['time', /^time$/],
  ['uuid', /^uuid$/],
  ['binary', /^(bytea|geometry|geography)$/],
  ['json', /^jsonb?$/],
];

const INTEGER_BITS: Readonly<Record<string, number>> = { smallint: 16, integer: 32, bigint: 64 };
const MOST_BITS_OF_REAL = 24;
const ARRAY_SUFFIX = /(\s*\[\d*\])+$|\s+array(\s*\[\d*\])?$/;

export function parseType(storeType: string): SqlType {
  const written = storeType
    .toLowerCase()
    .replace(/\s+collate\s.*/s, '')
    .trim();
  const isArray = ARRAY_SUFFIX.test(written);
  const element = written.replace(ARRAY_SUFFIX, '').replace(/\s*([(),])\s*/g, '$1');
  const { name, modifier } = nameAndModifierOf(element);
  const kind = KINDS.find(([, pattern]) => pattern.test(name))?.[0] ?? 'other';
  const type = { canonical: `${name}${modifier}${isArray ? '[]' : ''}`, kind, isArray };
  const [size, scale] = typeArgumentsOf(modifier);
  if (kind === 'integer') return { ...type, range: integerRange(INTEGER_BITS[name]!) };
  if (kind === 'decimal') return { ...type, precision: size, scale };
  return kind === 'text' ? { ...type, length: size } : type;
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
