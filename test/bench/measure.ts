/** Figures by name: milliseconds, but for `heap` (MiB) and those that count statements. */
export type Sample = Record<string, number>;

export async function timed<Result>(work: () => Result | Promise<Result>): Promise<[number, Result]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

/** It means something only under --expose-gc. A forced collection throws compiled code away, so no time is taken there. */
export function heapInUse() {
  globalThis.gc?.();
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 2 ** 20;
}
