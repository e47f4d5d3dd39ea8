import type { EntityType, Index, Key, Property, Relationship } from '../../model/model';
import { rowLayoutOf } from '../../model/row-layout';
import type { ScalarType } from '../../values/scalar-type';
import type { Column, TableName } from './relational-schema';

/** Ties a table of the relational schema to the parts of the model that it stores. */
export interface TableMapping extends TableName {
  /** The root of the hierarchy, or the owner, that the table belongs to. */
  readonly type: EntityType;
  readonly columns: ColumnMapping[];
  /** The primary key comes first. A view or a table with no key has none. */
  readonly keys: ConstraintMapping<Key>[];
  readonly indexes: ConstraintMapping<Index>[];
  readonly foreignKeys: ForeignKeyMapping[];
}

/** Ties a column of the relational schema to its property. */
export interface ColumnMapping {
  readonly table: TableMapping;
  readonly property: Property;
  /** The type of the property's `DbValue`. For an array that is `json`, whatever its column is. */
  readonly type: ScalarType;
  readonly size: ColumnSize;
  readonly column: Column;
}

/** A column's limits. A foreign key has those of its principal key, and an index may need a length. */
export interface ColumnSize {
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
}

export interface ConstraintMapping<Source> {
  readonly source: Source;
  readonly name: string;
  readonly columns: readonly ColumnMapping[];
}

export interface ForeignKeyMapping extends ConstraintMapping<Relationship> {
  readonly table: TableMapping;
  readonly principal: TableMapping;
  readonly principalColumns: readonly ColumnMapping[];
}

export function columnNames(columns: readonly ColumnMapping[]): string[] {
  return columns.map(({ column }) => column.name);
}

export function identityColumnsOf(table: TableMapping): ColumnMapping[] {
  return table.columns.filter(({ column }) => column.isIdentity);
}

/** The columns of the table's other classes that have a default. An insert for this class must set them to null. */
export function defaultsOfOtherClasses({ columns }: TableMapping, type: EntityType): ColumnMapping[] {
  const own = new Set(rowLayoutOf(type).slots.map(({ property }) => property));
  return columns.filter(({ property, column }) => column.defaultSql !== undefined && !own.has(property));
}
