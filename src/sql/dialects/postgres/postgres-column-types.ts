import { typeArgumentsOf, type LiveColumn } from '../../statements/catalog';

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
  ['json', /^json$/],
  ['jsonb', /^jsonb$/],
  ['bytea', /^bytea$/],
  ['uuid', /^uuid$/],
  ['enum', /^enum$/],
] as const;

export interface PostgresType {
  readonly family: TypeFamily;
  /** The type's name with no length, so that a cast to it cuts nothing. */
  readonly name: string;
  /** The length, the precision, or the digits after the second. */
  readonly size: number | undefined;
  readonly scale: number;
}

export function postgresTypeOf({ type }: LiveColumn): PostgresType {
  const name = type.replace(/\([-\d, ]*\)/, '');
  const family = FAMILIES.find(([, pattern]) => pattern.test(name.toLowerCase()))?.[0] ?? 'other';
  const [size, scale = 0] = typeArgumentsOf(type);
  return { family, name: family === 'padded' ? 'bpchar' : name, size, scale };
}

export function isText({ family }: PostgresType): boolean {
  return family === 'text' || family === 'citext' || family === 'padded';
}

export function isTimestamp({ family }: PostgresType): boolean {
  return family === 'timestamptz' || family === 'timestamp';
}

/** How many digits a timestamp column keeps after the second. */
export function fractionDigitsOf({ size }: PostgresType): number {
  return size ?? 6;
}
