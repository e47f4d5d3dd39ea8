import {
  constraintsIn,
  folded,
  hasOtherStoreType,
  isConstraint,
  keepsCollation,
  rulesOf,
  RuleWriter,
  sameNames,
  type CatalogObject,
  type ColumnChange,
  type KeptTable,
  type LiveSchema,
  type NewRule,
  type ObjectKind,
  type RuleWork,
} from '../../../alter';
import {
  clauseText,
  phrases,
  splitCreateTable,
  type Clause,
  type ColumnText,
  type TableText,
} from '../../../introspection';
import {
  DdlWriter,
  quoteTable,
  type MappedColumn,
  type MappedTable,
  type TableName,
} from '../../../relational';
import { isSubset } from '../../../util/collections';
import { namesOf } from '../../../util/text';
import { sqlite } from '../schema/dialect';
import { LEXICON } from '../schema/types';

const { quote } = sqlite;
const writer = new DdlWriter(sqlite);
const ruleWriter = new RuleWriter(sqlite, LEXICON);

/** What becomes of the constraints that a table has in the database. */
export interface ConstraintPlan {
  /** For each constraint in the order in which they are written: its name afterwards, or `undefined` if it goes. */
  readonly names: readonly (string | undefined)[];
  readonly added: readonly NewRule[];
}

/**
 * The definition of a rebuilt table. It is the text that the table has in the database, with only the planned changes.
 * By now its columns have their new names, and the new stored columns have been added in a plain form.
 */
export function rebuiltDefinition(
  table: KeptTable,
  sql: string,
  plan: ConstraintPlan,
  name: TableName,
): { createTable: string; stored: string[] } {
  const text = splitCreateTable(sql, LEXICON);
  const kept = constraintsIn(text).flatMap((constraint, position) => {
    const newName = plan.names[position];
    return newName === undefined ? [] : { ...constraint, name: newName };
  });
  const columns = columnsInOrder(table, text, sql).map((column) => {
    const own = kept.filter((each) => each.column !== undefined && each.column === column.written?.name);
    const becomesKey = column.change?.to.isIdentity && !kept.some(({ kind }) => kind === 'primary key');
    return { ...column, sql: columnDefinition(column, becomesKey ? [IDENTITY, ...own] : own) };
  });
  const constraints = inModelOrder(table.to, [
    ...kept
      .filter(({ column }) => column === undefined)
      .map((each) => ({ name: each.name, sql: clauseText(each, quote) })),
    ...plan.added.map((added) => ({ name: added.rule.name, sql: ruleWriter.constraint(added) })),
  ]);
  const lines = [...columns, ...constraints].map((each) => each.sql);
  return {
    createTable:
      `CREATE TABLE ${quoteTable(name, quote)} (\n  ${lines.join(',\n  ')}\n) ${optionsOf(table, text)}`.trimEnd(),
    stored: columns
      .filter((column) => !isComputed(column))
      .map((column) => column.change?.to.name ?? column.written!.name),
  };
}

const IDENTITY: Clause = { keyword: 'primary', name: '', sql: sqlite.identity };
const CONSTRAINT_KINDS: readonly ObjectKind[] = ['primary key', 'unique', 'foreign key', 'check'];

interface RebuiltColumn {
  /** Absent for a column that is not in the model. */
  readonly change?: ColumnChange | undefined;
  /** Absent for a new column. */
  readonly written?: ColumnText | undefined;
}

/** A table that relata made has its columns in the model's order. Any other table keeps its own. */
function columnsInOrder(
  { columns, droppedColumns }: KeptTable,
  text: TableText,
  sql: string,
): RebuiltColumn[] {
  const find = (name: string): ColumnText | undefined =>
    text.columns.find((each) => sameNames([each.name], [name]));
  const modelled = columns.map((change) => ({ change, written: change.from && find(change.to.name) }));
  const known = [...columns.map(({ to }) => to), ...droppedColumns].map(({ name }) => find(name));
  const others = text.columns.filter((each) => !known.includes(each)).map((written) => ({ written }));
  const all: RebuiltColumn[] = [...modelled, ...others];
  if (/^CREATE TABLE "(?:[^"]|"")*" \(\n {2}"/.test(sql)) return all;
  const placeOf = ({ written, change }: RebuiltColumn): number => {
    const replaced =
      change?.replaces && find(droppedColumns.find(({ field }) => field === change.replaces)?.name ?? '');
    return text.columns.indexOf((written ?? replaced)!) + 1 || Number.MAX_SAFE_INTEGER;
  };
  return all.sort((a, b) => placeOf(a) - placeOf(b));
}

