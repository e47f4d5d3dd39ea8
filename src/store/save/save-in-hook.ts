// A save that `beforeSave` starts can run only after the hook. So if the hook waits for that save, both wait for ever.
import type { Database } from '../../connection';
import { invalidQuery } from '../errors';
import { KNOWS_CALLERS, type SessionScope } from '../session-scope';

const REFUSAL =
  'The beforeSave hook is waiting for save() on the same session, but that save must wait for the hook. ' +
  'Do not call save() inside beforeSave: the edits that the hook makes are saved anyway.';

/**
 * In milliseconds. A hook that only attaches a callback to the save gets the rest of this turn of the event loop to
 * finish. If the runtime cannot tell who called, the save may be someone else's, and the hook gets longer.
 */
const PATIENCE = KNOWS_CALLERS ? 0 : 1000;

/** Runs `save` once the hook has finished. It is refused as soon as the hook is seen to wait for it. */
export function saveAfterHook<Result>(
  scope: SessionScope,
  hookFinished: Promise<unknown>,
  save: (db: Database) => Promise<Result>,
): Promise<Result> {
  const hook = scope.callingHook;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let refuse: () => void;
  const turn = new Promise((resolve, reject) => {
    refuse = () => reject(invalidQuery(REFUSAL));
    void hookFinished.then(resolve, resolve).then(() => clearTimeout(timer));
  });
  return watched(
    scope.use((db) => turn.then(() => save(db))),
    () => {
      if (scope.callingHook === hook) timer ??= setTimeout(refuse, PATIENCE);
    },
  );
}

/** A promise with the same outcome, which calls `onWait` whenever some code starts to wait for it to succeed. */
function watched<Result>(promise: Promise<Result>, onWait: () => void): Promise<Result> {
  // `await` calls `then` only on a promise of another class than `Promise` itself.
  class WatchedPromise extends Promise<Result> {
    static override get [Symbol.species](): PromiseConstructor {
      return Promise;
    }

    override then<Value, Recovered>(
      onValue?: ((value: Result) => Value | PromiseLike<Value>) | null,
      onError?: ((error: unknown) => Recovered | PromiseLike<Recovered>) | null,
    ): Promise<Value | Recovered> {
      const next = super.then(onValue, onError);
      if (!onValue) return watched(next, onWait);
      onWait();
      return next;
    }
  }
  return new WatchedPromise((resolve, reject) => void promise.then(resolve, reject));
}
