/** Runs tasks one at a time, in the order in which they were asked for. */
export class Mutex {
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    // Only the end is kept, so that no result outlives its caller's interest in it.
    this.#last = result.then(ignore, ignore);
    return result;
  }
}

function ignore(): void {}
