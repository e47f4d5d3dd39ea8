/** Thrown if the database has something that a migration would destroy or cannot work with. */
export class Refusal extends Error {}

/** Thrown if a lock was not given in time, where the driver's error alone does not say so. */
export class LockTimeout extends Error {
  constructor(cause: unknown) {
    super('A lock was not given in time.', { cause });
  }
}
