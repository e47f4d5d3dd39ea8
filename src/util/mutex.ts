/** Runs tasks one at a time, in the order in which they were asked for. */
export class Mutex {
  #last: Promise<unknown> = Promise.resolve();
  #taskCount = 0;

  /** Whether no task is running or waiting. */
  get isIdle(): boolean {
    return this.#taskCount === 0;
  }

  run<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    this.#taskCount++;
    // The queue must not keep the task's result in memory.
    this.#last = result.then(this.#finish, this.#finish);
    return result;
  }

  readonly #finish = (): void => void this.#taskCount--;
}
