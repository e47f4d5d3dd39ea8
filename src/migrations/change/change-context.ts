import {
  anyOf,
  type AlterDialect,
  type Assignment,
  type ColumnChange,
  type JoinColumns,
  type Obstacle,
  type RowSql,
  type TableChange,
  type Transfer,
} from '../../alter';
import { ownColumnsOf, typesInTableOf, withDerivedTypes, type EntityType, type Property } from '../../model';
import type { DialectName, MappedTable, SchemaMapping } from '../../relational';
import type { Mutable } from '../../util/type-guards';
import type { Answers, ValueMaps } from '../match/answers';
import type { Matching } from '../match/matching';

export interface ColumnDraft extends Mutable<ColumnChange> {
  readonly property: Property;
  readonly seeds: Assignment[];
  /** The old property of the same row that has its values, if one does. */
  origin?: Property;
}

export interface TableDraft extends Mutable<TableChange> {
  /** `undefined` for a table that is dropped. */
  readonly mapping: MappedTable | undefined;
  /** The type of the old table that its rows come from. */
  sourceType: EntityType | undefined;
  columns: ColumnDraft[];
  readonly unlinkedRows: TableChange['unlinkedRows'][number][];
  readonly newSeeds: Map<string, string>[];
}

/** What the passes that build a `SchemaChange` share. */
export interface ChangeContext {
  readonly matching: Matching;
  /** `undefined` when going back. */
  readonly answers: Answers | undefined;
  /** The values to replace in each of the new model's properties. */
  readonly valueMaps: ValueMaps;
  readonly dialectName: DialectName;
  readonly alter: AlterDialect;
  readonly before: SchemaMapping;
  readonly after: SchemaMapping;
  readonly tables: TableDraft[];
  readonly columns: Map<Property, ColumnDraft>;
  readonly obstacles: Obstacle[];
  readonly transfers: Mutable<Transfer>[];
}

/** Pairs old properties of two related rows. */
export function joinColumns(
  { before }: ChangeContext,
  theirs: readonly Property[],
  ours: readonly Property[],
): JoinColumns {
  return theirs.map((property, position) => [before.columnOf(property), before.columnOf(ours[position]!)]);
}

export function discriminatorLiterals({ alter }: ChangeContext, types: readonly EntityType[]): string[] {
  return types.flatMap(({ discriminator, discriminatorValue: value }) =>
    value === undefined ? [] : alter.dialect.literal(discriminator!.type, value),
  );
}

/** Whether an old row is of exactly one of these classes. */
export function isOfClasses(context: ChangeContext, types: readonly EntityType[]): RowSql {
  const { discriminator } = types[0]!;
  const values = discriminatorLiterals(context, types).join(', ');
  return (row) =>
    discriminator ? `${row.column(context.before.columnOf(discriminator))} IN (${values})` : '1 = 1';
}

/** The properties that show whether an owned object in its owner's row is there: it is, if any has a value. */
export function telltalesOf(type: EntityType): Property[] {
  return typesInTableOf(type)
    .flatMap(ownColumnsOf)
    .filter(({ computedColumnSql }) => computedColumnSql === undefined);
}

/** Which rows of an old type's table have that type. `undefined` stands for all. */
export function oldRowsWith(context: ChangeContext, type: EntityType): RowSql | undefined {
  if (!type.sharesOwnerTable) return type.baseType && isOfClasses(context, withDerivedTypes(type));
  const { principal, principalToDependent } = type.ownership!;
  if (principalToDependent!.isRequired) return oldRowsWith(context, principal);
  return (row) =>
    anyOf(
      telltalesOf(type).map((property) => `${row.column(context.before.columnOf(property))} IS NOT NULL`),
    );
}
