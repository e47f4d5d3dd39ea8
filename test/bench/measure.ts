/** Figures by name: milliseconds, but for `heap` (MiB) and those that count statements. */
export type Sample = Record<string, number>;

export async function timed<Result>(work: () => Result | Promise<Result>): Promise<[number, Result]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

export function heapInUse() {
  gc!();
  gc!();
  return process.memoryUsage().heapUsed / 2 ** 20;
}
