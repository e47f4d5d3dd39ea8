import { dialectNamed } from '../../dialects';
import type { StoreDialectName } from '../../relational';
import type { ScalarType } from '../../values/scalar-type';

/** The TypeScript types that a driver returns for a column, and those that it accepts. */
export interface DriverType {
  readonly read: readonly string[];
  readonly write: readonly string[];
}

function type(read: readonly string[], write = read): DriverType {
  return { read, write };
}

const EVERYWHERE = {
  string: type(['string']),
  int: type(['number']),
  float: type(['number']),
  decimal: type(['string']),
  time: type(['string']),
  uuid: type(['string']),
  binary: type(['Uint8Array']),
  unknown: type(['unknown']),
};

const ANY_INTEGER = ['bigint', 'number', 'string'];

/** The item types of the PostgreSQL arrays that pg does not read as it reads one value. */
const POSTGRES_ITEMS: Partial<Record<ScalarType, DriverType>> = {
  decimal: type(['number'], ['number', 'string']),
};

/** The types of an array column: an array where the database has arrays, and JSON elsewhere. */
export function arrayTypeOf(dialect: StoreDialectName, itemType: ScalarType): DriverType {
  if (!dialectNamed(dialect).arrays) return DRIVER_TYPES[dialect].json;
  const { read, write } = POSTGRES_ITEMS[itemType] ?? DRIVER_TYPES[dialect][itemType];
  const arrayOf = (items: readonly string[]): string[] => [
    items.length > 1 ? `(${items.join(' | ')})[]` : `${items[0]}[]`,
  ];
  return type(arrayOf(read), arrayOf(write));
}

/** Kysely converts no values, so these are the types of better-sqlite3, pg and mysql2 with their default options. */
export const DRIVER_TYPES: Readonly<Record<StoreDialectName, Readonly<Record<ScalarType, DriverType>>>> = {
  sqlite: {
    ...EVERYWHERE,
    bigint: type(['number'], ANY_INTEGER),
    boolean: type(['number']),
    datetime: type(['string']),
    date: type(['string']),
    json: type(['string']),
  },
  postgres: {
    ...EVERYWHERE,
    bigint: type(['string'], ANY_INTEGER),
    boolean: type(['boolean']),
    datetime: type(['Date'], ['Date', 'string']),
    date: type(['Date'], ['Date', 'string']),
    json: type(['unknown'], ['string']),
  },
  mysql: {
    ...EVERYWHERE,
    bigint: type(['number'], ANY_INTEGER),
    boolean: type(['number'], ['boolean', 'number']),
    datetime: type(['Date'], ['Date', 'string']),
    date: type(['Date'], ['Date', 'string']),
    json: type(['unknown'], ['string']),
  },
};
