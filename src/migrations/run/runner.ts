import { Refusal, type RunDialect } from '../../alter';
import { hasMessage, schemaOf, StatementFailure, type Database } from '../../connection';
import type { DialectName } from '../../relational';
import { getOrAdd } from '../../util/collections';
import { checksumOf } from '../checksum';
import { bulleted, MigrationError } from '../errors';
import { History } from '../history';
import type { Migration, MigrationDatabase } from '../migration';
import { moveAtomically } from './atomic-move';
import { checkDatabase, KyselyConnection } from './connection';
import { HistoryTable, type HistoryRow } from './history-table';
import type { MoveContext } from './move-context';
import { MovePlanner, movesBetween, type Direction, type Move } from './moves';
import { Blocked, blockedText } from './preflight';
import { ResumableMove } from './resumable-move';

/** What `migrate` is doing. */
export type MigrationProgress =
  /** Another run holds the lock. */
  | { readonly kind: 'waiting' }
  /** `isLate` says that a migration which is listed after this one has run already. */
  | {
      readonly kind: 'started';
      readonly migration: string;
      readonly direction: Direction;
      readonly isLate: boolean;
    }
  /** `text` is the statement that is about to run, or the name of a function step. */
  | { readonly kind: 'statement'; readonly migration: string; readonly text: string }
  | {
      readonly kind: 'finished';
      readonly migration: string;
      readonly direction: Direction;
      readonly milliseconds: number;
    };

/** The names of the migrations that this run applied and undid, in order. */
export interface MigrateResult {
  readonly applied: readonly string[];
  readonly undone: readonly string[];
}

export interface RunnerOptions {
  readonly db: MigrationDatabase;
  readonly dialect: DialectName;
  readonly migrations: readonly Migration[];
  readonly onProgress?: (progress: MigrationProgress) => void;
  /** Checksums of the source of function steps, by migration. */
  readonly codeChecksums?: ReadonlyMap<string, string>;
}

