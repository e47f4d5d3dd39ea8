import { withoutPlugins, type Database } from '../../connection';
import type { EntityType } from '../../model';
import type { PendingSave, UnitOfWork, Write } from '../../tracking';
import type { Mutex } from '../../util/mutex';
import type { ContextSource } from '../context-source';
import type { Loaders } from '../query/loading';
import { validateChanges } from '../validate/validate-changes';
import { writeSteps } from './save-changes';
import { SaveQueue, type SaveHooks } from './save-hooks';

/** What saving needs from its session. */
export interface SavingSession<Session> {
  readonly session: Session;
  readonly unitOfWork: UnitOfWork;
  readonly source: ContextSource;
  readonly hooks: SaveHooks<Session>;
  /** Keeps the session's loads from running during the writes. */
  readonly databaseAccess: Mutex;
  readonly load: (
    types: readonly EntityType[],
    load: (loaders: Loaders) => Promise<void>,
    db: Database,
  ) => Promise<void>;
}

/** Takes one session's changes through the stages of a save: hook, plan, validation, order, writes, accept, hook. */
export class SessionSaver<Session> {
  readonly #queue: SaveQueue<Session>;

  constructor(private readonly parts: SavingSession<Session>) {
    this.#queue = new SaveQueue(parts.session, parts.hooks);
  }

  async save(db: Database): Promise<PendingSave['counts']> {
    const { save, steps } = await this.#queue.run(() => this.#write(db));
    if (this.#queue.hasAfterSave) await this.#queue.afterSave(() => save.describe(steps));
    return save.counts;
  }

  async #write(db: Database): Promise<{ save: PendingSave; steps: Write[][] }> {
    const { unitOfWork, source, databaseAccess } = this.parts;
    // Most saves have nothing to wait for in these steps, and each `await` costs time.
    const loading = this.#loadUnknownOwnedRows(db);
    if (loading) await loading;
    const hook = this.#queue.beforeSave(unitOfWork);
    const kept = hook && (await hook);
    if (hook) await this.#loadUnknownOwnedRows(db);

    const save = unitOfWork.planSave(kept);
    try {
      const validating = validateChanges(source.mapping, save);
      if (validating) await validating;
      const steps = save.orderWrites(source.current.dialect.insertCycle !== undefined);
      await databaseAccess.run(async () => {
        if (steps.length > 0) await writeSteps(source, db, save, steps);
        save.accept();
      });
      return { save, steps };
    } catch (error) {
      save.abandon();
      throw error;
    }
  }

  /** An attached owner's rows in other tables must be known before they can be compared with its owned objects. */
  #loadUnknownOwnedRows(db: Database): Promise<void> | undefined {
    const owners = this.parts.unitOfWork.ownersToLoadBeforeSave();
    if (owners.length === 0) return undefined;
    const types = [...new Set(owners.map(({ type }) => type))];
    return this.parts.load(types, ({ navigations }) => navigations.loadOwned(owners), withoutPlugins(db));
  }
}
