import type { Members } from '../util/members';
import type { CompiledStatement, Compiler } from './compiler';
import type { Statement } from './nodes';

/** How much one cache may hold: characters of SQL, and steps. A request's options can make any number of plans. */
const MOST = { characters: 2_000_000, steps: 200_000 };

/** The cache is a tree. The parts of a plan, in order, are the path from its root to the plan's statement. */
class Step {
  statement: CompiledStatement | undefined;
  /** Most steps lead to only one other, which then needs no `Map`. */
  first: Step | undefined;
  others: Map<unknown, Step> | undefined;

  constructor(readonly part: unknown) {}
}

const [START_OF_ARRAY, START_OF_OBJECT, END] = [Symbol(), Symbol(), Symbol()];

/**
 * Keeps compiled statements by their plan: data that holds all that a statement is built from, but none of its values.
 * Arrays and object literals are compared part by part, so no option can be left out of the comparison. Frozen objects,
 * such as the parts of a model, and instances of classes are compared by identity.
 */
export class StatementCache {
  #root = new Step(undefined);
  #size = { characters: 0, steps: 0 };

  constructor(private readonly newCompiler: () => Compiler) {}

  get<Plan>(build: (plan: Plan) => Statement, plan: Plan): CompiledStatement {
    // Starting again costs less than keeping count of which statements are used.
    if (this.#size.characters > MOST.characters || this.#size.steps > MOST.steps) {
      this.#root = new Step(undefined);
      this.#size = { characters: 0, steps: 0 };
    }
    const end = this.#follow(this.#next(this.#root, build), plan);
    if (end.statement) return end.statement;
    end.statement = this.newCompiler().compile(build(plan));
    this.#size.characters += end.statement.sql.length;
    return end.statement;
  }

  #follow(start: Step, value: unknown): Step {
    if (typeof value !== 'object' || value === null || Object.isFrozen(value)) {
      return this.#next(start, value);
    }
    if (Array.isArray(value)) {
      let step = this.#next(start, START_OF_ARRAY);
      for (let at = 0; at < value.length; at++) step = this.#follow(step, value[at]);
      return this.#next(step, END);
    }
    if (Object.getPrototypeOf(value) !== Object.prototype) return this.#next(start, value);
    let step = this.#next(start, START_OF_OBJECT);
    for (const name in value) step = this.#follow(this.#next(step, name), (value as Members)[name]);
    return this.#next(step, END);
  }

  #next(step: Step, part: unknown): Step {
    const { first, others } = step;
    const known = first && (first.part === part ? first : others?.get(part));
    if (known) return known;
    const next = new Step(part);
    if (first) (step.others ??= new Map()).set(part, next);
    else step.first = next;
    this.#size.steps++;
    return next;
  }
}
