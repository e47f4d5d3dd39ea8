import type { TypePlan } from '../plan/plan';

// The scaffolded code as data. One description is both printed and run, so the model that is proved is the one written.

/** A decorator, or one call of a chain. An argument is plain data, or holds the classes below. */
export interface Call {
  readonly name: string;
  readonly args: readonly unknown[];
}

export type Chain = readonly Call[];

export function call(name: string, ...args: unknown[]): Call {
  return { name, args };
}

/** `Film` */
export class ClassName {
  constructor(readonly type: TypePlan) {}
}

/** `() => Film`, or `() => [Film]` */
export class LazyClass {
  constructor(
    readonly type: TypePlan,
    readonly isCollection: boolean,
  ) {}
}

/** A function that makes some chains of calls on its parameter: `(join) => join.toTable('x')`. */
export class Callback {
  constructor(
    readonly parameter: string,
    readonly chains: readonly Chain[],
  ) {}
}

/** Fixed code, with the value that it has. */
export class Snippet<Value = unknown> {
  constructor(
    readonly code: string,
    readonly value: Value,
  ) {}
}

export interface ClassCode {
  readonly type: TypePlan;
  readonly decorators: readonly Call[];
  readonly members: readonly MemberCode[];
  /** Its calls to the fluent builder, each of which starts with `entity(…)`. */
  readonly configuration: readonly Chain[];
}

export interface MemberCode {
  readonly name: string;
  readonly decorators: readonly Call[];
  /** What follows the name, such as `!: number`. */
  readonly declaration: string;
  readonly comment?: string;
}
