import { existsSync } from 'node:fs';
import { parseDatabaseUrl } from '../../connection';
import {
  isCustom,
  MigrationError,
  migrationsUpTo,
  movesBetween,
  restoreModel,
  Runner,
  type HistoryRow,
  type Migration,
  type MigrationDatabase,
  type Move,
} from '../../migrations';
import { counted, listed, namesOf } from '../../util/text';
import { verifySchema } from '../../verify';
import { withDatabase, type Connection } from '../database/connection';
import { findingsText, hasErrors } from '../database/findings-text';
import { EXIT, print, printError, UsageError } from '../outcome';
import type { MigrateAction, MigrateFlags } from './migrate-options';
import { MigrationFolder, type FolderContents } from './migration-folder';
import { progressPrinter } from './progress-printer';
import { isTerminal, withTerminal } from './terminal';

function runnerFor(
  { db, dialect }: Connection,
  contents: FolderContents,
  { verbose, lockTimeout, lockAttempts, online, table, allowUnknown }: MigrateFlags,
): Runner {
  return new Runner({
    db: db as unknown as MigrationDatabase,
    dialect,
    ...contents,
    ...{ lockTimeout, lockAttempts, online, table, allowUnknown },
    onProgress: progressPrinter(verbose),
  });
}

export const up: MigrateAction = (_, options) => {
  const folder = new MigrationFolder(options.dir);
  const contents = folder.readSome();
  const wanted = migrationsUpTo(contents.migrations, options.to);
  folder.warnOfStaleIndex();
  return withDatabase({ url: options.url, createFile: true }, async (connection) => {
    const runner = runnerFor(connection, contents, options);
    // Going forward never undoes anything, even if the database is past --to.
    const rows = options.to === undefined ? [] : await runner.readRows();
    const recorded = await runner.migrationsOf(rows.filter(({ progress }) => progress?.direction !== 'down'));
    const { applied } = await runner.moveTo(
      contents.migrations.filter((each) => wanted.includes(each) || recorded.includes(each)),
    );
    print(
      applied.length === 0
        ? `${connection.label} is up to date.`
        : `Applied ${counted(applied.length, 'migration')} to ${connection.label}.`,
    );
    return EXIT.success;
  });
};

export const down: MigrateAction = (_, options) => {
  const contents = new MigrationFolder(options.dir).readSome();
  const limit = options.to === undefined ? undefined : migrationsUpTo(contents.migrations, options.to);
  return withDatabase({ url: options.url }, async (connection) => {
    const runner = runnerFor(connection, contents, options);
    const applied = await runner.migrationsOf(await runner.readRows());
    const wanted = limit ? applied.filter((each) => limit.includes(each)) : applied.slice(0, -1);
    const moves = movesBetween(applied, wanted);
    if (moves.length === 0) {
      print(`${connection.label} has no migration to undo.`);
      return EXIT.success;
    }
    for (const move of moves) print(lossesText(runner, move));
    if (isTerminal() && !options.yes) {
      const reply = await withTerminal((ask) =>
        ask(
          `Undo ${listed(namesOf(moves.map(({ migration }) => migration)))} on ${connection.label}? [y/N] `,
        ),
      );
      if (!/^y(es)?$/i.test(reply.trim())) {
        print('Nothing was changed.');
        return EXIT.problems;
      }
    }
    await runner.moveTo(wanted);
    return EXIT.success;
  });
};

function lossesText({ planner }: Runner, move: Move): string {
  const { name, steps } = move.migration;
  const losses = planner.stepsBack(move).filter(({ kind }) => kind === 'drop');
  const custom = steps.filter(isCustom);
  const skipped = custom.filter((step) => step.down === undefined).length;
  return [
    losses.length > 0 ? `Undoing ${name} loses data:` : `Undoing ${name} drops nothing.`,
    ...losses.map(({ text }) => `  ${text}`),
    ...(steps.some(({ kind }) => kind === 'drop') ? ['What it dropped comes back empty.'] : []),
    ...(skipped > 0
      ? [`It has ${counted(skipped, 'step')} of your own with no down, which will not be undone.`]
      : []),
  ].join('\n');
}

