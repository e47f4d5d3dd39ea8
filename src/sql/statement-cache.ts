import type { CompiledStatement } from './compiler';

/** How much SQL text one cache may hold. A request's options can make any number of shapes. */
const MOST_CHARACTERS = 2_000_000;

/** Keeps compiled statements by their shape: text that stands for everything in a statement except its values. */
export class StatementCache {
  readonly #statements = new Map<string, CompiledStatement>();
  #characters = 0;

  get(shape: string, compile: () => CompiledStatement): CompiledStatement {
    const known = this.#statements.get(shape);
    if (known) return known;
    const compiled = compile();
    // Starting again costs less than keeping count of which statements are used.
    if (this.#characters > MOST_CHARACTERS) {
      this.#statements.clear();
      this.#characters = 0;
    }
    this.#statements.set(shape, compiled);
    this.#characters += shape.length + compiled.sql.length;
    return compiled;
  }
}
