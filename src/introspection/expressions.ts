import { closingBracket, is, isName, tokenize, type Lexicon, type Token } from '../relational';
import { fromHex, textOfHex } from '../values/bytes';
import type { PlainValue } from '../values/db-value';
import type { ScalarType } from '../values/scalar-type';
import { readStored } from '../values/stored-values';

// A database prints a default or a check in its own way. These functions see through the brackets and casts that it adds.

/** A value that is written out in SQL. */
export interface Constant {
  readonly kind: 'string' | 'number' | 'bytes' | 'boolean' | 'null';
  readonly value: string;
}

/** The words that go on a type's name, as in `double precision`. */
const TYPE_WORDS = ['varying', 'precision', 'with', 'without', 'time', 'zone'];

/** The tokens that carry an expression's meaning: all but casts, brackets and commas. */
export function essentialTokens(sql: string, lexicon: Lexicon): Token[] {
  const tokens = tokenize(sql, lexicon);
  const essential: Token[] = [];
  for (let position = 0; position < tokens.length; position++) {
    const token = tokens[position]!;
    const [next, argument, keyword] = tokens.slice(position + 1, position + 4);
    const isCall = is(next, '(');
    if (is(token, '::')) {
      position = endOfType(tokens, position + 1) - 1;
    } else if (isCall && is(token, 'convert') && argument?.kind === 'bytes' && is(keyword, 'using')) {
      essential.push({ ...argument, kind: 'string', value: textOfHex(argument.value) });
      position = closingBracket(tokens, position + 1);
    } else if (isCall && is(token, 'cast') && is(keyword, 'as')) {
      essential.push(argument!);
      position = closingBracket(tokens, position + 1);
    } else if (is(token, '-') && next?.kind === 'number' && !endsOperand(tokens[position - 1])) {
      essential.push({ ...next, value: `-${next.value}` });
      position++;
    } else if (
      is(token, '-') &&
      isCall &&
      argument?.kind === 'number' &&
      is(keyword, ')') &&
      !endsOperand(tokens[position - 1])
    ) {
      // MySQL prints -1 as -(1).
      essential.push({ ...argument, value: `-${argument.value}` });
      position += 3;
    } else if (!is(token, '(', ')', '[', ']', ',', 'array')) {
      essential.push(token);
    }
  }
  return essential;
}

function endsOperand(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'symbol' || is(token, ')', ']'));
}

function endOfType(tokens: readonly Token[], start: number): number {
  let position = start + 1;
  for (;;) {
    const token = tokens[position];
    if (is(token, '.', '[')) position += 2;
    else if (is(token, '(')) position = closingBracket(tokens, position) + 1;
    else if (is(token, ...TYPE_WORDS)) position++;
    else return position;
  }
}

function constantOfToken(token: Token | undefined): Constant | undefined {
  if (!token) return undefined;
  const { kind, value } = token;
  if (kind === 'string' || kind === 'number' || kind === 'bytes') return { kind, value };
  if (is(token, 'true', 'false')) return { kind: 'boolean', value: value.toLowerCase() };
  return is(token, 'null') ? { kind: 'null', value: '' } : undefined;
}

/** The value of an expression that is only a constant. */
export function constantOf(sql: string, lexicon: Lexicon): Constant | undefined {
  const tokens = essentialTokens(sql, lexicon);
  const isArray = /^[\s(]*array\b/i.test(sql);
  return tokens.length === 1 && !isArray ? constantOfToken(tokens[0]) : undefined;
}

/** A check that only limits one column to a list of values. */
export interface ValueList {
  readonly column: string;
  readonly values: readonly Constant[];
}

/** Reads `a IN (1, 2)`, `a = ANY (ARRAY[1, 2])` and `a IS NULL OR a = 1 OR a = 2`. */
export function valueListOf(sql: string, lexicon: Lexicon): ValueList | undefined {
  const alternatives: Token[][] = [[]];
  for (const token of essentialTokens(sql, lexicon)) {
    if (is(token, 'or')) alternatives.push([]);
    else alternatives.at(-1)!.push(token);
  }
  const column = alternatives[0]![0];
  if (!isName(column)) return undefined;
  const values: Constant[] = [];
  for (const [subject, operator, ...rest] of alternatives) {
    if (!isName(subject) || subject.value !== column.value) return undefined;
    if (is(operator, 'is') && rest.length === 1 && is(rest[0], 'null')) continue;
    if (!is(operator, 'in', '=')) return undefined;
    const listed = rest.slice(is(rest[0], 'any') ? 1 : 0).map(constantOfToken);
    if (!listed.every((value) => value?.kind === 'string' || value?.kind === 'number')) return undefined;
    // In `a = ANY ('{1,2}')` the one string is a whole array.
    if (is(rest[0], 'any') && !/\barray\s*\[/i.test(sql)) return undefined;
    values.push(...(listed as Constant[]));
  }
  return values.length > 0 ? { column: column.value, values } : undefined;
}

/** A constant from a default or a check, as a value of that type. It is `undefined` if it is no such value. */
export function valueOfConstant({ kind, value }: Constant, type: ScalarType): PlainValue | undefined {
  if (kind === 'null') return null;
  if (type === 'binary') return bytesOf({ kind, value });
  if (kind === 'bytes' || (kind === 'boolean' && type === 'string')) return undefined;
  return readStored({ type }, kind === 'boolean' ? Number(value === 'true') : value);
}

function bytesOf({ kind, value }: Constant): Uint8Array | undefined {
  if (kind === 'bytes') return fromHex(value);
  return kind === 'string' && /^\\x[\da-f]*$/.test(value) ? fromHex(value.slice(2)) : undefined;
}
