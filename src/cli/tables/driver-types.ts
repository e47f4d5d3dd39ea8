import type { ScalarType } from '../../common/scalar-type';
import type { DialectName } from '../../sql/dialect';

/** The TypeScript types that a driver returns for a column, and those that it accepts. */
export interface DriverType {
  readonly read: readonly string[];
  readonly write: readonly string[];
}

export type StoreDialectName = Exclude<DialectName, 'sqlserver'>;

function type(read: readonly string[], write = read): DriverType {
  return { read, write };
}

const EVERYWHERE = {
  string: type(['string']),
  int: type(['number']),
  float: type(['number']),
  decimal: type(['string']),
  uuid: type(['string']),
  binary: type(['Uint8Array']),
  unknown: type(['unknown']),
};

const ANY_INTEGER = ['bigint', 'number', 'string'];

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
