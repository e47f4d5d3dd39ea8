/** A piece of SQL text. `name` is a quoted name, and `word` is a keyword or a name with no quotes. */
export interface Token {
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'bytes' | 'symbol';
  /** With no quotes or escapes. For `bytes`, the hexadecimal digits in lower case. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

/** How one database's SQL differs from the standard's. */
export interface Lexicon {
  /** Whether `[name]` is a quoted name. */
  readonly hasBracketNames?: boolean;
  /** Whether a backslash starts an escape in every string, and `0x1F` is bytes. */
  readonly hasBackslashEscapes?: boolean;
}

type Rule = readonly [
  kind: Token['kind'] | 'space',
  pattern: RegExp,
  valueOf?: (match: RegExpExecArray) => string,
];

const ESCAPES: Readonly<Record<string, string>> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' };

function unescaped([, text]: RegExpExecArray): string {
  return text!.replace(/''|\\(.)/gs, (_, character?: string) =>
    character === undefined ? "'" : (ESCAPES[character] ?? character),
  );
}

function undoubled(quote: string): Rule[2] {
  return ([, text]) => text!.replaceAll(quote + quote, quote);
}

const FIRST_RULES: readonly Rule[] = [
  ['space', /[ \t\n\r\f]+|--[^\n]*|\/\*.*?(?:\*\/|$)/sy],
  ['bytes', /x'([\da-f]*)'/iy, ([, digits]) => digits!.toLowerCase()],
  ['number', /b'([01]+)'/iy, ([, bits]) => String(BigInt(`0b${bits}`))],
  ['string', /e'((?:[^'\\]|''|\\.)*)'/isy, unescaped],
];

const BACKSLASH_RULES: readonly Rule[] = [
  ['string', /(?:_[a-z\d]+ ?)?'((?:[^'\\]|''|\\.)*)'/sy, unescaped],
  ['bytes', /0x([\da-f]+)/iy, ([, digits]) => digits!.toLowerCase()],
];

const BRACKET_RULE: Rule = ['name', /\[([^\]]*)\]/y, ([, name]) => name!];

const LAST_RULES: readonly Rule[] = [
  ['string', /'((?:[^']|'')*)'/y, undoubled("'")],
  ['name', /"((?:[^"]|"")*)"/y, undoubled('"')],
  ['name', /`((?:[^`]|``)*)`/y, undoubled('`')],
  ['number', /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\w$])/iy],
  ['word', /[\w$\u0080-\uffff]+/y],
  ['symbol', /::|<>|!=|<=|>=|\|\||./sy],
];

export function tokenize(sql: string, { hasBackslashEscapes, hasBracketNames }: Lexicon): Token[] {
  const rules = [
    ...FIRST_RULES,
    ...(hasBackslashEscapes ? BACKSLASH_RULES : []),
    ...(hasBracketNames ? [BRACKET_RULE] : []),
    ...LAST_RULES,
  ];
  const tokens: Token[] = [];
  for (let start = 0; start < sql.length;) {
    for (const [kind, pattern, valueOf] of rules) {
      pattern.lastIndex = start;
      const match = pattern.exec(sql);
      if (!match) continue;
      const end = pattern.lastIndex;
      if (kind !== 'space') tokens.push({ kind, value: valueOf?.(match) ?? match[0], start, end });
      start = end;
      break;
    }
  }
  return tokens;
}

/** Whether the token is one of those keywords or symbols, which are given in lower case. */
export function is(token: Token | undefined, ...texts: string[]): boolean {
  return (token?.kind === 'word' || token?.kind === 'symbol') && texts.includes(token.value.toLowerCase());
}

export function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'name';
}

/** The position of the bracket that closes the one at `open`. */
export function closingBracket(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let position = open; position < tokens.length; position++) {
    if (is(tokens[position], '(')) depth++;
    else if (is(tokens[position], ')') && --depth === 0) return position;
  }
  return tokens.length;
}

/** Splits a list at the commas that are in no brackets. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (is(token, '(')) depth++;
    else if (is(token, ')')) depth--;
    if (depth === 0 && is(token, ',')) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts;
}

/** The text from the first token to the last. */
export function textOf(sql: string, tokens: readonly Token[]): string {
  return tokens.length === 0 ? '' : sql.slice(tokens[0]!.start, tokens.at(-1)!.end);
}

/** An expression without the brackets that enclose all of it. */
export function withoutOuterBrackets(sql: string, lexicon: Lexicon): string {
  let tokens = tokenize(sql, lexicon);
  while (is(tokens[0], '(') && closingBracket(tokens, 0) === tokens.length - 1) tokens = tokens.slice(1, -1);
  return textOf(sql, tokens);
}

/** An expression with one space in place of each line break, indentation or comment. */
export function onOneLine(sql: string, lexicon: Lexicon): string {
  return tokenize(sql, lexicon)
    .map(
      ({ start, end }, position, all) =>
        (start > (all[position - 1]?.end ?? start) ? ' ' : '') + sql.slice(start, end),
    )
    .join('');
}
