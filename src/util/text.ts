import { isDate } from './type-guards';

export interface Named {
  readonly name: string;
}

/** Orders by code unit, so that no result depends on the machine's locale. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function byName(a: Named, b: Named): number {
  return compareText(a.name, b.name);
}

export function namesOf(items: readonly Named[]): string[] {
  return items.map((item) => item.name);
}

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[], conjunction = 'and'): string {
  if (items.length < 2) return items.join('');
  return `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** `1 error`, `2 errors`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** `'a', 'b'`: names as they are written in a call. */
export function quoted(names: readonly string[]): string {
  return names.map((name) => `'${name}'`).join(', ');
}

/** `Post.blogId`, or `Sale.(state, plate)` for several members. */
export function qualified(type: Named, members: readonly Named[]): string {
  const names = namesOf(members).join(', ');
  return members.length === 1 ? `${type.name}.${names}` : `${type.name}.(${names})`;
}

const LONGEST_SHOWN_TEXT = 60;

/** A short form of any value, for a message. It never calls the value's own code. */
export function shown(value: unknown): string {
  if (typeof value === 'string') {
    return value.length > LONGEST_SHOWN_TEXT ? `'${value.slice(0, LONGEST_SHOWN_TEXT)}…'` : `'${value}'`;
  }
  if (typeof value === 'function') return value.name || 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid Date' : value.toISOString();
  return Array.isArray(value) ? 'an array' : 'an object';
}

/** The first of `name`, `name1`, `name2`… that is not taken. */
export function firstFreeName(name: string, isTaken: (candidate: string) => boolean): string {
  let candidate = name;
  for (let number = 1; isTaken(candidate); number++) candidate = name + number;
  return candidate;
}

/** Whether some SQL has the column's name as a whole word, in any letter case. */
export function hasWord(code: string, column: string): boolean {
  if (code === '') return false;
  return new RegExp(`(?<!\\w)${escapedForPattern(column)}(?!\\w)`, 'i').test(code);
}

/** The source of a regular expression that matches exactly this text. */
export function escapedForPattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
