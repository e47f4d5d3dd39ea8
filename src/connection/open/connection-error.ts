/** Thrown if a database's URL is wrong, or its driver cannot be loaded. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}
