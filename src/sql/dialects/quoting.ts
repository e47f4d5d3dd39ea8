/** Wraps text in a delimiter, which is doubled wherever the text has it. */
export function delimited(text: string, open: string, close = open): string {
  return open + text.split(close).join(close + close) + close;
}

/** `2030-01-31 12:00:00.000`, in UTC. */
export function utcText(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace('T', ' ').replace('Z', '');
}

/** `(10, 2)`, `(10)` or nothing. */
export function sizeOf(...parts: (number | undefined)[]): string {
  const given = parts.filter((part) => part !== undefined);
  return given.length > 0 ? `(${given.join(', ')})` : '';
}
