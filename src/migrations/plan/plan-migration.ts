import type { Model } from '../../model';
import { counted, namesOf } from '../../util/text';
import { isObject } from '../../util/type-guards';
import { nameProblem } from '../check-migration';
import { bulleted, checkOptions, MigrationError } from '../errors';
import { History } from '../history';
import { Answers, answerText } from '../match/answers';
import { matchModels } from '../match/match-models';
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
import { takeSnapshot } from '../snapshot/take-snapshot';
import { affectedPart } from './affected-part';
import { checkAnswersMatch, withStoredValues } from './check-answers';
import { StepDescriber } from './describe-steps';
import { openQuestions } from './questions';

/** The options of {@link planMigration}. */
export interface PlanOptions {
  /** The new migration's name. No other migration may have it. */
  readonly name: string;
  readonly answers?: readonly Answer[];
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
  const { name, answers: given = [] } = options;
  const [base, snapshot] = [history.snapshotAfter(migrations), takeSnapshot(model)];
  const changed = changedTypes(base, snapshot);
  if (changed.length === 0 && options.answers === undefined) return undefined;

  const [before, after] = affectedPart([base, snapshot], changed, given).map(restoreModel) as [Model, Model];
  const answers = new Answers(given, before, after);
  const storedAnswers = withStoredValues(given, model);
  const matching = matchModels(before, after, answers);
  const { steps, touched } = new StepDescriber(matching, answers, snapshot);
  checkAnswersMatch(matching, answers, touched);
  if (changed.length === 0) return undefined;
  const questions = openQuestions(matching, answers);
  if (questions.length > 0) throw unanswered(questions);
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
    steps: steps.length > 0 ? steps : changed.map(minorChange),
    snapshot,
  };
}

function checkArguments(model: Model, options: PlanOptions): void {
  if (!isObject(model) || typeof model.entityType !== 'function') {
    throw new MigrationError('invalid-option', "planMigration's model must be what buildModel() returned.");
  }
  checkOptions('planMigration', options, ['name', 'answers']);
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
