import type { Entry, UnitOfWork } from '../../tracking';
import { refusal } from './data-values';
import type { HiddenRows } from './hidden-rows';
import type { IdentifyingKey } from './identifying-keys';
import type { MergeRules } from './merge-options';
import type { KeyLookup } from './merge-plan';

/** What the parts of one merge's planner share. */
export class Planning {
  /** The entities that the data names by key. */
  readonly links: KeyLookup[] = [];
  /** New dependents with a key that the application assigned. No other row may have that key. */
  readonly newKeys: KeyLookup[] = [];
  readonly identifyingKeys: IdentifyingKey[] = [];
  /** The stored entities for which the data has another concurrency token than the loaded one. */
  readonly withOtherTokens = new Set<Entry>();
  #objectCount = 0;

  constructor(
    readonly unitOfWork: UnitOfWork,
    readonly rules: MergeRules,
    readonly hidden: HiddenRows,
  ) {}

  countObject(): void {
    const { mostObjects } = this.rules;
    if (++this.#objectCount <= mostObjects) return;
    throw refusal(
      'the data',
      `has more than ${mostObjects.toLocaleString('en')} objects. Send it in parts, or raise maxObjects`,
    );
  }
}
