import { bound, sql, unchanged, type Binding, type Comparison } from '../../../sql';
import type { PlainValue } from '../../../values/db-value';
import { readBytes } from '../../../values/stored-values';

// A column with no declared type may hold text, numbers and bytes side by side. Each value loads as text.

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Bytes that are not valid UTF-8 are given back as they are, and are then refused. */
export function bytesAsText(value: unknown): unknown {
  const bytes = readBytes(value);
  try {
    return bytes ? UTF8.decode(bytes) : value;
  } catch {
    return value;
  }
}

const AS_TEXT: Binding = { encode: unchanged, usesPlainValue: true };

/** Null, which matches nothing, unless some number loads as exactly this text. */
const AS_NUMBER: Binding = {
  encode: (text) => (isPrintedNumber(text) ? text : null),
  wrap: (text) => sql`CAST(${text} AS NUMERIC)`,
  usesPlainValue: true,
};

function isPrintedNumber(value: PlainValue): boolean {
  const text = value as string;
  if (/^-?[1-9]\d{0,18}$/.test(text)) return BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  return Number.isFinite(Number(text)) && String(Number(text)) === text;
}

const BY_TEXT: Comparison = {
  ...AS_TEXT,
  // SQLite prints the real number 2 as 2.0, but it loads as '2'.
  normalize: (value) =>
    sql`CAST(CASE WHEN typeof(${value}) = 'real' AND ${value} = CAST(${value} AS INTEGER) THEN CAST(${value} AS INTEGER) ELSE ${value} END AS TEXT)`,
};

export const UNTYPED_COMPARISONS = {
  order: BY_TEXT,
  filter: {
    ...BY_TEXT,
    matches: (value, position) => {
      const text = bound(AS_TEXT, position);
      return sql`${value} IN (${text}, ${bound(AS_NUMBER, position)}, CAST(${text} AS BLOB))`;
    },
  },
} satisfies Record<string, Comparison>;
