import type { ScalarType } from '../../common/scalar-type';
import type { EntityType, Index, Key, Property, Relationship } from '../../model/model';

/** A table as one database will have it. Each `name` fits that database, and each `sql` is quoted for it. */
export interface Table {
  /** The root of the hierarchy, or the owner, that the table belongs to. */
  readonly type: EntityType;
  readonly name: string;
  readonly schema: string | undefined;
  readonly sql: string;
  readonly columns: Column[];
  /** The primary key comes first. */
  readonly keys: Constraint<Key>[];
  readonly indexes: Constraint<Index>[];
  readonly foreignKeys: ForeignKey[];
}

export interface Column {
  readonly table: Table;
  readonly property: Property;
  readonly type: ScalarType;
  readonly name: string;
  readonly sql: string;
  readonly isNullable: boolean;
}

export interface Constraint<Source> {
  readonly source: Source;
  readonly name: string;
  readonly columns: readonly Column[];
}

export interface ForeignKey extends Constraint<Relationship> {
  readonly table: Table;
  readonly principal: Table;
  readonly principalColumns: readonly Column[];
}

/** What decides a column's SQL type. */
export interface ColumnShape {
  readonly type: ScalarType;
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
  readonly columnType: string | undefined;
}

export function columnList(columns: readonly Column[]): string {
  return columns.map((column) => column.sql).join(', ');
}

export function numberedColumnsOf(table: Table): Column[] {
  return table.columns.filter((column) => column.property.generation === 'increment');
}
