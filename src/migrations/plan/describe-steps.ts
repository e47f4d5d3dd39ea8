import type { Answers } from '../match/answers';
import type { Matching } from '../match/matching';
import type { PlannedStep } from '../migration';
import { EMPTY_SNAPSHOT, type Snapshot } from '../snapshot/snapshot';
import { deleteReachSteps } from './delete-reach';
import { describeDroppedLink, describeDrops } from './steps/drop-steps';
import { describeLink } from './steps/link-steps';
import { StepList } from './steps/step-list';
import { describeType } from './steps/type-steps';

const ORDER: readonly PlannedStep['kind'][] = ['rename', 'add', 'change', 'delete-reach', 'drop'];

/** Tells a migration in the model's terms. */
export class StepDescriber extends StepList {
  /** `snapshot` is the whole new model, in which to follow a delete beyond its first relationship. */
  constructor(matching: Matching, answers: Answers, snapshot: Snapshot = EMPTY_SNAPSHOT) {
    super(matching, answers);
    for (const type of matching.after.entityTypes) describeType(this, type);
    for (const link of matching.newLinks.all) describeLink(this, link);
    for (const type of matching.before.entityTypes) describeDrops(this, type);
    for (const link of matching.oldLinks.all) describeDroppedLink(this, link);
    this.steps.push(...deleteReachSteps(matching, snapshot));
    this.steps.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  }
}
