/** Runs tasks one at a time, in the order in which they were asked for. */
export class Mutex {
  #last: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    // The queue must not keep the task's result in memory.
    this.#last = result.then(ignore, ignore);
    return result;
  }
}

function ignore(): void {}
