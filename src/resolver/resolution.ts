import { isName, type Declarations } from '../declare';
import type { Diagnostic } from '../model';
import type { EntityClass } from '../util/entity-class';
import type { Convention } from './convention';
import type { Pair, PropertyDraft, RelationshipDraft, TypeDraft } from './drafts';
import type { Naming } from './naming';
import { namingGaveNoName } from './problems/names';

/** What the passes share: the input, the model so far and the problems so far. */
export class Resolution {
  /** Sorted by name, except that a type comes after its base type and after its owner. */
  types: TypeDraft[] = [];
  /** Owned types are not in this map, because one owned class may have several types. */
  readonly typesByClass = new Map<EntityClass, TypeDraft>();
  /** The pairs that are not relationships yet. */
  pairs: Pair[] = [];
  relationships: RelationshipDraft[] = [];

  // The key is the message, which removes duplicates. A class that is owned twice, or that is the base of
  // several classes, would otherwise report each problem several times.
  readonly errors = new Map<string, Diagnostic>();
  readonly warnings = new Map<string, Diagnostic>();

  constructor(
    readonly declarations: Declarations,
    private readonly naming: Required<Naming>,
    readonly conventions: readonly Convention[],
    /** Whether a constraint's name need only be unique among those of its kind in its table. */
    readonly hasNamesPerTable: boolean,
  ) {}

  /** A model is built once, before its code is optimised. Until then, `forEach` is much quicker than a for-of loop. */
  forEachProperty(visit: (property: PropertyDraft) => void): void {
    this.types.forEach((type) => type.properties.forEach(visit));
  }

  /** Reports an error, and marks the types that could not be fully resolved because of it. */
  report(problem: Diagnostic, ...unfinished: TypeDraft[]): void {
    this.errors.set(problem.message, problem);
    for (const type of unfinished) type.root.isIncomplete = true;
  }

  nameInDatabase(kind: keyof Naming, name: string): string {
    const result: unknown = this.naming[kind](name);
    if (result === name || isName(result) || name === '') return result as string;
    this.report(namingGaveNoName(kind, result));
    return name;
  }

  warn(problem: Diagnostic): void {
    this.warnings.set(problem.message, problem);
  }
}
