import { resolve } from 'node:path';
import {
  isPlanned,
  MigrationError,
  planMigration,
  type Answer,
  type Migration,
  type Question,
} from '../../migrations';
import type { Model } from '../../model';
import { counted, firstFreeName } from '../../util/text';
import { EXIT, print, printError, UsageError } from '../outcome';
import { withModel } from '../with-model';
import { answersFromFlags } from './answer-flags';
import { askQuestion, questionsText } from './ask-questions';
import type { MigrateAction } from './migrate-options';
import { MigrationFolder } from './migration-folder';
import { isTerminal, withTerminal } from './terminal';

/** A name becomes part of two file names, on any system. */
const NAME = /^[\p{L}\p{N}][\p{L}\p{N}_-]{0,99}$/u;

/** There is no migration if there are questions, or if nothing changed. */
interface Plan {
  readonly migration?: Migration;
  readonly questions: readonly Question[];
}

export const add: MigrateAction = async ([name = '', path], options) => {
  if (!NAME.test(name)) {
    throw new UsageError(
      `'${name}' cannot name a migration. Use up to 100 letters, digits, - and _, as in: relata migrate add add-tags model.ts`,
    );
  }
  const folder = new MigrationFolder(options.dir);
  const { migrations } = folder.read();
  return withModel(path, options, async (model, module) => {
    const answers = answersFromFlags(options, model);
    let plan = tryPlan(migrations, model, name, answers, options.empty);
    if (plan.questions.length > 0 && isTerminal()) {
      plan = await planByAsking(migrations, model, name, answers);
    }
    if (plan.questions.length > 0) {
      printError(
        `The migration needs ${counted(plan.questions.length, 'answer')}. Give one option for each:\n\n${questionsText(plan.questions)}`,
      );
      return EXIT.problems;
    }
    const style = module.importStyleFor(resolve(folder.indexFile));
    if (plan.migration) {
      print(
        `${stepsText(plan.migration) || '  The model has no changes. Add steps of your own to the file.'}\n\nWrote ${folder.add(plan.migration, style)}`,
      );
    } else print('No changes: the migrations have all that the model has.');
    folder.updateIndex(style);
    return EXIT.success;
  });
};

export const check: MigrateAction = async ([path], options) => {
  const folder = new MigrationFolder(options.dir);
  const { migrations } = folder.read();
  return withModel(path, options, (model) => {
    const name = firstFreeName('next', (each) => migrations.some((migration) => migration.name === each));
    const plan = tryPlan(migrations, model, name, []);
    const changes =
      plan.questions.length > 0
        ? plan.questions.map(({ message }) => `  ${message}`).join('\n')
        : plan.migration && stepsText(plan.migration);
    folder.warnOfStaleIndex();
    if (changes === undefined) print('The migrations have all that the model has.');
    else {
      printError(
        `The model has changes that no migration has:\n${changes}\nRun relata migrate add NAME to write the next migration.`,
      );
    }
    return changes === undefined ? EXIT.success : EXIT.problems;
  });
};

function tryPlan(
  migrations: readonly Migration[],
  model: Model,
  name: string,
  answers: readonly Answer[],
  empty = false,
): Plan {
  try {
    return { migration: planMigration(migrations, model, { name, answers, empty }), questions: [] };
  } catch (error) {
    if (error instanceof MigrationError && error.questions.length > 0) return { questions: error.questions };
    throw error;
  }
}

/** Asks one question at a time, because an answer may settle other questions or lead to more. */
function planByAsking(
  migrations: readonly Migration[],
  model: Model,
  name: string,
  given: readonly Answer[],
): Promise<Plan> {
  return withTerminal(async (ask) => {
    for (const answers = [...given]; ;) {
      const plan = tryPlan(migrations, model, name, answers);
      if (plan.questions.length === 0) return plan;
      answers.push(await askQuestion(plan.questions[0]!, model, ask));
    }
  });
}

function stepsText({ steps }: Migration): string {
  return steps
    .filter(isPlanned)
    .map(({ text }) => `  ${text}`)
    .join('\n');
}
