/** One broken rule. It is plain data, and holds neither the object nor the value. */
export interface ValidationIssue {
  /** The path from the validated object to the member, such as `posts[2].title`. */
  readonly path: string;
  /** The name of the entity type that has the member. */
  readonly entity: string;
  readonly member: string;
  /** class-validator's name for the rule, or the model's: `required`, `type`, `values`, `maxLength` or `precision`. */
  readonly rule: string;
  readonly message: string;
}

/** The options of the validation functions. */
export interface ValidationOptions {
  /** The class-validator groups to run. By default, only rules that are in no group run. */
  readonly groups?: readonly string[];
}

/** A broken rule, without the path to its entity. */
export interface Violation {
  readonly member: string;
  /** For a nested value with rules of its own, the path from the member to the invalid part. */
  readonly within?: string;
  readonly rule: string;
  readonly message: string;
}

export function pathTo(start: string, member: string): string {
  return start === '' ? member : `${start}.${member}`;
}
