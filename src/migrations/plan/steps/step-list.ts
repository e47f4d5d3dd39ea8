import type { Property } from '../../../model';
import type { Answers } from '../../match/answers';
import type { Matching } from '../../match/matching';
import type { ModelPart } from '../../match/names';
import type { PlannedStep } from '../../migration';
import { withNavigations } from '../questions';

/** The steps of a migration so far, and what they are worked out from. */
export class StepList {
  readonly steps: PlannedStep[] = [];
  /** The new parts that rows could be in the way of. `noRows` and `fill` may name only these. */
  readonly touched = new Set<ModelPart>();

  constructor(
    readonly matching: Matching,
    readonly answers: Answers,
  ) {}

  add(kind: PlannedStep['kind'], about: string, text: string, ...parts: readonly ModelPart[]): void {
    this.steps.push({ kind, about, text });
    for (const part of parts) this.touched.add(part);
  }

  touchProperty(property: Property): void {
    for (const part of [...withNavigations(property), property.declaringType]) this.touched.add(part);
  }
}
