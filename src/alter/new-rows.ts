import type { AlterDialect } from './alter-dialect';
import type { Assignment, ColumnChange, TableChange } from './schema-change';

/** Columns of a `SELECT`: each name, unquoted, with its SQL. */
export type Selection = ReadonlyMap<string, string>;

export function selectList(selection: Selection, { dialect }: AlterDialect): string {
  const items = [...selection].map(([name, sql]) =>
    sql === dialect.quote(name) ? sql : `${sql} AS ${dialect.quote(name)}`,
  );
  return items.join(', ');
}

/**
 * A query for a table's rows as they will be. `initial` has the values before any assignment, and `rest` says where
 * they come from. Each round of assignments is a query around the one before, so that it sees its results.
 */
export function withAssignments(
  table: TableChange,
  initial: Selection,
  rest: string,
  alter: AlterDialect,
): string {
  const { quote } = alter.dialect;
  const present = table.columns.filter(({ to }) => initial.has(to.name));
  let query = `SELECT ${selectList(initial, alter)} ${rest}`;
  for (const round of roundsOf(present)) {
    const selection = new Map([...initial.keys()].map((name) => [name, quote(name)]));
    for (const [column, assignments] of round) {
      const { to, fill } = column;
      const cases = assignments.map(
        ({ when, value }) => `WHEN ${when} THEN ${alter.conversions.typed(value, to)}`,
      );
      selection.set(to.name, `CASE ${cases.join(' ')} ELSE ${quote(to.name)} END`);
      if (fill && assignments.includes(fill) && initial.has(fillTextName(table, column))) {
        const text = alter.conversions.toText(fill.value, { ...to, type: 'string' });
        selection.set(fillTextName(table, column), `CASE WHEN ${fill.when} THEN ${text} END`);
      }
    }
    query = `SELECT ${selectList(selection, alter)} FROM (${query}) AS ${quote(table.name.name)}`;
  }
  return query;
}

/** If `initial` has a column of this name, it gets the result of the column's fill as text, before any rounding. */
export function fillTextName({ columns }: TableChange, column: ColumnChange): string {
  return `relata_fill_text_${columns.indexOf(column)}`;
}

type Round = (readonly [ColumnChange, readonly Assignment[]])[];

/** The assignments in the order in which they run. Those of one round do not read each other's results. */
export function roundsOf(columns: readonly ColumnChange[]): Round[] {
  const roundOf = (assignmentsIn: (column: ColumnChange) => readonly Assignment[]): Round =>
    columns.map((column) => [column, assignmentsIn(column)] as const).filter(([, list]) => list.length > 0);
  const rounds = [
    roundOf(({ remap }) => (remap ? [remap] : [])),
    roundOf(({ fill }) => (fill && fill.kind !== 'expression' ? [fill] : [])),
    ...columns.flatMap((column): Round[] =>
      column.fill?.kind === 'expression' ? [[[column, [column.fill]]]] : [],
    ),
    roundOf(({ seeds }) => seeds),
  ];
  return rounds.filter((round) => round.length > 0);
}
