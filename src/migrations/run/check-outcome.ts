import {
  differenceText,
  isKept,
  renamedColumn,
  touchedTables,
  unplannedDifferences,
  type Difference,
} from '../../alter';
import type { DatabaseSchema, MappedTable } from '../../relational';
import { compareSchemas, type Finding } from '../../verify';
import type { MoveContext } from './move-context';
import { readLiveSchema, type PreparedChange } from './prepare-change';

/** What went wrong in a change whose statements all succeeded. */
export interface Outcome {
  /** What it changed although its plan does not name it. */
  readonly differences: readonly string[];
  /** The errors that `verify` now finds in the tables that it touched, and did not find before. */
  readonly errors: readonly string[];
}

/** Gives objects back what they lost by being made again, and then compares the database with what it was and should be. */
export async function checkOutcome(
  context: MoveContext,
  prepared: PreparedChange,
  run: (sql: string) => Promise<void>,
): Promise<Outcome> {
  const { planned, change, target } = prepared;
  if (!target.live || touchedTables(planned).size === 0) return { differences: [], errors: [] };
  const { alter, runner } = context;
  let after = await readLiveSchema(context, planned, 'to');
  let differences = unplannedDifferences(change, target, after, alter.lexicon);
  // A new owner changes the privileges, so owners come first.
  for (const isDue of [({ trait }: Difference) => trait === 'owner', () => true]) {
    const statements = differences.filter(isDue).flatMap((each) => runner.restore?.(each) ?? []);
    if (statements.length === 0) continue;
    for (const sql of statements) await run(sql);
    after = await readLiveSchema(context, planned, 'to');
    differences = unplannedDifferences(change, target, after, alter.lexicon);
  }
  return { differences: differences.map(differenceText), errors: newErrors(context, prepared, after.schema) };
}

/** The problems of a whole move. An error does not count if a later step of the user's own has put it right. */
export async function problemsOf(
  context: MoveContext,
  outcomes: ReadonlyMap<PreparedChange, Outcome>,
): Promise<string[]> {
  const [prepared, { errors } = { errors: [] }] = [...outcomes].at(-1) ?? [];
  const mayBeFixed = prepared && errors.length > 0 && context.stages.at(-1)!.kind !== 'change';
  const left = mayBeFixed
    ? newErrors(context, prepared, (await context.connection.readSchema()).schema)
    : errors;
  return [
    ...[...outcomes.values()].flatMap(({ differences }) => differences),
    ...errors.filter((each) => left.includes(each)),
  ];
}

function newErrors(
  { introspector }: MoveContext,
  { planned, target: { live } }: PreparedChange,
  after: DatabaseSchema,
): string[] {
  const errorsIn = (table: MappedTable, schema: DatabaseSchema): Finding[] =>
    compareSchemas({ tables: [table], views: [] }, schema, introspector).filter(
      ({ severity }) => severity === 'error',
    );
  return [...touchedTables(planned).keys()].filter(isKept).flatMap((table) => {
    const earlier = errorsIn(table.from, live!.schema).map(
      ({ code, column }) => `${code} ${column && renamedColumn(table, column)}`,
    );
    return errorsIn(table.to, after).flatMap(({ code, column, message }) => {
      const position = earlier.indexOf(`${code} ${column}`);
      if (position >= 0) earlier.splice(position, 1);
      // relata has just written the model's own checks, and a server may print one in a form that verify doubts.
      return position >= 0 || (code === 'check-mismatch' && column === undefined) ? [] : message;
    });
  });
}
