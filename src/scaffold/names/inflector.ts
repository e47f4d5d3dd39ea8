import pluralize from 'pluralize';

/** A word's singular and its plural. */
export type WordForms = readonly [singular: string, plural: string];

/** Words that the library would change, and that a programmer would not. */
const UNCHANGING: readonly WordForms[] = ['data', 'metadata', 'meta', 'sms', 'gps', 'dns', 'os', 'cms'].map(
  (word) => [word, word],
);

/** In `bill_of_materials`, the last word is not the thing that is named. */
const PREPOSITIONS = ['of', 'by', 'for', 'per', 'with'];

/** Gives the singular or the plural of a name's last word. */
export class Inflector {
  readonly #forms = new Map<string, WordForms>();

  /** The overrides are kept here, because the library's own would be shared by the whole process. */
  constructor(overrides: readonly WordForms[]) {
    for (const [singular, plural] of [...UNCHANGING, ...overrides]) {
      const forms = [singular.toLowerCase(), plural.toLowerCase()] as const;
      for (const word of forms) this.#forms.set(word, forms);
    }
  }

  singular(words: readonly string[]): string[] {
    if (words.slice(1, -1).some((word) => PREPOSITIONS.includes(word))) return [...words];
    return withLast(
      words,
      (word) => this.#forms.get(word)?.[0] ?? (isEnglish(word) ? pluralize.singular(word) : word),
    );
  }

  plural(words: readonly string[]): string[] {
    return withLast(
      words,
      (word) => this.#forms.get(word)?.[1] ?? (/[a-z]$/.test(word) ? pluralize.plural(word) : word),
    );
  }
}

/** Shorter words are usually abbreviations, and nobody calls a row of `userdata` a `Userdatum`. */
function isEnglish(word: string): boolean {
  return /[a-z]{3}$/.test(word) && !word.endsWith('data');
}

function withLast(words: readonly string[], change: (word: string) => string): string[] {
  return words.map((word, position) => (position === words.length - 1 ? change(word) || word : word));
}
