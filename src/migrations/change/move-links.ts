import { allOf, type Copy, type RowSql } from '../../alter';
import { storedPropertyOf, tableTypeOf, type Property, type Relationship } from '../../model';
import type { MappedColumn } from '../../relational';
import { linkMovedInto, narrowsToOne } from '../match/existing-rows';
import { keyOf, otherEnd, pointerTo, type Link, type LinkEnd } from '../match/links';
import { nameOf, nameOfLink, titleOf } from '../match/names';
import { joinColumns, type ChangeContext, type ColumnDraft, type TableDraft } from './change-context';
import { onRelatedRow } from './pair-tables';

/** Gives each foreign key the links of its relationship, wherever and under whichever key they were. */
export function moveLinks(context: ChangeContext): void {
  for (const table of context.tables) {
    if (!table.sourceType) continue;
    for (const { source: relationship } of table.mapping?.foreignKeys ?? []) {
      relationship.foreignKey.forEach((property, position) => {
        if (context.matching.keepsValues(relationship, position)) return;
        const column = context.columns.get(storedPropertyOf(property))!;
        const copy = column.copy ?? copyFor(context, table, column, relationship, position);
        column.copy = copy;
        if (copy && column.from) refuseOverwriting(context, table, column, copy);
      });
    }
  }
  for (const link of context.matching.newLinks.all) {
    refuseSecondLinks(context, link);
    refuseUnmovedLinks(context, link);
  }
}

function copyFor(
  context: ChangeContext,
  table: TableDraft,
  column: ColumnDraft,
  relationship: Relationship,
  position: number,
): Copy | undefined {
  const { matching, before } = context;
  const key = relationship.principalKey[position]!;
  const join =
    linkMovedInto(matching, relationship.dependent) && matching.newLinks.through(relationship.dependent);
  const end =
    join?.ends.find(({ reference }) => reference === relationship) ??
    matching.newLinks.of(relationship).ends[1];
  const oldEnd = matching.ends.oldOf(end);
  // A new owned table has its owner's rows as its source.
  if (!oldEnd) return relationship.isOwnership && table.source ? newValueOf(context, key) : undefined;

  const { origin, ...copy } = keyOfEnd(context, oldEnd, key, column.to);
  const holder = tableTypeOf(oldEnd.link.holder);
  const dependentEnd = otherEnd(oldEnd);
  if (end.link === join || !dependentEnd.reference) {
    if (holder === table.sourceType) column.origin ??= origin;
    return { ...copy, value: onRelatedRow(context, table.sourceType!, holder, copy.value) };
  }
  const on = joinColumns(context, pointerTo(dependentEnd), keyOf(dependentEnd));
  return { ...copy, value: (row) => row.lookUp(before.tableOf(holder), on, copy.value) };
}

/** For a row that holds a link, the new value of one key property of the row at one end. */
function keyOfEnd(
  context: ChangeContext,
  end: LinkEnd,
  key: Property,
  target: MappedColumn,
): Copy & { origin?: Property } {
  const { matching, before } = context;
  const oldKey = matching.properties.oldOf(key);
  const origin = oldKey && pointerTo(end)[keyOf(end).indexOf(oldKey)];
  if (origin) {
    return {
      origin: storedPropertyOf(origin),
      value: (row) => row.converted(before.columnOf(origin), target),
    };
  }
  const copy = newValueOf(context, key);
  if (!end.reference) return copy;
  const on = joinColumns(context, keyOf(end), pointerTo(end));
  return { ...copy, value: (row) => row.lookUp(before.tableOf(end.type), on, copy.value) };
}

/** For an old row, the value that it gets in a new property. */
function newValueOf({ columns, matching }: ChangeContext, property: Property): Copy {
  const stored = storedPropertyOf(property);
  const column = columns.get(stored)!;
  if (matching.tables.oldOf(tableTypeOf(stored.declaringType))) {
    return { reads: column, value: (row) => row.newValue(column) };
  }
  // The table is new too, and is filled later.
  return { reads: column.copy?.reads, value: (row) => column.copy?.value(row) ?? '1' };
}

/** A column that has values of its own may become a foreign key. Those values must agree with the links. */
function refuseOverwriting(
  { obstacles }: ChangeContext,
  table: TableDraft,
  { from, to }: ColumnDraft,
  copy: Copy,
): void {
  // A key that is new has no values to compare yet.
  if (copy.reads && !copy.reads.from) return;
  const where: RowSql = (row) => `${row.converted(from!, to)} <> ${copy.value(row)}`;
  obstacles.push({ table: table.from!, about: titleOf(to.property), reason: 'orphan', where });
}

function refuseSecondLinks(context: ChangeContext, link: Link): void {
  const { matching, before, obstacles } = context;
  if (!narrowsToOne(matching, link)) return;
  const { isOwnership, dependent } = link.relationship!;
  const end = matching.ends.oldOf(link.ends[isOwnership ? 1 : 0])!;
  const on = joinColumns(context, pointerTo(end), keyOf(end));
  obstacles.push({
    table: before.tableOf(end.type),
    about: isOwnership ? nameOf(dependent) : nameOfLink(link),
    reason: 'duplicate',
    where: (row) => `${row.count(before.tableOf(end.link.holder), on)} > 1`,
  });
}

/**
 * Going back, a class with rows of its own may become a join again. Links are never added to those rows, so a link
 * that has no row there would be lost.
 */
function refuseUnmovedLinks(context: ChangeContext, link: Link): void {
  const { matching, before, obstacles } = context;
  const [old, join] = [matching.oldLinkOf(link), matching.types.oldOf(link.holder)];
  if (link.relationship || !old?.relationship || !join) return;
  const ours = link.ends.flatMap((end) => pointerTo(matching.ends.oldOf(end)!));
  const theirs = link.ends.flatMap(pointerTo).flatMap((each) => matching.properties.oldOf(each) ?? []);
  const on = theirs.length === ours.length ? joinColumns(context, theirs, ours) : undefined;
  obstacles.push({
    table: before.tableOf(old.holder),
    about: nameOfLink(old),
    reason: 'orphan',
    where: (row) =>
      allOf([
        ...ours.map((property) => `${row.column(before.columnOf(property))} IS NOT NULL`),
        on && `${row.count(before.tableOf(join), on)} = 0`,
      ]),
  });
}
