import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Sample } from './measure';

export const ROUNDS = Number(process.env.ROUNDS ?? 5);

export type Entrant = [module: string, options: object];

export function sampleOf([module, options]: Entrant, flags: string[] = []): Sample {
  const args = [...flags, join(__dirname, 'sample.js'), module, JSON.stringify(options)];
  return JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
}

/** The median of each figure. Entrants take turns, so that a slow spell of the machine hits them all. */
export function medians<const Entrants extends Entrant[]>(...entrants: Entrants) {
  const rounds = Array.from({ length: ROUNDS }, () => entrants.map((entrant) => sampleOf(entrant)));
  const medianOf = (position: number, name: string) =>
    rounds.map((round) => round[position]![name]!).sort((a, b) => a - b)[ROUNDS >> 1]!;
  const samples = rounds[0]!.map((first, position) =>
    Object.fromEntries(Object.keys(first).map((name) => [name, medianOf(position, name)])),
  );
  return samples as { [Position in keyof Entrants]: Sample };
}

/** While the engine compiles a function in the background, it keeps that function's garbage alive. */
const HEAP_FLAGS = ['--expose-gc', '--no-concurrent-recompilation'];

/** From a process of its own. The heap hardly varies, so one sample does. */
export const heapOf = (entrant: Entrant) => sampleOf(entrant, HEAP_FLAGS).heap!;

/** SQLite, and PostgreSQL if there is one. */
export function databases(): [title: string, options: { url?: string }][] {
  const url = process.env.RELATA_POSTGRES_URL;
  return url
    ? [
        ['SQLite', {}],
        ['PostgreSQL', { url }],
      ]
    : [['SQLite', {}]];
}
