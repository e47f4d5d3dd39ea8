import { createInterface } from 'node:readline';
import { UsageError } from '../outcome';

export function isTerminal(): boolean {
  return process.stdin.isTTY && process.stdout.isTTY;
}

/** Shows a prompt and waits for a line. */
export type Ask = (prompt: string) => Promise<string>;

/** One reader serves all of the questions, so that no line is lost if several are typed ahead. */
export async function withTerminal<T>(work: (ask: Ask) => Promise<T>): Promise<T> {
  const reader = createInterface({ input: process.stdin, output: process.stdout });
  const lines = reader[Symbol.asyncIterator]();
  try {
    return await work(async (prompt) => {
      reader.setPrompt(prompt);
      reader.prompt();
      const line = await lines.next();
      if (line.done) throw new UsageError('There was no answer, so nothing was changed.');
      return line.value;
    });
  } finally {
    reader.close();
  }
}
