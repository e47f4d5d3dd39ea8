import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Database } from '../connection';
import { isDefined } from '../util/type-guards';

/** One run of one of a session's hooks. */
export interface HookRun {
  readonly name: 'beforeSave' | 'afterSave';
  /** The database or the transaction of the save that runs the hook. */
  readonly db: Database;
  /** Gets the outcome of each load and save that the hook starts. */
  readonly started: Promise<PromiseSettledResult<unknown>[]>[];
}

/** `node:async_hooks` is not imported, so that a bundle for a browser still builds. */
function loadAsyncContext(): AsyncLocalStorage<readonly symbol[]> | undefined {
  const runtime = globalThis as {
    process?: {
      getBuiltinModule?(name: string): { AsyncLocalStorage?: typeof AsyncLocalStorage } | undefined;
    };
    AsyncLocalStorage?: typeof AsyncLocalStorage;
  };
  const Storage =
    runtime.process?.getBuiltinModule?.('node:async_hooks')?.AsyncLocalStorage ?? runtime.AsyncLocalStorage;
  return Storage && new Storage();
}

/** The ids of the hook runs that the current code was called from, outermost first. */
const callers = loadAsyncContext();

/** A hook may start a timer that saves again, and so on for ever. The list of callers must not grow with that. */
const MOST_CALLERS = 32;

/** Whether a hook's own calls can be told from those of other code. If not, each call during a hook counts as the hook's. */
export const KNOWS_CALLERS = callers !== undefined;

/** Says where a session's calls go. A hook's calls go where its save goes, and all others to the session's own database. */
export class SessionScope {
  readonly #running = new Map<symbol, HookRun>();

  constructor(private readonly ownDb: Database) {}

  /** The running hook of this session that the current code was called from. */
  get callingHook(): HookRun | undefined {
    if (this.#running.size === 0) return undefined;
    const ids = callers ? (callers.getStore() ?? []) : [...this.#running.keys()];
    return ids.map((id) => this.#running.get(id)).findLast(isDefined);
  }

  /** Runs a load or a save on the database that the current code must use. */
  use<Result>(work: (db: Database) => Promise<Result>): Promise<Result> {
    const hook = this.callingHook;
    if (!hook) return work(this.ownDb);
    const result = work(hook.db);
    hook.started.push(Promise.allSettled([result]));
    // A promise of its own is still reported as unhandled if the hook ignores it.
    return result.then((value) => value);
  }

  async runHook(run: HookRun, hook: () => unknown): Promise<void> {
    const id = Symbol(run.name);
    const awaitHook = async (): Promise<unknown> => await hook();
    this.#running.set(id, run);
    try {
      await (callers
        ? callers.run([...(callers.getStore() ?? []).slice(-MOST_CALLERS), id], awaitHook)
        : awaitHook());
    } finally {
      this.#running.delete(id);
    }
  }
}
