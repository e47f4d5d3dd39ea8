import type { Diagnostic, ModelError } from '../model';
import { hidePasswords } from './hide-passwords';

export const EXIT = { success: 0, problems: 1, misuse: 2 } as const;

/** A mistake in how the command was called, or a module that cannot be loaded. Its message is one line. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/**
 * Checks the name instead of using `instanceof`, because the error may come from the user's own copy of
 * relata.
 */
export function isModelError(error: unknown): error is ModelError {
  return error instanceof Error && error.name === 'ModelError' && 'diagnostics' in error;
}

/** Runs the work, and returns the diagnostics of the `ModelError` that it throws, if any. */
export async function problemsOf(work: () => unknown): Promise<readonly Diagnostic[]> {
  try {
    await work();
    return [];
  } catch (error) {
    if (isModelError(error)) return error.diagnostics;
    throw error;
  }
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${hidePasswords(text)}\n`);
}
