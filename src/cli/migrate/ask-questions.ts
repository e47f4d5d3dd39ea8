import { MigrationError, tagged, withStoredValues, type Answer, type Question } from '../../migrations';
import type { Model } from '../../model';
import { print, UsageError } from '../outcome';
import { fillAnswer, flagOf } from './answer-flags';
import type { Ask } from './terminal';

/** The questions, each with the options that would answer it. */
export function questionsText(questions: readonly Question[]): string {
  const blocks = questions.map(({ about, message, choices, takesFill }) => {
    const fills = takesFill
      ? [
          flagOf({ fill: about, value: undefined }),
          flagOf({ fill: about, value: undefined }).replace('--fill', '--fill-sql').replace('=VALUE', '=SQL'),
        ]
      : [];
    return [message, ...[...fills, ...choices.map(flagOf)].map((flag) => `  ${flag}`)].join('\n');
  });
  return blocks.join('\n\n');
}

export async function askQuestion(
  { about, message, choices, takesFill }: Question,
  model: Model,
  ask: Ask,
): Promise<Answer> {
  const fills: [string, () => Promise<Answer>][] = [
    ['Fill it with a value', async () => fillAnswer(about, await ask('Value: '), model)],
    [
      "Fill it with SQL, which may name the row's columns",
      async () => ({ fill: about, sql: await ask('SQL: ') }),
    ],
  ];
  const options = [
    ...choices.map((choice) => [choiceText(choice), () => Promise.resolve(choice)] as const),
    ...(takesFill ? fills : []),
  ];
  print(`\n${message}\n${options.map(([text], position) => `  ${position + 1}. ${text}`).join('\n')}`);
  for (;;) {
    const option = options[Number(await ask(`Answer (1-${options.length}): `)) - 1];
    if (!option) continue;
    try {
      const answer = await option[1]();
      withStoredValues([answer], model);
      const given = tagged(answer);
      if (given.kind !== 'fill with SQL' || given.sql !== '') return answer;
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof MigrationError)) throw error;
      print(error.message);
    }
  }
}

function choiceText(choice: Answer): string {
  const given = tagged(choice);
  if (given.kind === 'rename') return `It was renamed to ${given.to}`;
  return given.kind === 'drop'
    ? `Drop ${given.drop}, with its data`
    : 'No row is in the way. If one is, stop the migration';
}
