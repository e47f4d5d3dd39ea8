import { groupBy } from '../util/collections';
import { isRoundedAsNumber, shortestDecimal } from './decimal';

// JSON can hold a number such as 9007199254740993, which JSON.parse rounds.

/** A string or a number. Strings are matched only so that the digits inside them are skipped. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A quick test that most JSON fails: many digits in a row, or an exponent of three digits. */
const MAY_BE_ROUNDED = /[\d.]{16}|\d[eE][+-]?\d{3}/;

/** A number that is not sure to survive a careless parser: one with many digits, or with an exponent. */
const LONG_NUMBER = /[\d.]{16}|\d[eE]/;

export function hasLongNumbers(json: string): boolean {
  return LONG_NUMBER.test(json) && numbersIn(json).some((number) => LONG_NUMBER.test(number));
}

/** Replaces each string, number, bracket and colon of JSON text. */
export function replaceJsonTokens(json: string, replace: (token: string) => string): string {
  return json.replace(new RegExp(`${TOKEN.source}|[[\\]{}:]`, 'g'), replace);
}

export function hasRoundedNumbers(json: string): boolean {
  return MAY_BE_ROUNDED.test(json) && numbersIn(json).some(isRoundedAsNumber);
}

/**
 * Gives the numbers in `edited` the digits that they had in `stored`, before parsing rounded them. The result is
 * `undefined` if that would be a guess, because two different stored numbers round to the same one.
 */
export function restoreRoundedNumbers(edited: string, stored: string): string | undefined {
  const spellings = groupBy(numbersIn(stored), Number);
  // Such a number was loaded as null, and cannot be found again.
  if (spellings.has(Infinity) || spellings.has(-Infinity)) return undefined;
  let isCertain = true;
  const restored = edited.replace(TOKEN, (token) => {
    const candidates = isNumber(token) ? spellings.get(Number(token)) : undefined;
    if (!candidates?.some(isRoundedAsNumber)) return token;
    isCertain &&= new Set(candidates.map(shortestDecimal)).size === 1;
    return candidates[0]!;
  });
  return isCertain ? restored : undefined;
}

function numbersIn(json: string): string[] {
  return (json.match(TOKEN) ?? []).filter(isNumber);
}

function isNumber(token: string): boolean {
  return !token.startsWith('"');
}
