/**
 * Turns names in the model into names in the database. It is never applied to a name that you gave
 * explicitly.
 *
 * @example
 * ```ts
 * buildModel({ naming: [pluralTables, snakeCase] });
 * buildModel({ naming: { table: (name) => `app_${name}` } });
 * ```
 */
export interface Naming {
  readonly table?: (name: string) => string;
  readonly column?: (name: string) => string;
  /** Applies to keys, foreign keys and indexes. */
  readonly constraint?: (name: string) => string;
}

/** `BlogPost.publishedAt` becomes `blog_post.published_at`. */
export const snakeCase: Naming = Object.freeze({
  table: toSnakeCase,
  column: toSnakeCase,
  constraint: toSnakeCase,
});

/** `Category` becomes the table `Categories`, by the rules of English. */
export const pluralTables: Naming = Object.freeze({ table: toPlural });

/** One naming that applies each of several in turn. */
export function combineNamings(namings: readonly Naming[]): Required<Naming> {
  const inTurn = (kind: keyof Naming): ((name: string) => string) => {
    const steps = namings.filter((naming) => naming[kind]);
    if (steps.length === 0) return (name) => name;
    return (name) => steps.reduce((result, naming) => result && naming[kind]!(result), name);
  };
  return { table: inTurn('table'), column: inTurn('column'), constraint: inTurn('constraint') };
}

function toSnakeCase(name: string): string {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1_$2')
    .toLowerCase();
}

// These rules decide the names of existing tables, so they must never change. A library could change them, so
// none is used.
const IRREGULAR_PLURALS = new Map([
  ['child', 'children'],
  ['person', 'people'],
  ['man', 'men'],
  ['woman', 'women'],
  ['mouse', 'mice'],
  ['foot', 'feet'],
  ['tooth', 'teeth'],
  ['leaf', 'leaves'],
  ['life', 'lives'],
  ['knife', 'knives'],
  ['half', 'halves'],
  ['shelf', 'shelves'],
  ['hero', 'heroes'],
  ['quiz', 'quizzes'],
  ['criterion', 'criteria'],
]);

const UNCOUNTABLE = new Set(
  'data metadata media equipment information feedback staff sheep fish people children'.split(' '),
);

function toPlural(name: string): string {
  const lastWord = /(?:\p{Lu}?\p{Ll}+)$/u.exec(name)?.[0] ?? '';
  const word = lastWord.toLowerCase();
  const irregular = IRREGULAR_PLURALS.get(word);
  if (irregular) return name.slice(0, 1 - word.length) + irregular.slice(1);
  if (UNCOUNTABLE.has(word)) return name;
  if (word.endsWith('sis')) return `${name.slice(0, -2)}es`;
  if (/(ss|us|ias|x|z|ch|sh)$/.test(word)) return `${name}es`;
  if (word.endsWith('s')) return name;
  if (/[^aeiou]y$/.test(word)) return `${name.slice(0, -1)}ies`;
  return `${name}s`;
}
