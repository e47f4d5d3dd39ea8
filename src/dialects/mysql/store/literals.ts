import { toHex } from '../../../values/bytes';

/** A parameter that mysql2 writes into the statement as it is. `text` must hold a user's text only through `hexText`. */
export function sqlParameter(text: string): unknown {
  return { toSqlString: () => text };
}

/** A string literal that needs no escaping, whatever the connection's SQL mode is. */
export function hexText(text: string): string {
  return `_utf8mb4 X'${toHex(new TextEncoder().encode(text))}'`;
}
