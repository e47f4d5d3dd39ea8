import { anyOf, type RowSql } from '../../alter';
import { withDerivedTypes, type EntityType } from '../../model';
import { nameOf } from '../match/names';
import {
  discriminatorLiterals,
  isOfClasses,
  joinColumns,
  oldRowsWith,
  type ChangeContext,
  type TableDraft,
} from './change-context';
import { replacing } from './map-values';

/** Gives the rows of each hierarchy their classes' new discriminator values. */
export function changeDiscriminators(context: ChangeContext): void {
  const { matching, alter, columns } = context;
  for (const { from, mapping, sourceType } of context.tables) {
    const discriminator = mapping?.type.discriminator;
    if (!from || !discriminator) continue;
    const column = columns.get(discriminator)!;
    const name = alter.dialect.quote(column.to.name);
    const old = sourceType!.discriminator;
    const pairs = withDerivedTypes(sourceType!).flatMap((type) => {
      const [before] = discriminatorLiterals(context, [type]);
      const [after] = discriminatorLiterals(context, [matching.types.newOf(type) ?? []].flat());
      return after === undefined ? [] : { before, after };
    });
    const caseOf = (value: string): string =>
      `CASE ${value} ${pairs.map(({ before, after }) => `WHEN ${before} THEN ${after}`).join(' ')} END`;
    const changed = pairs.filter(({ before, after }) => before !== after);

    if (column.from && column.origin !== old) {
      // A property that was there already becomes the discriminator, with whatever values it has.
      column.allowed = discriminatorLiterals(context, withDerivedTypes(mapping.type));
    } else if (!old) {
      if (pairs[0]) column.fill = { kind: 'constant', when: `${name} IS NULL`, value: pairs[0].after };
      else column.allowed = discriminatorLiterals(context, withDerivedTypes(mapping.type));
    } else if (
      column.from?.type !== column.to.type ||
      (changed.length > 0 && column.from.storeType !== column.to.storeType)
    ) {
      // The new values do not fit the old column, nor the old values the new one.
      column.from = undefined;
      if (pairs.length > 0) {
        column.copy = { value: (row) => caseOf(row.column(context.before.columnOf(old))) };
      }
    } else if (changed.length > 0) {
      // A column that ignores case may hold a value in another spelling, which the store takes for the same class.
      const swaps = changed.map(({ before, after }) => ({ before: before!, after }));
      column.remap = replacing(column.to, swaps, { ...alter.dialect, exactText: undefined });
    }
  }
}

/** Deletes the rows of the classes that leave a table, or makes sure that there are none. */
export function removeClasses(context: ChangeContext): void {
  const { matching, answers, before, obstacles } = context;
  const refuseRows = (type: EntityType, where: RowSql | undefined): unknown =>
    obstacles.push({
      table: before.tableOf(type),
      about: nameOf(type),
      reason: 'removed-class',
      where: where ?? (() => '1 = 1'),
    });
  const deleted = new Map<EntityType, EntityType[]>();
  for (const type of matching.before.entityTypes.filter(({ isAbstract }) => !isAbstract)) {
    const heir = matching.types.newOf(type);
    const table = matching.tables.newOf(type.rootType);
    if (heir) {
      if (heir.isAbstract && type.discriminator) refuseRows(type, isOfClasses(context, [type]));
    } else if (answers?.noRows.has(type)) {
      refuseRows(type, type.isOwned ? oldRowsWith(context, type) : isOfClasses(context, [type]));
    } else if (table && type.discriminator && !(answers === undefined && returnsToRoot(context, type))) {
      deleted.set(type.rootType, [...(deleted.get(type.rootType) ?? []), type]);
    }
  }
  for (const [root, types] of deleted) deleteRows(context, root, isOfClasses(context, types), []);
}

/** If a plain class became an abstract root, its rows were given subclasses. Going back, they are its rows again. */
function returnsToRoot({ matching }: ChangeContext, { rootType }: EntityType): boolean {
  const heir = matching.types.newOf(rootType);
  return rootType.isAbstract && heir !== undefined && !heir.discriminator;
}

/** Follows the delete rules of the relationships that stay. A row that is left without its principal stops the migration. */
function deleteRows(
  context: ChangeContext,
  tableType: EntityType,
  where: RowSql,
  path: readonly EntityType[],
): void {
  const { matching, before, tables } = context;
  const draftOf = (type: EntityType): TableDraft => tables.find(({ from }) => from === before.tableOf(type))!;
  addDeletedRows(draftOf(tableType), where);
  const foreignKeys = before.tables
    .flatMap((table) => table.foreignKeys)
    .filter(({ principalTable }) => principalTable.type === tableType);
  for (const { source, table } of foreignKeys) {
    const join = matching.oldLinks.through(source.dependent);
    if (!matching.newLinkOf(matching.oldLinks.of(source)) && !(join && matching.newLinkOf(join))) continue;
    const on = joinColumns(context, source.principalKey, source.foreignKey);
    const refersToDeleted: RowSql = (row) => row.refersTo(before.tableOf(tableType), on, where);
    if (source.deleteBehavior === 'SetNull') {
      const columns = source.foreignKey
        .filter(({ isNullable }) => isNullable)
        .map((property) => before.columnOf(property));
      draftOf(table.type).unlinkedRows.push({ columns, where: refersToDeleted });
    } else if (source.deleteBehavior === 'Cascade' && ![tableType, ...path].includes(table.type)) {
      deleteRows(context, table.type, refersToDeleted, [tableType, ...path]);
    }
  }
}

export function addDeletedRows(table: TableDraft, where: RowSql): void {
  const earlier = table.deletedRows;
  table.deletedRows = earlier ? (row) => anyOf([earlier(row), where(row)]) : where;
}
