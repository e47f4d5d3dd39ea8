import { isProperty, type Model } from '../../model';
import { counted, namesOf } from '../../util/text';
import { isObject } from '../../util/type-guards';
import { nameProblem } from '../check-migration';
import { bulleted, checkOptions, MigrationError } from '../errors';
import { History } from '../history';
import { Answers, answerText } from '../match/answers';
import { matchModels } from '../match/match-models';
import type { Matching } from '../match/matching';
import { partsNamed } from '../match/names';
import {
  FORMAT,
  PLANNER_VERSION,
  type Answer,
  type Migration,
  type PlannedStep,
  type Question,
} from '../migration';
import { changedTypes } from '../snapshot/changed-types';
import { restoreModel } from '../snapshot/restore-model';
import type { Snapshot } from '../snapshot/snapshot';
import { takeSnapshot } from '../snapshot/take-snapshot';
import { affectedPart } from './affected-part';
import { checkAnswersMatch, withStoredValues } from './check-answers';
import { StepDescriber } from './describe-steps';
import { openQuestions } from './questions';
import { stepsOfValueMaps } from './value-maps';

/** The options of {@link planMigration}. */
export interface PlanOptions {
  /** The new migration's name. No other migration may have it. */
  readonly name: string;
  readonly answers?: readonly Answer[];
  /** Gives a migration even if the model has not changed, for steps of your own. */
  readonly empty?: boolean;
}

/**
 * Works out the migration from the last of `migrations` to `model`, with no database. It returns `undefined` if
 * nothing changed.
 *
 * @example
 * ```ts
 * const first = planMigration([], model1, { name: 'init' });
 * const answers = [{ rename: 'Post.title', to: 'Post.heading' }];
 * const second = planMigration([first], model2, { name: 'headings', answers });
 * ```
 *
 * @throws MigrationError with `questions`, if data could be lost or must be invented.
 */
export function planMigration(
  migrations: readonly Migration[],
  model: Model,
  options: PlanOptions,
): Migration | undefined {
  const history = new History(migrations);
  checkArguments(model, options);
  const { name, answers: given = [], empty } = options;
  const [base, snapshot] = [history.snapshotAfter(migrations), takeSnapshot(model)];
  const changed = changedTypes(base, snapshot);
  if (changed.length === 0 && options.answers === undefined && !empty) return undefined;

  const planWith = (answers: readonly Answer[]): Plan => planOf([base, snapshot], changed, answers);
  const { matching, answers, steps } = planWith(given);
  const storedAnswers = withStoredValues(given, model);
  if (changed.length === 0 && !empty && answers.valueMaps.size === 0) return undefined;
  const questions = openQuestions(matching, answers);
  if (questions.length > 0) throw unanswered(withoutRuledOutChoices(questions, answers, planWith));
  // This waits for the other answers, since one of them may say that the property was renamed.
  const allSteps = [...steps, ...stepsOfValueMaps(matching, answers)];
  if (history.find(name)) {
    throw new MigrationError(
      'invalid-option',
      `There is a migration called ${name} already. Choose another name.`,
    );
  }
  return {
    format: FORMAT,
    plannerVersion: PLANNER_VERSION,
    name,
    follows: namesOf(history.latest),
    answers: storedAnswers,
    steps: allSteps.length > 0 ? allSteps : changed.map(minorChange),
    snapshot,
  };
}

interface Plan {
  readonly matching: Matching;
  readonly answers: Answers;
  readonly steps: readonly PlannedStep[];
}

/** It throws for an answer that cannot be followed, or that matches no change. */
function planOf(snapshots: [Snapshot, Snapshot], changed: readonly string[], given: readonly Answer[]): Plan {
  const [before, after] = affectedPart(snapshots, changed, given).map(restoreModel) as [Model, Model];
  const answers = new Answers(given, before, after);
  const matching = matchModels(before, after, answers);
  const { steps, touched } = new StepDescriber(matching, answers, snapshots[1]);
  checkAnswersMatch(matching, answers, touched);
  return { matching, answers, steps };
}

/**
 * An answer about a class or a relationship changes what the answers about its members mean. So each such choice is
 * tried with the answers that were given, and is not offered if one of them would then be refused.
 */
function withoutRuledOutChoices(
  questions: readonly Question[],
  { list, before }: Answers,
  planWith: (answers: readonly Answer[]) => unknown,
): readonly Question[] {
  if (list.length === 0) return questions;
  const isPossible = (choice: Answer): boolean => {
    try {
      planWith([...list, choice]);
      return true;
    } catch (error) {
      if (error instanceof MigrationError) return false;
      throw error;
    }
  };
  return questions.map((question) => {
    const [part] = partsNamed(before, question.about);
    if (part && isProperty(part) && !part.isKey && !part.isForeignKey) return question;
    const choices = question.choices.filter(isPossible);
    // With no choice left, the error for any of them says which earlier answer is in the way.
    return choices.length > 0 ? { ...question, choices } : question;
  });
}

function checkArguments(model: Model, options: PlanOptions): void {
  if (!isObject(model) || typeof model.entityType !== 'function') {
    throw new MigrationError('invalid-option', "planMigration's model must be what buildModel() returned.");
  }
  checkOptions('planMigration', options, ['name', 'answers', 'empty']);
  const problem = nameProblem(options.name);
  if (problem) throw new MigrationError('invalid-option', problem);
}

/** For a change that has no step of its own, such as a foreign key constraint's name. */
function minorChange(type: string): PlannedStep {
  return { kind: 'change', about: type, text: `Update the names and settings of ${type}.` };
}

function unanswered(questions: readonly Question[]): MigrationError {
  const lines = questions.map(({ about, message, choices, takesFill }) => {
    const fills = takesFill ? [`{ fill: '${about}', value }`, `{ fill: '${about}', sql }`] : [];
    return `${message}\n  Answers: ${[...fills, ...choices.map(answerText)].join(', ')}`;
  });
  const message = `The migration needs ${counted(questions.length, 'answer')}:${bulleted(lines)}`;
  return new MigrationError('unanswered-questions', message, { questions });
}
