import { canGoOn, type Database } from '../../connection';
import type { EntityType } from '../../model';
import type { PendingSave, UnitOfWork, Write } from '../../tracking';
import { Mutex } from '../../util/mutex';
import type { ContextSource } from '../context-source';
import { loadPairs } from '../links/load-pairs';
import type { Loaders } from '../query/loading';
import { mayHideRows, type SessionFilters } from '../query/query-filters';
import type { SessionScope } from '../session-scope';
import { validateChanges } from '../validate/validate-changes';
import { writeSteps } from './save-changes';
import { endedByHook } from './save-errors';
import { HookRunner, type SaveCall, type SaveHooks } from './save-hooks';
import { saveAfterHook } from './save-in-hook';

/** What saving needs from its session. */
export interface SavingSession<Session> {
  readonly session: Session;
  readonly unitOfWork: UnitOfWork;
  readonly source: ContextSource;
  readonly scope: SessionScope;
  readonly filters: SessionFilters;
  readonly hooks: SaveHooks<Session>;
  /** Keeps the session's loads from running during the writes. */
  readonly databaseAccess: Mutex;
  readonly load: (
    types: readonly EntityType[],
    load: (loaders: Loaders) => Promise<void>,
    db: Database,
  ) => Promise<void>;
}

type Counts = PendingSave['counts'];

/** Takes one session's changes through the stages of a save: hook, plan, validation, order, writes, accept, hook. */
export class SessionSaver<Session> {
  readonly #saves = new Mutex();
  readonly #hooks: HookRunner<Session>;

  constructor(private readonly parts: SavingSession<Session>) {
    this.#hooks = new HookRunner(parts.session, parts.scope, parts.hooks);
  }

  /** The caller must return this promise as it is, because `saveAfterHook` watches who waits for it. */
  save(transaction: Database | undefined): Promise<Counts> {
    const { scope } = this.parts;
    const save = (db: Database): Promise<Counts> => this.#saveOn(transaction ?? db);
    if (scope.callingHook?.name !== 'beforeSave') return scope.use(save);
    return saveAfterHook(scope, this.#hooks.lastBeforeSave!, save);
  }

  async #saveOn(db: Database): Promise<Counts> {
    const call: SaveCall = { db, started: [] };
    try {
      const { save, steps } = await this.#saves.run(() => this.#write(call));
      // This is outside the queue, so that the hook may save again.
      if (this.#hooks.hasAfterSave) await this.#hooks.afterSave(call, () => save.describe(steps));
      if (db.isTransaction && steps.length > 0) await this.#refuseIfHookEndedTransaction(call);
      return save.counts;
    } finally {
      // The caller may end its transaction next, so the calls that a hook has not awaited must finish first.
      if (db.isTransaction) await Promise.all(call.started);
    }
  }

  /** A hook's failure does not fail the save. But one such as a deadlock ends the transaction, and undoes the save with it. */
  async #refuseIfHookEndedTransaction({ db, started }: SaveCall): Promise<void> {
    const failure = (await Promise.all(started)).flat().find((outcome) => outcome.status === 'rejected');
    if (failure && !(await canGoOn(this.parts.source.current, db))) throw endedByHook(failure.reason);
  }

  async #write(call: SaveCall): Promise<{ save: PendingSave; steps: Write[][] }> {
    const { unitOfWork, source, databaseAccess } = this.parts;
    const { db } = call;
    // Most saves have nothing to wait for in these steps, and each `await` costs time.
    const loading = this.#loadUnknownRows(db);
    if (loading) await loading;
    const hook = this.#hooks.beforeSave(call, unitOfWork);
    const kept = hook && (await hook);
    if (hook) await this.#loadUnknownRows(db);

    const save = unitOfWork.planSave(kept);
    try {
      const validating = validateChanges(source.mapping, save);
      if (validating) await validating;
      const steps = save.orderWrites(source.current.dialect.insertCycle !== undefined);
      await databaseAccess.run(async () => {
        if (steps.length > 0) await writeSteps(this.parts, db, save, steps);
        save.accept();
      });
      return { save, steps };
    } catch (error) {
      save.abandon();
      throw error;
    }
  }

  /** Loads the stored rows that planning needs: those of linked and unlinked pairs, and an attached owner's owned rows. */
  #loadUnknownRows(db: Database): Promise<void> | undefined {
    const { unitOfWork, filters, load } = this.parts;
    const pairs = unitOfWork.unloadedPairs((type) => this.#hooks.hasAnyHook || mayHideRows(filters, type));
    if (pairs.length > 0) {
      const types = [...new Set(pairs.map(({ join }) => join.type))];
      // `link` or `unlink` may be called again meanwhile.
      return load(types, (loaders) => loadPairs(unitOfWork.loadedRows, loaders, pairs), db).then(() =>
        this.#loadUnknownRows(db),
      );
    }
    const owners = unitOfWork.ownersToLoadBeforeSave();
    if (owners.length === 0) return undefined;
    const types = [...new Set(owners.map(({ type }) => type))];
    return load(types, ({ navigations }) => navigations.loadOwned(owners), db);
  }
}
