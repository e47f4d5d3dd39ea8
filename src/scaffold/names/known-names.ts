import { tableText, type TableName } from '../../relational';
import { columnId, propertyId, type ModelPlan, type TypePlan } from '../plan/plan';

/** The names that one table's class has had so far. */
export interface ClassNames {
  /** The table's name, with its schema if that is not the default. */
  readonly table: string;
  readonly name: string;
  /** With no extension. */
  readonly file: string;
  readonly members: readonly MemberName[];
  /** Whether its file will not be written, so that it can gain no member. */
  readonly isKept?: boolean;
}

export interface MemberName {
  /** The column or the foreign key that it stands for. */
  readonly id: string;
  readonly name: string;
  /** For a navigation, the table that it leads to. */
  readonly target?: string;
  readonly isCollection?: boolean;
}

/** The names in a plan, to be remembered for the next run. */
export function namesIn({ types }: ModelPlan): ClassNames[] {
  return types.filter(({ hasClass }) => hasClass).map(classNamesOf);
}

function classNamesOf({ table, name, file, properties, navigations }: TypePlan): ClassNames {
  const members = [
    ...properties.map((property) => ({ id: propertyId(property), name: property.name })),
    ...navigations.map(({ id, name, target, isCollection }) => ({
      id,
      name,
      target: tableText(target.table),
      isCollection,
    })),
  ];
  return { table: tableText(table), name, file, members };
}

/** Whether the table's class had a property for the column in the last run. */
export function wasMapped(known: readonly ClassNames[], table: TableName, column: string): boolean {
  const members = known.find((names) => names.table === tableText(table))?.members ?? [];
  return members.some(({ id }) => id === columnId(column));
}
