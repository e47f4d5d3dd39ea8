import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Scaffold } from '../../scaffold';
import { UsageError } from '../outcome';
import { hashOf, MANIFEST_FILE, manifestText, parseManifest, type Choices, type Manifest } from './manifest';

/** What happened to the files, by name. */
export interface Outcome {
  readonly written: string[];
  /** Edited files that were left as they are. */
  readonly kept: string[];
  /** Those of the kept files that scaffolding would now write otherwise than it did. */
  readonly outdated: string[];
  readonly removed: string[];
  /** Files of tables that are no longer mapped, which were not removed. */
  readonly unused: string[];
}

/** The folder that holds the classes. Nothing outside it is written, even through a link. */
export class OutputFolder {
  readonly manifest: Manifest | undefined;
  /** The text of each TypeScript file that is there now. */
  readonly #existing = new Map<string, string>();

  constructor(readonly path: string) {
    const stats = this.#attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (stats && !stats.isDirectory()) throw new UsageError(`--out needs a folder, but ${path} is a file.`);
    const names = stats ? this.#attempt(() => readdirSync(path)) : [];
    for (const name of names.filter((each) => each.endsWith('.ts'))) {
      this.#existing.set(name, this.#read(name) ?? '');
    }
    this.manifest = parseManifest(this.#read(MANIFEST_FILE));
  }

  /** The files that scaffolding did not write as they are now, with their text. */
  editedFiles(): Map<string, string> {
    return new Map([...this.#existing].filter(([name]) => this.#isEdited(name)));
  }

  /** Whether the file is there, as scaffolding wrote it. */
  isIntact(name: string): boolean {
    return this.#existing.has(name) && !this.#isEdited(name);
  }

  write({ files, names }: Scaffold, choices: Choices, overwritesEdits: boolean): Outcome {
    const outcome: Outcome = { written: [], kept: [], outdated: [], removed: [], unused: [] };
    const hashes: Record<string, string> = {};
    this.#attempt(() => mkdirSync(this.path, { recursive: true }));
    for (const [name, text] of files) {
      const present = this.#nameOnDisk(name);
      const hash = hashOf(text);
      hashes[name] = hash;
      if (present !== undefined && hashOf(this.#existing.get(present)!) === hash) continue;
      if (present === undefined || overwritesEdits || !this.#isEdited(present)) {
        this.#replace(name, text);
        outcome.written.push(name);
        continue;
      }
      outcome.kept.push(name);
      const before = this.manifest?.files[name];
      if (before !== hash) outcome.outdated.push(name);
      if (before !== undefined) hashes[name] = before;
    }
    for (const name of [...this.#existing.keys()].filter(
      (each) => this.manifest?.files[each] && !files.has(each),
    )) {
      // A kept file may still import it.
      if (this.#isEdited(name) || outcome.kept.length > 0) {
        hashes[name] = this.manifest!.files[name]!;
        outcome.unused.push(name);
      } else {
        this.#attempt(() => rmSync(join(this.path, name)));
        outcome.removed.push(name);
      }
    }
    const text = manifestText({ format: 1, ...choices, files: hashes, classes: names });
    if (text !== this.#read(MANIFEST_FILE)) this.#replace(MANIFEST_FILE, text);
    return outcome;
  }

  #isEdited(name: string): boolean {
    return this.manifest?.files[name] !== hashOf(this.#existing.get(name)!);
  }

  /** On some file systems, writing `film.ts` would replace `Film.ts`. */
  #nameOnDisk(name: string): string | undefined {
    if (this.#existing.has(name)) return name;
    if (!statSync(join(this.path, name), { throwIfNoEntry: false })) return undefined;
    const folded = (text: string): string => text.normalize().toLowerCase();
    return [...this.#existing.keys()].find((each) => folded(each) === folded(name));
  }

  #read(name: string): string | undefined {
    try {
      return readFileSync(join(this.path, name), 'utf8');
    } catch {
      return undefined;
    }
  }

  /** The old file is removed first, because it may be a link to one elsewhere. */
  #replace(name: string, text: string): void {
    this.#attempt(() => {
      rmSync(join(this.path, name), { force: true });
      writeFileSync(join(this.path, name), text, { flag: 'wx' });
    });
  }

  #attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new UsageError(`Cannot write to ${this.path}: ${(error as Error).message}`);
    }
  }
}
