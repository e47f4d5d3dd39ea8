import type { TableName } from '../table';

export type Quote = (name: string) => string;

/** Wraps text in delimiters. A closing delimiter inside the text is doubled, which is how SQL escapes it. */
export function delimited(text: string, open: string, close = open): string {
  return open + text.split(close).join(close + close) + close;
}

export function quoteTable({ schema, name }: TableName, quote: Quote): string {
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`;
}

export function quoteList(names: readonly string[], quote: Quote): string {
  return names.map((name) => quote(name)).join(', ');
}

/** Text that is equal for two names exactly when they name the same table. */
export function tableId({ schema, name }: TableName): string {
  return JSON.stringify([schema ?? null, name]);
}

/** `2030-01-31 12:00:00.000`, in UTC. */
export function utcText(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace('T', ' ').replace('Z', '');
}

/** The brackets after a type's name: `(10, 2)`, `(10)` or nothing. */
export function typeArguments(...parts: (number | undefined)[]): string {
  const given = parts.filter((part) => part !== undefined);
  return given.length > 0 ? `(${given.join(', ')})` : '';
}

/** A table's name for people: `film`, or `archive.film` outside the default schema. */
export function tableText({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

/** For a name that is usually written bare, such as a collation's. */
export function quoteUnlessPlain(name: string, quote: Quote): string {
  return /^\w+$/.test(name) ? name : quote(name);
}
