import type { Entry, PendingChange, UnitOfWork } from '../../tracking';
import { Mutex } from '../../util/mutex';
import { invalidQuery } from '../errors';

/** The hooks among a store's options. `StoreOptions` describes them. */
export interface SaveHooks<Session> {
  readonly beforeSave?: ((changes: readonly PendingChange[], session: Session) => unknown) | undefined;
  readonly afterSave?: ((changes: readonly PendingChange[], session: Session) => unknown) | undefined;
  readonly onAfterSaveError?: ((error: unknown, session: Session) => unknown) | undefined;
}

/** How long, in milliseconds, a save waits for a `beforeSave` that was running when the save was called. */
const LONGEST_WAIT_FOR_HOOK = 1000;

/** Runs one session's saves one at a time, and calls the hooks around them. */
export class SaveQueue<Session> {
  readonly #saves = new Mutex();
  #runningHook: Promise<unknown> | undefined;

  constructor(
    private readonly session: Session,
    private readonly hooks: SaveHooks<Session>,
  ) {}

  run<Result>(save: () => Promise<Result>): Promise<Result> {
    if (!this.#runningHook) return this.#saves.run(save);
    return waitForHook(this.#runningHook).then(() => this.#saves.run(save));
  }

  get hasAfterSave(): boolean {
    return this.hooks.afterSave !== undefined;
  }

  /** Gives the entities that the hook has kept from being deleted. Returns `undefined` if there is no hook. */
  beforeSave(unitOfWork: UnitOfWork): Promise<Entry[]> | undefined {
    const { beforeSave } = this.hooks;
    if (!beforeSave) return undefined;
    const hook = Promise.resolve()
      .then(() => unitOfWork.runHook(() => beforeSave(unitOfWork.planSave().describe(), this.session)))
      .finally(() => (this.#runningHook = undefined));
    this.#runningHook = hook;
    return hook;
  }

  /** The rows are stored by now, so this never throws. Call it outside `run`, so that the hook may save again. */
  async afterSave(describe: () => PendingChange[]): Promise<void> {
    const { afterSave, onAfterSaveError = logError } = this.hooks;
    try {
      const changes = describe();
      if (changes.length > 0) await afterSave!(changes, this.session);
    } catch (error) {
      await Promise.resolve()
        .then(() => onAfterSaveError(error, this.session))
        .catch(logError);
    }
  }
}

/** A hook that awaits `save()` would wait for itself for ever. Such a call cannot be told from others, except by time. */
function waitForHook(hook: Promise<unknown>): Promise<void> {
  const message =
    'save() was called while the beforeSave hook of the same session was running, and the hook has not finished. ' +
    'Do not call save() inside beforeSave: the edits that the hook makes are saved anyway.';
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(invalidQuery(message)), LONGEST_WAIT_FOR_HOOK);
    const finish = (): void => {
      clearTimeout(timer);
      resolve();
    };
    hook.then(finish, finish);
  });
}

function logError(error: unknown): void {
  console.error("relata: the changes were saved, but the store's afterSave hook threw an error.", error);
}
