import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');

/** Holds the conformance cases and the Chinook database, which are not part of the project. */
export const SHARED = join(ROOT, '..', 'shared');

export const describeWithShared = existsSync(SHARED) ? describe : describe.skip;
