import { Refusal, type LockOptions, type RunDialect } from '../../alter';
import { schemaOf, StatementFailure, type Database } from '../../connection';
import { introspectorNamed } from '../../dialects';
import { getOrAdd } from '../../util/collections';
import { checksumOf } from '../checksum';
import { MigrationError } from '../errors';
import { History } from '../history';
import type { Migration } from '../migration';
import { checkDatabase, KyselyConnection } from './connection';
import { causeOf, explanationOf } from './failures';
import { HistoryTable, type HistoryRow } from './history-table';
import { MoveLoop, type Pending } from './move-loop';
import { MovePlanner, movesBetween, type NextMove } from './moves';
import { checkSettings, DEFAULT_LOCK_TIMEOUT, type MigrateResult, type RunnerOptions } from './run-options';

/** Moves one database between migrations. */
export class Runner {
  readonly history: History;
  readonly planner: MovePlanner;
  readonly table: HistoryTable;
  readonly #dialect: RunDialect;
  readonly #checksums = new Map<Migration, Promise<string>>();

  constructor(private readonly options: RunnerOptions) {
    const { db, dialect, migrations } = options;
    checkDatabase(db);
    checkSettings(options);
    this.history = new History(migrations);
    this.planner = new MovePlanner(this.history, dialect, schemaOf(db as unknown as Database));
    const { alter, schema } = this.planner;
    if (!alter.runner) {
      throw new MigrationError(
        'invalid-option',
        `Migrations do not run on ${alter.dialect.title}. Print their script with relata migrate sql.`,
      );
    }
    this.#dialect = alter.runner;
    this.table = new HistoryTable(alter, schema, options.table);
  }

  /** Reads the history, with no lock. */
  readRows(): Promise<HistoryRow[]> {
    return this.#withConnection(async (connection) => (await this.table.read(connection)) ?? []);
  }

