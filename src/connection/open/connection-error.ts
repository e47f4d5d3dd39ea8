/** Thrown if a database's URL is wrong, its driver cannot be loaded, or it cannot be reached. It never has the password. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}

/** The first line of a driver's error. */
export function reasonOf(error: unknown): string {
  const { message, code } = error as { message?: string; code?: string };
  // Node's error for a refused connection to several addresses has only a code.
  return (message || code || String(error)).split('\n')[0]!;
}

/** The code of a driver's error, or '' if it has none. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : '';
}
