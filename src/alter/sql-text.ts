import { isName, tokenize } from '../relational';

/** Joins conditions as a balanced tree, because SQLite limits the depth of an expression. */
export function anyOf(conditions: readonly string[]): string {
  if (conditions.length === 0) return '1 = 0';
  if (conditions.length <= 8) {
    return conditions.length === 1 ? conditions[0]! : `(${conditions.join(' OR ')})`;
  }
  const half = conditions.length >> 1;
  return `(${anyOf(conditions.slice(0, half))} OR ${anyOf(conditions.slice(half))})`;
}

export function allOf(conditions: readonly (string | undefined)[]): string {
  const given = conditions.filter(Boolean);
  return given.length > 1 ? `(${given.join(' AND ')})` : (given[0] ?? '1 = 1');
}

/** Holds if the condition is false or null. */
export function isNotTrue(condition: string): string {
  return `CASE WHEN ${condition} THEN 1 ELSE 0 END = 0`;
}

/** Tests the conditions in order, so that each may rely on those before it. It is never null. */
export function inTurn(...conditions: readonly string[]): string {
  return `${conditions.reduceRight((inner, condition) => `CASE WHEN ${condition} THEN ${inner} ELSE 0 END`, '1')} = 1`;
}

/** Whether raw SQL may use a table or a column of this name. */
export function mentions(sql: string | undefined, name: string): boolean {
  if (sql === undefined) return false;
  const wanted = name.toLowerCase();
  // Brackets quote a name in some databases, and make an array in others.
  return [false, true].some((hasBracketNames) =>
    tokenize(sql, { hasBracketNames }).some((token) => isName(token) && token.value.toLowerCase() === wanted),
  );
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Replaces parts of a text that do not overlap. */
export function edited(sql: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), sql);
}