/** The constraints that are not in the model come last, in the order that they had. */
function inModelOrder<Item extends { name: string }>(
  table: MappedTable,
  constraints: readonly Item[],
): Item[] {
  const names = namesOf(rulesOf(table));
  const placeOf = ({ name }: Item): number => (names.includes(name) ? names.indexOf(name) : names.length);
  return constraints.toSorted((a, b) => placeOf(a) - placeOf(b));
}

function isComputed({ change, written }: RebuiltColumn): boolean {
  return change ? change.to.computedSql !== undefined : written!.clauses.some(isExpression);
}

function isExpression({ keyword }: Clause): boolean {
  return keyword === 'generated' || keyword === 'as';
}

function columnDefinition({ change, written }: RebuiltColumn, constraints: readonly Clause[]): string {
  if (!written) return writer.columnDefinition(change!.to);
  const clauses = written.clauses.filter((clause) => !isConstraint(clause));
  const parts = change
    ? changedParts(change.from!, change.to, written.type, clauses)
    : [written.type, ...clauses.map(textOfClause)];
  return phrases(quote(written.name), ...parts, ...constraints.map(textOfClause)).join(' ');
}

function textOfClause(clause: Clause): string {
  return clauseText(clause, quote);
}

function changedParts(
  from: MappedColumn,
  to: MappedColumn,
  type: string,
  clauses: readonly Clause[],
): string[] {
  const written = (...keywords: string[]): string =>
    clauses
      .filter(({ keyword }) => keywords.includes(keyword))
      .map(textOfClause)
      .join(' ');
  const isRetyped = hasOtherStoreType(from, to) || (to.isIdentity && !from.isIdentity);
  const newType = to.isIdentity ? 'INTEGER' : to.storeType;
  const newDefault = to.defaultSql === undefined ? '' : `DEFAULT (${to.defaultSql})`;
  const keepsDefault = from.defaultSql === to.defaultSql && !(isRetyped && newDefault !== '');
  return [
    phrases(isRetyped ? newType : type, (!isRetyped || keepsCollation(from, to)) && written('collate')).join(
      ' ',
    ),
    from.isNullable === to.isNullable ? written('not', 'null') : to.isNullable ? '' : 'NOT NULL',
    keepsDefault ? written('default') : newDefault,
    to.computedSql === undefined ? '' : written('generated', 'as'),
  ];
}

function optionsOf({ to }: KeptTable, { options }: TableText): string {
  const canLackRowid = to.primaryKey && !to.columns.some(({ isIdentity }) => isIdentity);
  return options
    .split(',')
    .filter((option) => canLackRowid || !/rowid/i.test(option))
    .join(',')
    .trim();
}

/** Works out a `ConstraintPlan`, and takes the table's constraints off the lists of `rules`. */
export function planConstraints(table: KeptTable, rules: RuleWork, live: LiveSchema): ConstraintPlan {
  const gone = new Set(
    rules.takeDropped(table, (rule, found) => (found ?? rule).kind !== 'index').map((each) => each.object),
  );
  const dropped = folded(table.droppedColumns.map(({ field }) => field.name));
  const hasIdentity = table.to.columns.some(({ isIdentity }) => isIdentity);
  const names = constraintsOf(table, live).map((object) => {
    const isLeftEmpty = object.columns.length > 0 && isSubset(folded(object.columns), dropped);
    return gone.has(object) || isLeftEmpty ? undefined : (rules.newNameOf(table, object) ?? object.name);
  });
  const added = rules.takeAdded(table, ({ rule }) => rule.kind !== 'index');
  // The primary key of an identity column is a part of that column.
  return { names, added: added.filter(({ rule }) => rule.kind !== 'primary key' || !hasIdentity) };
}

function constraintsOf({ from }: KeptTable, live: LiveSchema): CatalogObject[] {
  const table = live.find(from);
  return live.catalog.objects.filter(
    (object) => object.table === table && CONSTRAINT_KINDS.includes(object.kind),
  );
}