  /** Makes the database have exactly these migrations. */
  async moveTo(wanted: readonly Migration[]): Promise<MigrateResult> {
    this.planner.check(wanted, this.table.name);
    return this.#withLock((connection, lock, begin) => {
      const next = (): Promise<Pending | undefined> => this.#nextMove(connection, lock, wanted);
      return new MoveLoop({
        connection,
        lock,
        begin,
        next,
        planner: this.planner,
        settings: this.options,
      }).finish();
    });
  }

  /** Records these migrations as applied, in a database that has no history. Returns false if it has one. */
  markApplied(migrations: readonly Migration[]): Promise<boolean> {
    return this.#withLock(async (connection, _, begin) => {
      await begin();
      const isNew = !(await this.table.read(connection))?.length;
      if (isNew) {
        for (const sql of this.table.create()) await connection.run(sql);
        if (this.#dialect.stepwise) await connection.run('START TRANSACTION');
        for (const migration of migrations) {
          await connection.run(this.table.insert(await this.#rowOf(migration)));
        }
      }
      await connection.run('COMMIT');
      return isNew;
    });
  }

  /** Whether a migration is not what it was when it was applied. */
  async isEdited(migration: Migration, row: HistoryRow): Promise<boolean> {
    const { checksum, codeChecksum } = await this.#rowOf(migration);
    const hasOtherCode =
      codeChecksum !== undefined && row.codeChecksum !== undefined && codeChecksum !== row.codeChecksum;
    return row.progress?.direction !== 'up' && (checksum !== row.checksum || hasOtherCode);
  }

  /** The migrations that the rows record. It throws if one was edited, or is missing and that is not allowed. */
  async migrationsOf(rows: readonly HistoryRow[]): Promise<Migration[]> {
    const migrations: Migration[] = [];
    for (const row of rows) {
      const { name } = row;
      const migration = this.history.find(name);
      if (!migration) {
        if (this.options.allowUnknown) continue;
        throw unknownMigration(
          name,
          'Restore it, or run the code that has it. To let old code start beside it, pass allowUnknown.',
        );
      }
      if (await this.isEdited(migration, row)) {
        const message = `The migration ${name} was edited after it was applied: its checksum differs. Undo the edit, and add a new migration for the change.`;
        throw new MigrationError('edited-migration', message, { migration: name });
      }
      migrations.push(migration);
    }
    return migrations;
  }

  /** An unfinished move comes first. All are planned now, so that a mistake in the last stops the first. */
  async #movesFor(rows: readonly HistoryRow[], wanted: readonly Migration[]): Promise<NextMove[]> {
    const recorded = await this.migrationsOf(rows);
    const { name, progress } = rows.find((row) => row.progress && this.history.find(row.name)) ?? {};
    const others = recorded.filter((migration) => migration.name !== name);
    const moves: NextMove[] = [];
    if (progress) {
      const [migration, { direction, takesBack }] = [this.history.find(name!)!, progress];
      const isTakenBack = wanted.includes(migration) !== (direction === 'up');
      moves.push({ migration, direction, others, isTakenBack, skippedSteps: takesBack?.skippedSteps });
    }
    moves.push(...movesBetween(moves[0] && !wanted.includes(moves[0].migration) ? others : recorded, wanted));
    const unknown = rows.find((row) => !this.history.find(row.name));
    if (unknown && moves[0]) {
      throw unknownMigration(
        unknown.name,
        `Without it, relata cannot tell what ${moves[0].migration.name} must change. Run the code that has both.`,
      );
    }
    for (const move of moves) this.planner.stagesOf(move);
    return moves;
  }

  async #nextMove(
    connection: KyselyConnection,
    lock: LockOptions,
    wanted: readonly Migration[],
  ): Promise<Pending | undefined> {
    const rows = await this.table.read(connection);
    const [move] = await this.#movesFor(rows ?? [], wanted);
    if (!move) return undefined;
    const { migration, direction, others } = move;
    const { migrations, dialect, online = false } = this.options;
    const context = {
      connection,
      alter: this.planner.alter,
      runner: this.#dialect,
      introspector: introspectorNamed(dialect),
      lock,
      isOnline: online,
      table: this.table,
      hasTable: rows !== undefined,
      move,
      stages: this.planner.stagesOf(move),
      row: await this.#rowOf(migration),
    };
    const later = migrations.slice(migrations.indexOf(migration));
    return {
      context,
      progress: rows?.find(({ name }) => name === migration.name)?.progress,
      isLate: direction === 'up' && !move.isTakenBack && later.some((each) => others.includes(each)),
    };
  }

  async #rowOf(migration: Migration): Promise<HistoryRow> {
    const { name } = migration;
    const checksum = await getOrAdd(this.#checksums, migration, checksumOf);
    return {
      name,
      checksum,
      codeChecksum: this.options.codeChecksums?.get(name),
      appliedAt: new Date().toISOString(),
      progress: undefined,
    };
  }

  /** `begin` starts a transaction that holds the lock. If the work throws, that is rolled back. */
  #withLock<T>(
    work: (connection: KyselyConnection, lock: LockOptions, begin: () => Promise<void>) => Promise<T>,
  ): Promise<T> {
    let hasWaited = false;
    const onWait = (): void => {
      if (!hasWaited) this.options.onProgress?.({ kind: 'waiting' });
      hasWaited = true;
    };
    const { lockTimeout, lockAttempts } = this.options;
    const isLimitChosen = (lockTimeout ?? lockAttempts) !== undefined;
    const lock = {
      table: this.table.name,
      timeout: lockTimeout ?? DEFAULT_LOCK_TIMEOUT,
      isLimitChosen,
      onWait,
    };
    return this.#withConnection(async (connection) => {
      const close = await this.#dialect.open(connection, lock);
      let result: T;
      let hasBegun = false;
      const begin = async (): Promise<void> => {
        await this.#dialect.begin(connection, lock);
        hasBegun = true;
      };
      try {
        result = await work(connection, lock, begin);
      } catch (error) {
        // On a lost connection these fail too, and the first error is the one to tell.
        if (hasBegun) await connection.run('ROLLBACK').catch(() => undefined);
        await close().catch(() => undefined);
        throw error;
      }
      await close();
      return result;
    });
  }

  async #withConnection<T>(work: (connection: KyselyConnection) => Promise<T>): Promise<T> {
    const { db, dialect } = this.options;
    try {
      return await db.connection().execute((bound) => work(new KyselyConnection(bound, dialect)));
    } catch (error) {
      if (!(error instanceof StatementFailure || error instanceof Refusal)) throw error;
      throw new MigrationError('migration-failed', `The migrations could not run: ${explanationOf(error)}`, {
        cause: causeOf(error),
      });
    }
  }
}

function unknownMigration(name: string, advice: string): MigrationError {
  const message = `The database has the migration ${name}, which is not among the migrations. ${advice}`;
  return new MigrationError('unknown-migration', message, { migration: name });
}
