import type { MigrationProgress } from '../../migrations';
import { print, printError } from '../outcome';

/** A statement that starts this long after the last line is shown, so that a long migration is seen to move. */
const QUIET_MILLISECONDS = 1000;
const LONGEST_LINE = 100;

/** Prints a line for each migration. On a terminal, the running statement is shown on a line that is then reused. */
export function progressPrinter(isVerbose = false): (progress: MigrationProgress) => void {
  const { stdout } = process;
  const reusesLine = stdout.isTTY && !isVerbose;
  let lastPrinted = performance.now();
  const printLine = (text: string): void => {
    print(text);
    lastPrinted = performance.now();
  };
  return (progress) => {
    if (reusesLine) stdout.write('\r\x1b[K');
    if (progress.kind === 'waiting') printLine('Waiting for another run to finish…');
    if (progress.kind === 'retrying') printLine(`  ${progress.message}`);
    if (progress.kind === 'warning') printError(`warning: ${progress.message}`);
    if (progress.kind === 'started') {
      const note = progress.isLate ? ' (it arrived late: a newer migration has run already)' : '';
      printLine(`${progress.direction === 'up' ? 'Applying' : 'Undoing'} ${progress.migration}${note}`);
    }
    if (progress.kind === 'finished') printLine(`  done in ${(progress.milliseconds / 1000).toFixed(2)} s`);
    if (progress.kind !== 'statement') return;
    const short = `  ${progress.text.replace(/\s+/g, ' ')}`.slice(
      0,
      Math.min(stdout.columns || LONGEST_LINE, LONGEST_LINE) - 1,
    );
    // The cursor goes back to the start, so that an error message replaces the line.
    if (reusesLine) stdout.write(`${short}\r`);
    else if (isVerbose) printLine(`${progress.text};`);
    else if (performance.now() - lastPrinted > QUIET_MILLISECONDS) printLine(short);
  };
}
