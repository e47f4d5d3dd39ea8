import type { Entry, PendingChange, UnitOfWork } from '../../tracking';
import type { HookRun, SessionScope } from '../session-scope';

/** The hooks among a store's options. `StoreOptions` describes them. */
export interface SaveHooks<Session> {
  readonly beforeSave?: ((changes: readonly PendingChange[], session: Session) => unknown) | undefined;
  readonly afterSave?: ((changes: readonly PendingChange[], session: Session) => unknown) | undefined;
  readonly onAfterSaveError?: ((error: unknown, session: Session) => unknown) | undefined;
}

/** Where one save runs, and the calls that its hooks have started. */
export type SaveCall = Omit<HookRun, 'name'>;

/** Calls the store's hooks for one session. */
export class HookRunner<Session> {
  /** The latest run of `beforeSave`. A session has at most one running. */
  lastBeforeSave: Promise<unknown> | undefined;

  constructor(
    private readonly session: Session,
    private readonly scope: SessionScope,
    private readonly hooks: SaveHooks<Session>,
  ) {}

  get hasAnyHook(): boolean {
    return this.hooks.beforeSave !== undefined || this.hasAfterSave;
  }

  get hasAfterSave(): boolean {
    return this.hooks.afterSave !== undefined;
  }

  /** Gives the entities that the hook has kept from being deleted. Returns `undefined` if there is no hook. */
  beforeSave(call: SaveCall, unitOfWork: UnitOfWork): Promise<Entry[]> | undefined {
    const { beforeSave } = this.hooks;
    if (!beforeSave) return undefined;
    const hook = (): unknown => beforeSave(unitOfWork.planSave().describe(), this.session);
    // The hook starts a moment later, so that `lastBeforeSave` is set by then.
    const kept = Promise.resolve().then(() =>
      unitOfWork.runHook(() => this.scope.runHook({ ...call, name: 'beforeSave' }, hook)),
    );
    this.lastBeforeSave = kept;
    return kept;
  }

  /** The rows are stored by now, so this never throws. */
  afterSave(call: SaveCall, describe: () => PendingChange[]): Promise<void> {
    const { afterSave, onAfterSaveError = logError } = this.hooks;
    const hook = async (): Promise<void> => {
      try {
        const changes = describe();
        if (changes.length > 0) await afterSave!(changes, this.session);
      } catch (error) {
        await onAfterSaveError(error, this.session);
      }
    };
    return this.scope.runHook({ ...call, name: 'afterSave' }, hook).catch(logError);
  }
}

function logError(error: unknown): void {
  console.error("relata: the changes were saved, but the store's afterSave hook threw an error.", error);
}
