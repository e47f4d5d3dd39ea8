import { getOrAdd } from '../util/collections';
import type { Members } from '../util/members';
import type { CompiledStatement, Compiler } from './compiler';
import type { Statement } from './nodes';

/**
 * How much all caches together may hold: characters of SQL, and steps. A request's options can make any number of plans,
 * and each tenant's schema has a cache of its own.
 */
const MOST = { characters: 2_000_000, steps: 200_000 };

/** The cache is a tree. The parts of a plan, in order, are the path from its root to the plan's statement. */
class Step {
  statement: CompiledStatement | undefined;
  /** Most steps lead to only one other, which then needs no `Map`. */
  first: Step | undefined;
  others: Map<unknown, Step> | undefined;

  constructor(readonly part: unknown) {}
}

/** The trees of all caches, and their total size. */
function noContents(): { roots: WeakMap<StatementCache, Step>; characters: number; steps: number } {
  return { roots: new WeakMap(), characters: 0, steps: 0 };
}

let contents = noContents();

function newRoot(): Step {
  return new Step(undefined);
}

const [START_OF_ARRAY, START_OF_OBJECT, END] = [Symbol(), Symbol(), Symbol()];

/**
 * Keeps compiled statements by their plan: data that holds all that a statement is built from, but none of its values.
 * Arrays and object literals are compared part by part, so no option can be left out of the comparison. Frozen objects,
 * such as the parts of a model, and instances of classes are compared by identity.
 */
export class StatementCache {
  constructor(private readonly newCompiler: () => Compiler) {}

  get<Plan>(build: (plan: Plan) => Statement, plan: Plan): CompiledStatement {
    // Starting again costs less than keeping count of which statements are used.
    if (contents.characters > MOST.characters || contents.steps > MOST.steps) contents = noContents();
    const end = this.#follow(this.#next(getOrAdd(contents.roots, this, newRoot), build), plan);
    if (end.statement) return end.statement;
    end.statement = this.newCompiler().compile(build(plan));
    contents.characters += end.statement.sql.length;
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
    contents.steps++;
    return next;
  }
}
