import {
  rowLayoutOf,
  type EntityType,
  type Index as ModelIndex,
  type Key,
  type Property,
  type Relationship,
} from '../../model';
import type { ScalarType } from '../../values/scalar-type';
import type { SqlType } from '../sql-type';
import type { Column, Constraint, EnumType, ForeignKey, Index, Table, TableIndexPart } from '../table';

/** A table as the model wants it on one database. Every name and type is final. */
export interface MappedTable extends Table {
  /** The root of the hierarchy, or the owner, that the table belongs to. */
  readonly type: EntityType;
  readonly columns: readonly MappedColumn[];
  readonly primaryKey: MappedConstraint<Key> | undefined;
  readonly uniqueConstraints: readonly MappedConstraint<Key>[];
  readonly indexes: readonly MappedIndex[];
  readonly foreignKeys: readonly MappedForeignKey[];
}

/** A column and its property. Its size is the property's, or less if the SQL type allows less. */
export interface MappedColumn extends Column, ColumnSize {
  readonly table: MappedTable;
  readonly property: Property;
  readonly sqlType: SqlType;
  /** Whether the user wrote the SQL type. */
  readonly hasCustomType: boolean;
  /** Present if the property has an enum type, and the database has such types. */
  readonly enumType?: EnumType;
  /** For an array, the type of its items. */
  readonly type: ScalarType;
  readonly isArray: boolean;
  /** The type of the property's `DbValue`. For an array that is `json`, whatever its column is. */
  readonly storedType: ScalarType;
}

/** A column's limits. A foreign key has those of its principal key, and an index may need a length. */
export interface ColumnSize {
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
}

export interface MappedConstraint<Source = unknown> extends Constraint {
  readonly source: Source;
  readonly mappedColumns: readonly MappedColumn[];
}

/** If a part is an expression, `columns` and `mappedColumns` are empty. */
export interface MappedIndex extends Index, MappedConstraint<ModelIndex> {
  readonly parts: readonly MappedIndexPart[];
}

export interface MappedIndexPart extends TableIndexPart {
  readonly mappedColumn?: MappedColumn;
}

export interface MappedForeignKey extends ForeignKey, MappedConstraint<Relationship> {
  readonly table: MappedTable;
  readonly principalTable: MappedTable;
  readonly mappedPrincipalColumns: readonly MappedColumn[];
}

/** The primary key comes first. */
export function keysOf({ primaryKey, uniqueConstraints }: MappedTable): MappedConstraint<Key>[] {
  return primaryKey ? [primaryKey, ...uniqueConstraints] : [];
}

export function keysAndIndexesOf(table: MappedTable): MappedConstraint<Key | ModelIndex>[] {
  return [...keysOf(table), ...table.indexes];
}

export function identityColumnsOf(table: MappedTable): MappedColumn[] {
  return table.columns.filter(({ isIdentity }) => isIdentity);
}

/** The columns of the table's other classes. If one has a default, an insert for this class must set it to null. */
export function columnsOfOtherClasses({ columns }: MappedTable, type: EntityType): MappedColumn[] {
  const own = new Set(rowLayoutOf(type).slots.map(({ property }) => property));
  return columns.filter(({ property }) => !own.has(property));
}
