import { upperFirst } from '../../util/text';

/** Letters and digits that every compiler accepts in a name. */
const RUN_OF_LETTERS = /(?:(?=[\p{L}\p{Mn}\p{Mc}\p{Nd}])(?=\p{ID_Continue})[\0-\uffff])+/gu;

/** The words of a name, in lower case: `customer_ID` and `CustomerId` both give `customer` and `id`. */
export function wordsOf(name: string): string[] {
  const spaced = name
    .normalize('NFKC')
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}(?!s\b)\p{Ll})/gu, '$1 $2');
  return spaced.toLowerCase().match(RUN_OF_LETTERS) ?? [];
}

export function pascalCase(words: readonly string[]): string {
  return words.map(upperFirst).join('');
}

export function camelCase([first = '', ...rest]: readonly string[]): string {
  return first + pascalCase(rest);
}

/** Makes joined words into an identifier, although there may be none, or a digit may come first. */
export function identifierOf(text: string, prefix: string): string {
  return /^\p{ID_Start}/u.test(text) ? text : prefix + text;
}

/** Hands out names that differ in more than letter case. */
export class NameScope {
  readonly #taken = new Set<string>();

  constructor(private readonly reserved: ReadonlySet<string> = new Set()) {}

  isFree(name: string): boolean {
    return name !== '' && !this.reserved.has(name) && !this.#taken.has(name.toLowerCase());
  }

  /** Takes the first candidate that is free. If none is, the last gets the filler added until it is. */
  take(candidates: readonly string[], filler = '_'): string {
    let name = candidates.find((candidate) => this.isFree(candidate)) ?? candidates.at(-1)!;
    while (!this.isFree(name)) name += filler;
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
