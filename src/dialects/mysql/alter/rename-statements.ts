import {
  computedColumnsDroppedFrom,
  folded,
  renamedColumn,
  sameNames,
  tableRenames,
  type AlterStatement,
  type CatalogObject,
  type KeptTable,
  type LiveSchema,
  type ObjectKind,
  type SchemaChange,
  type TableChange,
} from '../../../alter';
import { quoteTable, type TableName } from '../../../relational';
import { namesOf } from '../../../util/text';
import { stringLiteral } from '../schema/catalog-columns';
import { mysql } from '../schema/dialect';
import { serverOf } from '../schema/server';
import { addClause, alteration, alterTable, dropClause, renamerOf, underLocks } from './statements';

const { quote } = mysql;

export function renameTables(change: SchemaChange): AlterStatement[] {
  const rename = (from: TableName, to: TableName): AlterStatement => ({
    sql: `RENAME TABLE ${quoteTable(from, quote)} TO ${quoteTable(to, quote)}`,
    defines: [from, to],
  });
  return tableRenames(change).map(({ from, to }) => ({ ...rename(from, to), undo: [rename(to, from)] }));
}

/**
 * Renames a table's columns in one statement, in which two may swap their names. MySQL refuses to rename a column that
 * an expression uses. So the computed columns get the new names too, and such checks and indexes are made again.
 * `gone` are the objects that have been dropped already.
 */
export function renameColumns(
  table: KeptTable,
  live: LiveSchema | undefined,
  gone: ReadonlySet<CatalogObject>,
): AlterStatement[] {
  const pairs = renamedColumnsOf(table);
  const renames = pairs.map(
    ([from, to]) =>
      [
        `RENAME COLUMN ${quote(from)} TO ${quote(to)}`,
        `RENAME COLUMN ${quote(to)} TO ${quote(from)}`,
      ] as const,
  );
  if (!live || pairs.length === 0) return alteration(table.name, renames);

  const rename = renamerOf(table);
  const usersOf = (kind: ObjectKind, hasExpression: (object: CatalogObject) => boolean): CatalogObject[] =>
    live
      .objectsOf(table.from, kind)
      .filter(
        (object) =>
          !gone.has(object) && hasExpression(object) && rename(object.definition!) !== object.definition,
      );
  if (serverOf(live.catalog.settings!.version!).renamesInExpressions) {
    const hasUsers = [...usersOf('check', () => true), ...usersOf('column', () => true)].length > 0;
    const statements = alteration(table.name, renames);
    return hasUsers ? withReopening(table, statements[0]!, live) : statements;
  }
  const droppedComputed = folded(namesOf(computedColumnsDroppedFrom(table)));
  const computed = usersOf(
    'column',
    ({ name }) =>
      !droppedComputed.includes(name.toLowerCase()) && !pairs.some(([from]) => sameNames([from], [name])),
  );
  const rules = [
    ...usersOf('check', () => true),
    ...usersOf('index', ({ definition }) => /^\((.*,)?\(/s.test(definition!)),
  ].map((object) => ({
    ...object,
    name: nameAfterTableRename(object, table, live),
  }));
  const statements = [
    ...alteration(
      table.name,
      rules.map((object) => [dropClause(object), addClause(object, (sql) => sql)]),
    ),
    ...alteration(table.name, [
      ...renames,
      ...computed.map(
        ({ name, definition }) =>
          [`MODIFY ${quote(name)} ${rename(definition!)}`, `MODIFY ${quote(name)} ${definition}`] as const,
      ),
    ]),
    ...alteration(
      table.name,
      rules.map((object) => [addClause(object, rename), dropClause(object)]),
    ),
  ];
  return rules.length > 0 ? underLocks([table.name], statements) : statements;
}

/**
 * MariaDB fails to rename a column in an expression if a query has opened the table under an alias. Setting the table's
 * comment makes it open the table anew, and the lock keeps other queries out.
 */
function withReopening(
  { from, name }: KeptTable,
  statement: AlterStatement,
  live: LiveSchema,
): AlterStatement[] {
  const before = alterTable(name, [`COMMENT ${stringLiteral(live.find(from)?.comment ?? '')}`]);
  return underLocks([name], [{ ...statement, before, undo: [{ ...statement.undo![0]!, before }] }]);
}

export function renamedColumnsOf(table: TableChange): [from: string, to: string][] {
  const fields = [
    ...table.columns.flatMap(({ from }) => from ?? []),
    ...table.droppedColumns.map(({ field }) => field),
  ];
  const gone = computedColumnsDroppedFrom(table);
  return fields
    .filter((field) => !gone.includes(field))
    .map(({ name }): [string, string] => [name, renamedColumn(table, name)])
    .filter(([from, to]) => from !== to);
}

/** MySQL renames a check that it named after its table. */
function nameAfterTableRename(
  { name, table }: CatalogObject,
  { name: { name: newTable } }: KeptTable,
  live: LiveSchema,
): string {
  if (!name.startsWith(`${table.name}_chk_`)) return name;
  return (live.schema.ignoresTableCase ? newTable.toLowerCase() : newTable) + name.slice(table.name.length);
}
