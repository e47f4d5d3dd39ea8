import type { DeleteBehavior } from '../../model';
import type { Check, DatabaseColumn, DatabaseTable, ReferentialAction, SqlType } from '../../relational';
import { sameItems } from '../../util/collections';
import type { AllowedValues, ScalarType } from '../../values/scalar-type';

// What the model must be, to match the database. The names are filled in by the next stage. After that, `stated` is
// filled with the settings that the code has to spell out, because conventions would get them wrong.

export interface ModelPlan {
  /** One for each table and view, including the join tables that get no class. */
  readonly types: readonly TypePlan[];
  readonly relationships: readonly RelationshipPlan[];
  readonly manyToManys: readonly ManyToManyPlan[];
}

export interface TypePlan {
  readonly table: DatabaseTable;
  name: string;
  /** The file's name, with no extension. */
  file: string;
  /** False for a join table that is only a many-to-many. */
  hasClass: boolean;
  /** The primary key's properties come first. */
  properties: readonly PropertyPlan[];
  readonly primaryKey: KeyPlan | undefined;
  readonly alternateKeys: KeyPlan[];
  indexes: IndexPlan[];
  readonly checks: readonly Check[];
  navigations: NavigationPlan[];
  readonly stated: Set<'name' | 'table'>;
}

export interface PropertyPlan {
  readonly column: DatabaseColumn;
  readonly sqlType: SqlType;
  name: string;
  type: ScalarType;
  size: { readonly maxLength?: number; readonly precision?: number; readonly scale?: number };
  isRequired: boolean;
  isIdentity: boolean;
  values: AllowedValues | undefined;
  /** Set if other properties have the same values. */
  sharedEnum?: SharedEnum;
  /** For a foreign key, the property that it refers to. */
  references: PropertyPlan | undefined;
  readonly stated: Set<'column' | 'columnType' | 'size' | 'generated'>;
}

/** A list of values that has a file of its own. */
export interface SharedEnum {
  /** The name of its TypeScript type. */
  readonly name: string;
  /** With no extension. */
  readonly file: string;
  readonly values: AllowedValues;
  /** An SQL type that spells the values out, as MySQL's `enum(…)` does. */
  readonly columnType: string | undefined;
}

export interface KeyPlan {
  /** `undefined` if the database has no name for it that is worth keeping. */
  name: string | undefined;
  readonly properties: readonly PropertyPlan[];
  readonly stated: Set<'itself' | 'name'>;
}

export interface IndexPlan extends KeyPlan {
  readonly isUnique: boolean;
  readonly filter: string | undefined;
}

export interface RelationshipPlan {
  name: string | undefined;
  readonly dependent: TypePlan;
  readonly principal: TypePlan;
  readonly foreignKey: readonly PropertyPlan[];
  readonly principalKey: readonly PropertyPlan[];
  readonly isUnique: boolean;
  isRequired: boolean;
  readonly onDelete: ReferentialAction;
  readonly deleteBehavior: DeleteBehavior;
  /** On the dependent. A join with no class has no navigations. */
  reference: NavigationPlan | undefined;
  /** On the principal. Nothing may lead to a type with no key. */
  inverse: NavigationPlan | undefined;
  /** `ends` is the fluent call that names both ends and the foreign key, for when decorators cannot. */
  readonly stated: Set<'inverse' | 'foreignKey' | 'ends' | 'deleteBehavior' | 'name'>;
}

export interface NavigationPlan {
  /** Identifies it among its class's members, in the database's terms, from one run to the next. */
  readonly id: string;
  name: string;
  readonly owner: TypePlan;
  readonly target: TypePlan;
  readonly isCollection: boolean;
}

export interface ManyToManyPlan {
  readonly join: TypePlan;
  readonly ends: readonly [ManyToManyEnd, ManyToManyEnd];
  readonly stated: Set<'inverse'>;
}

export interface ManyToManyEnd {
  /** From the join to this end's class. */
  readonly relationship: RelationshipPlan;
  /** On this end's class. It holds the other end's entities. */
  readonly collection: NavigationPlan;
}

export function propertyId({ column }: PropertyPlan): string {
  return columnId(column.name);
}

export function columnId(column: string): string {
  return `column ${column}`;
}

export function columnNamesOf(properties: readonly PropertyPlan[]): string[] {
  return properties.map(({ column }) => column.name);
}

/** Whether another index of the table has the same properties. */
export function hasTwin({ indexes }: TypePlan, index: KeyPlan): boolean {
  return indexes.filter(({ properties }) => sameItems(properties, index.properties)).length > 1;
}