const LONGEST_SHOWN_STATEMENT = 500;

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
    this.table = new HistoryTable(alter, schema);
  }

  /** Reads the history, with no lock. */
  readRows(): Promise<HistoryRow[]> {
    return this.#withConnection(async (connection) => (await this.table.read(connection)) ?? []);
  }

  /** Makes the database have exactly these migrations. */
  async moveTo(wanted: readonly Migration[]): Promise<MigrateResult> {
    this.planner.check(wanted);
    const result = { applied: [] as string[], undone: [] as string[] };
    await this.#withLock(async (connection, begin) => {
      // The lock may end with each transaction, so the history is read again for each move.
      for (;;) {
        await begin();
        const rows = await this.table.read(connection);
        const [move] = await this.#movesFor(rows ?? [], wanted);
        if (!move) return connection.run('COMMIT');
        await this.#makeMove(connection, move, rows);
        result[move.direction === 'up' ? 'applied' : 'undone'].push(move.migration.name);
      }
    });
    return result;
  }

  /** Records every migration as applied, in a database that has no history. Returns false if it has one. */
  markAllApplied(): Promise<boolean> {
    return this.#withLock(async (connection, begin) => {
      await begin();
      const isNew = !(await this.table.read(connection))?.length;
      if (isNew) {
        for (const sql of this.table.create()) await connection.run(sql);
        if (this.#dialect.definitionsOf) await connection.run('START TRANSACTION');
        for (const migration of this.history.migrations) {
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

  /** The migrations that the rows record. It throws if one is missing or was edited. */
  async migrationsOf(rows: readonly HistoryRow[]): Promise<Migration[]> {
    const migrations: Migration[] = [];
    for (const row of rows) {
      const { name } = row;
      const migration = this.history.find(name);
      if (!migration) {
        const message = `The database has the migration ${name}, which is not among the migrations. Restore it, or run the code that has it.`;
        throw new MigrationError('unknown-migration', message, { migration: name });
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
  async #movesFor(rows: readonly HistoryRow[], wanted: readonly Migration[]): Promise<Move[]> {
    const recorded = await this.migrationsOf(rows);
    const position = rows.findIndex(({ progress }) => progress);
    const others = recorded.filter((_, at) => at !== position);
    const unfinished =
      position < 0
        ? []
        : [{ migration: recorded[position]!, direction: rows[position]!.progress!.direction, others }];
    const moves = [
      ...unfinished,
      ...movesBetween(unfinished[0]?.direction === 'down' ? others : recorded, wanted),
    ];
    for (const move of moves) this.planner.stagesOf(move);
    return moves;
  }

  async #makeMove(
    connection: KyselyConnection,
    move: Move,
    rows: readonly HistoryRow[] | undefined,
  ): Promise<void> {
    const { migration, direction, others } = move;
    const { name } = migration;
    const { onProgress, migrations } = this.options;
    const context: MoveContext = {
      connection,
      alter: this.planner.alter,
      runner: this.#dialect,
      table: this.table,
      hasTable: rows !== undefined,
      move,
      stages: this.planner.stagesOf(move),
      row: await this.#rowOf(migration),
      announce: (text) => onProgress?.({ kind: 'statement', migration: name, text }),
    };
    const isLate =
      direction === 'up' &&
      migrations.slice(migrations.indexOf(migration)).some((each) => others.includes(each));
    const start = performance.now();
    onProgress?.({ kind: 'started', migration: name, direction, isLate });
    const resumable =
      this.#dialect.definitionsOf &&
      new ResumableMove(context, rows?.find((row) => row.name === name)?.progress);
    try {
      await (resumable ? resumable.run() : moveAtomically(context));
    } catch (error) {
      throw failureOf(error, move, resumable?.hasBegun ? UNFINISHED : 'Nothing of it was changed.');
    }
    await connection.run('COMMIT').catch((error: unknown) => {
      throw failureOf(error, move, 'The commit may or may not have gone through. Run it again.');
    });
    onProgress?.({ kind: 'finished', migration: name, direction, milliseconds: performance.now() - start });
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
  #withLock<T>(work: (connection: KyselyConnection, begin: () => Promise<void>) => Promise<T>): Promise<T> {
    let hasWaited = false;
    const onWait = (): void => {
      if (!hasWaited) this.options.onProgress?.({ kind: 'waiting' });
      hasWaited = true;
    };
    const lock = { table: this.table.name, onWait };
    return this.#withConnection(async (connection) => {
      const close = await this.#dialect.open(connection, lock);
      let result: T;
      let hasBegun = false;
      const begin = async (): Promise<void> => {
        await this.#dialect.begin(connection, lock);
        hasBegun = true;
      };
      try {
        result = await work(connection, begin);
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

const UNFINISHED =
  'It is partly done, because this database commits each definition. Fix the cause and run it again: it goes on from there.';

function failureOf(error: unknown, { migration: { name }, direction }: Move, state: string): MigrationError {
  const title = direction === 'up' ? `The migration ${name}` : `Undoing the migration ${name}`;
  if (error instanceof MigrationError) return error;
  if (error instanceof Blocked) {
    const message = `${title} cannot run, because rows are in the way:${bulleted(error.rows.map(blockedText))}\nChange or delete those rows. ${state}`;
    return new MigrationError('rows-in-the-way', message, { migration: name, blocked: error.rows });
  }
  return new MigrationError('migration-failed', `${title} failed: ${explanationOf(error)}\n${state}`, {
    migration: name,
    cause: causeOf(error),
  });
}

function causeOf(error: unknown): unknown {
  if (error instanceof StatementFailure) return error.driverError;
  return error instanceof Refusal ? error.cause : error;
}

function explanationOf(error: unknown): string {
  if (!(error instanceof StatementFailure)) {
    return hasMessage(error) ? error.message : String(error);
  }
  const { sql = '', driverError } = error;
  return `${explanationOf(driverError)}\nThe statement was: ${sql.length > LONGEST_SHOWN_STATEMENT ? `${sql.slice(0, LONGEST_SHOWN_STATEMENT)}…` : sql}`;
}