export const status: MigrateAction = async (_, options) => {
  const folder = new MigrationFolder(options.dir);
  const contents = folder.read();
  folder.warnOfStaleIndex();
  const { dialect, target } = parseDatabaseUrl(options.url);
  if (dialect === 'sqlite' && !existsSync(target)) {
    print(`${statusText(contents.migrations, [], [])}\nThe database file does not exist yet.`);
    return EXIT.success;
  }
  return withDatabase({ url: options.url }, async (connection) => {
    const runner = runnerFor(connection, contents, options);
    const rows = await runner.readRows();
    const edited: string[] = [];
    for (const row of rows) {
      const migration = runner.history.find(row.name);
      if (migration && (await runner.isEdited(migration, row))) edited.push(row.name);
    }
    print(statusText(contents.migrations, rows, edited));
    try {
      runner.history.snapshotAfter(contents.migrations);
    } catch (error) {
      if (!(error instanceof MigrationError)) throw error;
      printError(`warning: ${error.message}`);
    }
    return EXIT.success;
  });
};

function statusText(
  migrations: readonly Migration[],
  rows: readonly HistoryRow[],
  edited: readonly string[],
): string {
  const known = namesOf(migrations);
  const lastApplied = known.findLastIndex((name) => rows.some((row) => row.name === name));
  const stateOf = (name: string, position: number): [state: string, note: string] => {
    const row = rows.find((each) => each.name === name);
    if (!row) {
      return ['pending', position < lastApplied ? 'it arrived late, and relata migrate up applies it' : ''];
    }
    if (position >= known.length) return ['unknown', 'the database has it, but the folder does not'];
    if (row.progress) {
      return ['unfinished', 'relata migrate up finishes it, and relata migrate down undoes it'];
    }
    return edited.includes(name) ? ['edited', 'it was changed after it ran'] : ['applied', row.appliedAt];
  };
  const names = [...new Set([...known, ...namesOf(rows)])];
  const width = Math.max(...names.map(({ length }) => length));
  const lines = names.map((name, position) => {
    const [state, note] = stateOf(name, position);
    return `${state.padEnd(10)}  ${name.padEnd(width)}  ${note}`.trimEnd();
  });
  return lines.join('\n') || 'There are no migrations.';
}

export const baseline: MigrateAction = (_, options) => {
  const contents = new MigrationFolder(options.dir).readSome();
  const migrations = migrationsUpTo(contents.migrations, options.to);
  const last = options.to === undefined ? 'the last migration' : `the migration ${options.to}`;
  return withDatabase({ url: options.url }, async (connection) => {
    const { db, dialect, label } = connection;
    const runner = runnerFor(connection, contents, options);
    const hasHistory = new UsageError(
      `${label} has migrations already. Run relata migrate up to apply the rest.`,
    );
    const rows = await runner.readRows();
    const isComplete =
      (await runner.migrationsOf(rows)).length === migrations.length &&
      !rows.some(({ progress }) => progress);
    if (rows.length > 0 && !isComplete) throw hasHistory;
    const findings = await verifySchema({
      model: restoreModel(runner.history.snapshotAfter(migrations)),
      db,
      dialect,
    });
    if (hasErrors(findings)) {
      printError(`${findingsText(findings)}\n\n${label} does not match ${last}, so nothing was marked.`);
      return EXIT.problems;
    }
    if (findings.length > 0) print(`${findingsText(findings)}\n`);
    if (!isComplete && !(await runner.markApplied(migrations))) throw hasHistory;
    print(
      isComplete
        ? `${label} has ${options.to === undefined ? 'every migration' : last} already.`
        : `Marked ${counted(migrations.length, 'migration')} as applied to ${label}.`,
    );
    return EXIT.success;
  });
};
