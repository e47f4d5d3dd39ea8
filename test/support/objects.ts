export function make<T extends object>(entityClass: new () => T, values: Partial<T> = {}): T {
  return Object.assign(new entityClass(), values);
}

export function times<T>(count: number, create: (position: number) => T): T[] {
  return Array.from({ length: count }, (_, position) => create(position));
}

export function idsOf(entities: Iterable<{ id: unknown }>) {
  return [...entities].map(({ id }) => id);
}

/** What some work throws. */
export function errorOf(work: () => unknown): any {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export async function rejectionOf(promise: Promise<unknown>): Promise<any> {
  const [outcome] = await Promise.allSettled([promise]);
  if (outcome.status === 'fulfilled') throw new Error('Nothing was thrown.');
  return outcome.reason;
}
