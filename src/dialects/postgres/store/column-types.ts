import { typeArgumentsOf, type LiveColumn } from '../../../sql/catalog';

/** The column types that relata treats alike. */
export type TypeFamily = (typeof FAMILIES)[number][0] | 'other';

/** The catalog's names, and those that `schemaSql` writes. */
const FAMILIES = [
  ['text', /^(text|character varying|varchar)$/],
  ['citext', /(^|\.)citext$/],
  ['padded', /^(character|char|bpchar)$/],
  ['integer', /^(smallint|integer|bigint)$/],
  ['numeric', /^numeric$/],
  ['double', /^double precision$/],
  ['real', /^real$/],
  ['boolean', /^boolean$/],
  ['timestamptz', /^(timestamptz|timestamp with time zone)$/],
  ['timestamp', /^timestamp( without time zone)?$/],
  ['date', /^date$/],
  ['time', /^time( without time zone)?$/],
  ['json', /^json$/],
  ['jsonb', /^jsonb$/],
  ['bytea', /^bytea$/],
  ['uuid', /^uuid$/],
  ['enum', /^enum$/],
  ['array', /\[\d*\]$/],
  // These have no = operator, or one that does not mean equality: two boxes are equal if their areas are.
  [
    'incomparable',
    /^(composite|xml|jsonpath|point|line|lseg|box|path|polygon|circle|refcursor|(pg|txid)_snapshot)$/,
  ],
] as const;

export interface PostgresType {
  readonly family: TypeFamily;
  /** The type's name with no length, so that a cast to it cuts nothing. */
  readonly name: string;
  /** The length, the precision, or the digits after the second. */
  readonly size: number | undefined;
  readonly scale: number;
}

export function postgresTypeOf({ type, typeName }: LiveColumn): PostgresType {
  const name = type.replace(/\([-\d, ]*\)/, '');
  const family = FAMILIES.find(([, pattern]) => pattern.test(name.toLowerCase()))?.[0] ?? 'other';
  const [size, scale = 0] = typeArgumentsOf(type);
  return { family, name: family === 'enum' ? (typeName ?? name) : unlimited(name), size, scale };
}

/** With no length, `character` and `bit` mean a length of 1. */
function unlimited(name: string): string {
  return name.replace(/^char(acter)?(?=$|\[)/i, 'bpchar').replace(/^bit(?=$|\[)/i, 'varbit');
}

/** The column that one item of an array column would have. */
export function itemColumnOf(live: LiveColumn): LiveColumn {
  return { ...live, type: live.type.replace(/(\[\d*\])+$/, ''), typeName: undefined };
}

export function isText({ family }: PostgresType): boolean {
  return family === 'text' || family === 'citext' || family === 'padded';
}

export function isTimestamp({ family }: PostgresType): boolean {
  return family === 'timestamptz' || family === 'timestamp';
}

/** How many digits a timestamp or a time column keeps after the second. */
export function fractionDigitsOf({ size }: PostgresType): number {
  return size ?? 6;
}
