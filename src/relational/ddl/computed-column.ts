import type { Column } from '../table';

/** The standard form of a stored computed column's definition, without its name. */
export function standardComputedColumn({ storeType, computedSql, isNullable }: Column): string {
  return `${storeType} GENERATED ALWAYS AS (${computedSql}) STORED${isNullable ? '' : ' NOT NULL'}`;
}
