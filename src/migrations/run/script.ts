import { rowChecksOf, touchedTables, type AlterDialect } from '../../alter';
import type { DialectName } from '../../relational';
import { namesOf } from '../../util/text';
import { checksumOf } from '../checksum';
import { MigrationError } from '../errors';
import { History } from '../history';
import { isOutsideTransaction, type Migration } from '../migration';
import { HistoryTable } from './history-table';
import { migrationsUpTo } from './migrate';
import { MovePlanner, movesBetween, type Move, type Stage } from './moves';
import { REASONS } from './preflight';

export interface ScriptOptions {
  readonly dialect: DialectName;
  readonly migrations: readonly Migration[];
  /** The last migration that the database has. By default it has none. */
  readonly from?: string;
  readonly to?: string | null;
  /** The name of the history table. */
  readonly table?: string;
}

/** The migrations as one SQL script. It makes the same checks as `migrate`, and keeps the history table. */
export async function migrationScript({
  dialect,
  migrations,
  from,
  to,
  table: tableName,
}: ScriptOptions): Promise<string> {
  const planner = new MovePlanner(new History(migrations), dialect, undefined);
  const { script } = planner.alter;
  const table = new HistoryTable(planner.alter, undefined, tableName);
  const applied = migrationsUpTo(migrations, from ?? null);
  const terminated = (statements: readonly string[]): string[] =>
    statements.map(
      (sql) =>
        `${sql.trim().replace(/;$/, '')}${/--[^\n']*$/.test(sql.trim()) ? '\n' : ''}${script.terminator}`,
    );
  const blocks = [
    comment(`Run this script so that it stops at the first error: ${script.advice}`),
    ...terminated([
      ...script.start,
      ...table.create(),
      ...script.refuseRows(
        table.differsFrom(namesOf(applied)),
        'The database is not at the start of this script',
      ),
    ]),
  ];
  for (const move of movesBetween(applied, migrationsUpTo(migrations, to))) {
    const { migration, direction } = move;
    const { name } = migration;
    const row = {
      name,
      checksum: await checksumOf(migration),
      codeChecksum: undefined,
      appliedAt: 'by a script',
      progress: undefined,
    };
    const statements = planner.stagesOf(move).flatMap((stage) => statementsOf(stage, move, planner.alter));
    blocks.push(
      comment(direction === 'up' ? `Migration ${name}` : `Undo the migration ${name}`),
      ...terminated([
        ...(migration.steps.some(isOutsideTransaction)
          ? [...statements, ...script.begin]
          : [...script.begin, ...statements]),
        direction === 'up' ? table.insert(row) : table.delete(name),
        ...script.commit,
      ]),
    );
  }
  return [...blocks, ...terminated(script.end)].join('\n\n');
}

function comment(text: string): string {
  return `-- ${text.replace(/\s/g, ' ')}`;
}

function statementsOf(stage: Stage, { migration }: Move, alter: AlterDialect): readonly string[] {
  if (stage.kind === 'sql') return [stage.sql];
  if (stage.kind === 'function') {
    const message = `The migration ${migration.name} has the function step '${stage.name}', which a script cannot hold. Write it as SQL, or run that migration with relata migrate up.`;
    throw new MigrationError('invalid-migration', message, { migration: migration.name });
  }
  const { preparation, checks } = rowChecksOf(stage.change, alter);
  const touched = touchedTables(stage.change);
  return [
    ...((touched.size > 0 && alter.script.lock?.(touched)) || []),
    ...preparation,
    ...checks.flatMap(({ about, reason, rows, probe }) =>
      alter.script.refuseRows(probe ?? rows, `${about}: rows ${REASONS[reason]}`),
    ),
    ...alter
      .actions(stage.change, {})
      .flatMap((action) => (action.kind !== 'procedure' ? action.sql : action.script)),
  ];
}
