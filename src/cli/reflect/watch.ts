import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_INTERVAL = 250;

/**
 * Calls `work` now, and again whenever one of the listed files changes, appears or disappears. It never returns.
 * Polling is used because file events are lost on network drives and in containers.
 */
export async function watch(listFiles: () => readonly string[], work: () => void): Promise<never> {
  for (;;) {
    const startedAt = Date.now();
    work();
    const files = listFiles();
    const seen = stateOf(files);
    // The files that `work` reads are known only afterwards, so an edit made while it ran is found by its time.
    const wasEditedMeanwhile = files.some((file) => isBetween(modifiedAt(file), startedAt, Date.now()));
    do await sleep(POLL_INTERVAL);
    while (!wasEditedMeanwhile && stateOf(listFiles()) === seen);
  }
}

function stateOf(files: readonly string[]): string {
  return files.map((file) => `${file} ${modifiedAt(file)}`).join('\n');
}

function modifiedAt(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;
}

function isBetween(time: number, start: number, end: number): boolean {
  return time >= start && time <= end;
}
