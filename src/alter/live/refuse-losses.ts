import { isSubset } from '../../util/collections';
import { listed, namesOf, upperFirst } from '../../util/text';
import { isUnique, rulesOf } from '../constraint-changes';
import { Refusal } from '../refusal';
import { isKept, renamedColumn, type KeptTable, type SchemaChange, type TableChange } from '../schema-change';
import { columnsUsedBy } from './definition-objects';
import { folded, sameNames } from './find-rule';
import { objectText, type CatalogObject, type LiveSchema, type ObjectKind } from './live-schema';
import { fatesOfRules, type RuleFate } from './successors';

/** Refuses a change that would destroy or break something that is not in the model. It changes nothing. */
export function refuseLosses(change: SchemaChange, live: LiveSchema): void {
  const fates = fatesOfRules(change, live);
  for (const table of change.tables.filter(isKept)) {
    refuseLossOfNeededRules(table, fates.get(table)!);
    refuseLingeringUniqueness(table, fates.get(table)!, live);
    if (table.droppedColumns.length > 0) refuseLossOfOwnObjects(table, fates.get(table)!, live);
  }
  refuseDanglingForeignKeys(change, fates, live);
}

function refuseLossOfNeededRules({ to }: KeptTable, fates: readonly RuleFate[]): void {
  for (const { old, live: found, successor } of fates) {
    if (successor || !found?.object?.whyNeeded || (old.kind === 'primary key' && to.primaryKey)) continue;
    throw new Refusal(`It drops ${objectText(found.object)}, but ${found.object.whyNeeded}.`);
  }
}

/** A second unique index on the same columns would go on refusing what the model now allows. */
function refuseLingeringUniqueness(table: KeptTable, fates: readonly RuleFate[], live: LiveSchema): void {
  const { indexes = [], uniqueConstraints = [] } = live.find(table.from) ?? {};
  const others = [
    ...indexes.filter((each) => each.isUnique && each.filter === undefined && !each.hasExpression),
    ...uniqueConstraints,
  ].filter(({ name }) => !fates.some((fate) => fate.live?.name === name));
  const stillUnique = rulesOf(table.to).filter(isUnique);
  for (const { old, successor } of fates.filter((fate) => isUnique(fate.old))) {
    const twin = others.find(({ columns }) => sameNames(columns, old.columns));
    const columns = old.columns.map((name) => renamedColumn(table, name));
    if (
      successor ||
      !twin ||
      !isSubset(columns, namesOf(table.to.columns)) ||
      stillUnique.some((rule) => isSubset(rule.columns, columns))
    ) {
      continue;
    }
    throw new Refusal(
      `${table.from.name} (${columns.join(', ')}) is no longer unique in the model, but the index ${twin.name} would keep it so. Drop that index in a step before the planned ones.`,
    );
  }
}

/** Something that uses only dropped columns goes with them. */
function refuseLossOfOwnObjects(table: KeptTable, fates: readonly RuleFate[], live: LiveSchema): void {
  const dropped = folded(table.droppedColumns.map(({ field }) => field.name));
  // A new column may take the place of a dropped one, and would be left without the user's index.
  const newNames = folded(namesOf(table.to.columns));
  const modelled = new Set(fates.map((fate) => fate.live?.object));
  for (const object of objectsOnColumnsOf(table, live).filter((each) => !modelled.has(each))) {
    const lost = object.columns.filter((name) => dropped.includes(name.toLowerCase()));
    const isLeftEmpty =
      lost.length === object.columns.length && !folded(lost).some((name) => newNames.includes(name));
    if (lost.length === 0 || (isLeftEmpty && !object.whyNeeded) || object.isImplicit) continue;
    throw new Refusal(
      `${upperFirst(objectText(object))} is not in the model, and uses ${listed(lost)}, which would be dropped. Drop or change it in a step before the planned ones.`,
    );
  }
}

const GUARDS: readonly ObjectKind[] = [
  'index',
  'unique',
  'check',
  'foreign key',
  'primary key',
  'exclusion constraint',
  'statistics',
];

function objectsOnColumnsOf({ from }: KeptTable, live: LiveSchema): CatalogObject[] {
  const table = live.find(from);
  if (!table) return [];
  const computed = table.columns.filter(
    ({ name, computedSql }) =>
      computedSql !== undefined && !folded(namesOf(from.columns)).includes(name.toLowerCase()),
  );
  return [
    ...GUARDS.flatMap((kind) => live.objectsOf(table, kind)),
    ...computed.map(({ name, computedSql }): CatalogObject => ({
      kind: 'column',
      table,
      name,
      columns: [name, ...columnsUsedBy(computedSql!, table)],
      traits: {},
    })),
  ];
}

function refuseDanglingForeignKeys(
  { tables }: SchemaChange,
  fates: ReadonlyMap<TableChange, readonly RuleFate[]>,
  live: LiveSchema,
): void {
  const changes = new Map(tables.map((table) => [table.from && live.find(table.from), table]));
  changes.delete(undefined);
  for (const table of live.schema.tables) {
    const own = changes.get(table);
    for (const { columns, principalTable, principalColumns } of table.foreignKeys) {
      const principal = changes.get(live.find(principalTable));
      if (!principal || !losesAny(principal, principalColumns) || (own && losesAny(own, columns))) continue;
      const isModelled =
        own &&
        fates.get(own)!.some(({ old }) => old.kind === 'foreign key' && sameNames(old.columns, columns));
      if (isModelled) continue;
      const target = principal.to
        ? `${principalTable.name} (${principalColumns.join(', ')})`
        : principalTable.name;
      throw new Refusal(
        `The table ${table.name} has a foreign key that is not in the model, and refers to ${target}, which would be dropped. Drop that foreign key first.`,
      );
    }
  }
}

function losesAny({ to, droppedColumns }: TableChange, columns: readonly string[]): boolean {
  return !to || droppedColumns.some(({ field }) => folded(columns).includes(field.name.toLowerCase()));
}
