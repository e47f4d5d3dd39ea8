import { essentialTokens, type Introspector } from '../introspection';
import { is, isName, tokenize, withoutOuterBrackets, type DatabaseTable, type Token } from '../relational';
import { sameItems } from '../util/collections';
import { shortestDecimal } from '../values/decimal';
import { isNumberText } from '../values/stored-values';

/**
 * False only if two SQL expressions are sure to differ. A server prints an expression in its own way: it may turn
 * `a BETWEEN 1 AND 5` into `(a >= 1) AND (a <= 5)`. So there, only the parts that printing keeps are compared.
 */
export function mayBeSameExpression(
  expected: string,
  actual: string,
  table: DatabaseTable,
  { lexicon, keepsExpressionText }: Introspector,
): boolean {
  if (expected === actual) return true;
  if (keepsExpressionText) {
    const spellingOf = (sql: string): string[] =>
      tokenize(withoutOuterBrackets(sql, lexicon), lexicon).map(spelling);
    return sameItems(spellingOf(expected), spellingOf(actual));
  }
  const [wanted, found] = [essentialTokens(expected, lexicon), essentialTokens(actual, lexicon)];
  const [wantedTest, foundTest] = [simpleTestOf(wanted), simpleTestOf(found)];
  if (wantedTest && foundTest && wantedTest !== foundTest) return false;
  const columns = new Set(table.columns.map(({ name }) => name.toLowerCase()));
  // A word such as `date` may be a keyword here, and not the column.
  const kept = wanted.filter((token) => isKeptInPrinting(token, columns));
  const printed = new Set([...found, ...tokenize(actual, lexicon)].map(looseSpelling));
  return kept.every((token) => printed.has(looseSpelling(token)));
}

function spelling(token: Token): string {
  return token.kind === 'string' ? `'${token.value}` : token.value.toLowerCase();
}

/** A number may be printed in quotes, with more zeros, or apart from its sign. */
function looseSpelling({ value }: Token): string {
  return isNumberText(value) ? shortestDecimal(value.replace(/^[+-]/, '')) : value.toLowerCase();
}

/** The words that a server may take for a boolean, an instant or a number, and print as that. */
const CONVERTED_TEXT = /^([tfyn]|true|false|yes|no|on|off|now|today|tomorrow|yesterday|epoch|allballs|inf)$/i;

/** The keywords that are also usual names for a column. */
const KEYWORDS = /^(date|time|timestamp|year|month|day|hour|minute|second|text|value|length|position|zone)$/i;

function isKeptInPrinting({ kind, value }: Token, columns: ReadonlySet<string>): boolean {
  if (kind === 'number') return value.length <= 15;
  if (kind === 'string') return /^[a-z_ ]+$/i.test(value) && !CONVERTED_TEXT.test(value);
  return columns.has(value.toLowerCase()) && (kind === 'name' || (kind === 'word' && !KEYWORDS.test(value)));
}

/** The operator of `a > 0` or `a IS NOT NULL`. Printing keeps an expression as short as that. */
function simpleTestOf([subject, operator, ...rest]: readonly Token[]): string | undefined {
  if (!isName(subject)) return undefined;
  if (is(operator, 'is') && rest.length <= 2 && is(rest.at(-1), 'null')) return rest.map(spelling).join(' ');
  if (rest.length !== 1 || !is(operator, '=', '<', '>', '<=', '>=', '<>', '!=')) return undefined;
  return operator!.value.replace('!=', '<>');
}
