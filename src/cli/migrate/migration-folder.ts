import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { checkMigration, type Migration } from '../../migrations';
import { dependenciesFirst } from '../../util/graph';
import { compareText } from '../../util/text';
import { print, printError, UsageError } from '../outcome';
import { projectDefaults } from '../project-defaults';
import type { ImportStyle } from '../reflect/import-style';
import { codeChecksumOf, migrationLoader } from './load-migration';
import { GIT_ATTRIBUTES, INDEX_HEADER, indexText, migrationText, snapshotText } from './migration-text';

export interface FolderContents {
  readonly migrations: readonly Migration[];
  /** Checksums of the source of function steps, by migration. */
  readonly codeChecksums: ReadonlyMap<string, string>;
}

const MIGRATION_FILE = /^\d+_.*(?<!\.snapshot|\.d|\.test|\.spec)\.ts$/;
const SNAPSHOT_FILE = /\.snapshot\.ts$/;

/** The folder of migrations. Each is `TIME_NAME.ts`, with `TIME_NAME.snapshot.ts` beside it. `index.ts` lists them. */
export class MigrationFolder {
  readonly path: string;
  readonly indexFile: string;
  /** The files that `read` found and `add` wrote, oldest first. */
  #files: string[] = [];

  constructor(dir: string | undefined) {
    this.path = dir ?? projectDefaults().migrations ?? 'migrations';
    this.indexFile = join(this.path, 'index.ts');
    if (existsSync(this.path) && !statSync(this.path).isDirectory()) {
      throw new UsageError(`${this.path} is a file. Give --dir the folder of migrations.`);
    }
  }

  read(): FolderContents {
    const names = existsSync(this.path) ? readdirSync(this.path).sort(compareText) : [];
    const files = names.filter((name) => MIGRATION_FILE.test(name));
    const orphan = names.find(
      (name) => SNAPSHOT_FILE.test(name) && !files.includes(name.replace(SNAPSHOT_FILE, '.ts')),
    );
    if (orphan) {
      throw new UsageError(
        `${join(this.path, orphan)} has no migration beside it. Restore ${orphan.replace(SNAPSHOT_FILE, '.ts')}, or delete the snapshot too.`,
      );
    }
    const load = migrationLoader(this.path);
    const loaded = files.map((file, position) => {
      const migration = load(file);
      checkMigration(migration, position);
      return { file, migration };
    });
    // Two computers' clocks may disagree, so the times in the names only order migrations that do not follow each other.
    const ordered = dependenciesFirst(loaded, ({ migration }) =>
      loaded.filter((each) => migration.follows.includes(each.migration.name)),
    );
    this.#files = ordered.map(({ file }) => file);
    const withCode = ordered.filter(({ migration }) =>
      migration.steps.some(({ kind }) => kind === 'function'),
    );
    return {
      migrations: ordered.map(({ migration }) => migration),
      codeChecksums: new Map(
        withCode.map(({ file, migration }) => [migration.name, codeChecksumOf(join(this.path, file))]),
      ),
    };
  }

  /** The same as `read`, for a command that makes no sense with no migrations. */
  readSome(): FolderContents {
    const contents = this.read();
    if (contents.migrations.length > 0) return contents;
    throw new UsageError(
      `There are no migrations in ${this.path}. Run relata migrate add NAME, or name their folder with --dir.`,
    );
  }

  /** Writes a migration and its snapshot, and returns the migration's path. */
  add(migration: Migration, style: ImportStyle): string {
    const stem = `${this.#nextTime()}_${migration.name}`;
    const file = join(this.path, `${stem}.ts`);
    this.#write(join(this.path, `${stem}.snapshot.ts`), snapshotText(migration.snapshot));
    this.#write(file, migrationText(migration, stem, style));
    this.#files.push(`${stem}.ts`);
    return file;
  }

  updateIndex(style: ImportStyle): void {
    const existing = ts.sys.readFile(this.indexFile);
    if (existing?.trim() && !existing.includes(INDEX_HEADER)) {
      return printError(
        `warning: ${this.indexFile} was not written by relata, so it was left as it is. Keep its list of migrations up to date.`,
      );
    }
    if (this.#files.length === 0 || this.#isListedIn(existing)) return;
    this.#write(this.indexFile, indexText(this.#files, style));
    const attributes = join(this.path, '.gitattributes');
    if (existing === undefined && !existsSync(attributes)) this.#write(attributes, GIT_ATTRIBUTES);
    print(`Wrote ${this.indexFile}`);
  }

  /** The command reads the folder, but an application reads the index. After a merge, the two may differ. */
  warnOfStaleIndex(): void {
    const existing = ts.sys.readFile(this.indexFile);
    if (!existing?.includes(INDEX_HEADER) || this.#isListedIn(existing)) return;
    printError(
      `warning: ${this.indexFile} does not list exactly the migrations beside it. Run relata migrate add NAME: with no changes in the model, it only rewrites that file.`,
    );
  }

  #isListedIn(index: string | undefined): boolean {
    if (index === undefined || /^(<{7}|>{7})/m.test(index)) return false;
    const listed = ts
      .preProcessFile(index)
      .importedFiles.flatMap(({ fileName }) =>
        fileName.startsWith('./') ? fileName.slice(2).replace(/\.[jt]s$/, '') : [],
      );
    return (
      listed.length === this.#files.length &&
      this.#files.every((file) => listed.includes(file.slice(0, -'.ts'.length)))
    );
  }

  /** The time in UTC, or later if a migration has this time already. */
  #nextTime(): string {
    const now = BigInt(new Date().toISOString().replace(/\D/g, '').slice(0, 14));
    return String(
      this.#files.map((file) => BigInt(/^\d+/.exec(file)![0]) + 1n).reduce((a, b) => (a > b ? a : b), now),
    );
  }

  #write(file: string, text: string): void {
    try {
      mkdirSync(this.path, { recursive: true });
      writeFileSync(file, text);
    } catch (error) {
      throw new UsageError(`Cannot write ${file}: ${(error as Error).message}`);
    }
  }
}
