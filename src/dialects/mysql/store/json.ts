// MySQL 8.4 reads a long number in JSON text as a neighbouring double, so 14.112000805986721 loses its last digit. It
// reads the same number exactly in SQL. So a document with such a number is sent as calls of JSON_OBJECT and JSON_ARRAY.
import { sql, type Binding } from '../../../sql';
import type { PlainValue } from '../../../values/db-value';
import { isRoundedAsNumber } from '../../../values/decimal';
import { hasLongNumbers, replaceJsonTokens } from '../../../values/json-numbers';
import { readStored } from '../../../values/stored-values';
import { hexText, sqlParameter } from './literals';

const SQL_OF_TOKENS: Readonly<Record<string, string>> = {
  '{': 'JSON_OBJECT(',
  '[': 'JSON_ARRAY(',
  '}': ')',
  ']': ')',
  ':': ',',
};

/** For a column of MySQL's own type `json`. `asText` sends the documents that are safe as text. */
export function exactJsonBinding(asText: Binding): Binding {
  const encode = (value: NonNullable<PlainValue>): unknown =>
    typeof value === 'string' && hasLongNumbers(value) && isJson(value)
      ? sqlParameter(replaceJsonTokens(value, sqlOfToken))
      : asText.encode(value);
  // Without the cast, a list of rows that has both forms would turn each document into text.
  return { encode, encodeStored: encode, wrap: (value) => sql`CAST(${value} AS JSON)` };
}

/** A `string` property may hold any text, and text that is not JSON must never become SQL. */
function isJson(text: string): boolean {
  return readStored({ type: 'json' }, text) !== undefined;
}

function sqlOfToken(token: string): string {
  return SQL_OF_TOKENS[token] ?? (token.startsWith('"') ? sqlOfString(token) : sqlOfNumber(token));
}

/** The server undoes the escapes, and so refuses half of a surrogate pair as it does in JSON text. */
function sqlOfString(quoted: string): string {
  return quoted.includes('\\') ? `JSON_UNQUOTE(${hexText(quoted)})` : hexText(quoted.slice(1, -1));
}

/** In SQL, a number with an exponent is a double. One without is an integer or a decimal, and keeps all its digits. */
function sqlOfNumber(number: string): string {
  const isInteger = /^-?\d+$/.test(number) && Math.abs(Number(number)) < 2 ** 63;
  return isInteger || /e/i.test(number) || isRoundedAsNumber(number) ? number : `${number}e0`;
}
