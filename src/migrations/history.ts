import { getOrAdd } from '../util/collections';
import { listed, namesOf, shown } from '../util/text';
import { checkMigration } from './check-migration';
import { bulleted, MigrationError } from './errors';
import { tagged, type Migration } from './migration';
import { contradictionsIn } from './snapshot/contradictions';
import { mergeSnapshots } from './snapshot/merge-snapshots';
import { EMPTY_SNAPSHOT, type Snapshot } from './snapshot/snapshot';

/** A checked list of migrations. It knows what the model is after any of them, also where branches have merged. */
export class History {
  readonly #byName = new Map<string, Migration>();
  readonly #mergedBases = new Map<Migration, Snapshot>();

  constructor(readonly migrations: readonly Migration[]) {
    const given: unknown = migrations;
    if (!Array.isArray(given)) {
      const message = `The migrations must be an array, oldest first, but ${shown(migrations)} was given.`;
      throw new MigrationError('invalid-option', message);
    }
    for (const [position, migration] of migrations.entries()) {
      checkMigration(migration, position);
      this.#checkPlace(migration);
      this.#byName.set(migration.name, migration);
    }
  }

  find(name: string): Migration | undefined {
    return this.#byName.get(name);
  }

  /** The migrations that no other follows. */
  get latest(): Migration[] {
    const followed = new Set(this.migrations.flatMap(({ follows }) => follows));
    return this.migrations.filter(({ name }) => !followed.has(name));
  }

  /** The model after these migrations have run, in this order. */
  snapshotAfter(migrations: readonly Migration[]): Snapshot {
    // A migration's own snapshot has all that ran before it, unless another branch ran too.
    const latest = new Set<string>();
    let start = -1;
    migrations.forEach(({ name, follows }, position) => {
      for (const earlier of follows) latest.delete(earlier);
      latest.add(name);
      if (latest.size === 1) start = position;
    });
    let snapshot = migrations[start]?.snapshot ?? EMPTY_SNAPSHOT;
    for (let position = start + 1; position < migrations.length; position++) {
      snapshot = this.#merge(snapshot, migrations[position]!, migrations.slice(0, position));
    }
    return snapshot;
  }

  /** The model that a migration was planned from. */
  baseOf(migration: Migration): Snapshot {
    const [first, second] = migration.follows;
    if (first === undefined) return EMPTY_SNAPSHOT;
    if (second === undefined) return this.find(first)!.snapshot;
    return getOrAdd(this.#mergedBases, migration, () => this.snapshotAfter(this.#ancestorsOf(migration)));
  }

  /** The error for a migration that does not fit with those of `earlier` that it was planned without. */
  clash(migration: Migration, earlier: readonly Migration[], clashes: readonly string[]): MigrationError {
    const ancestors = new Set(this.#ancestorsOf(migration));
    const others = namesOf(earlier.filter((each) => !ancestors.has(each)));
    const message =
      `The migration ${migration.name} was planned without ${listed(others)}, and the two branches clash:${bulleted(clashes)}\n` +
      'Undo one of the migrations wherever it has run, delete it, and add it again from the merged model.';
    return new MigrationError('branches-clash', message, { migration: migration.name });
  }

  #merge(ours: Snapshot, migration: Migration, earlier: readonly Migration[]): Snapshot {
    const { snapshot, clashes } = mergeSnapshots(this.baseOf(migration), ours, migration.snapshot);
    const ancestors = this.#ancestorsOf(migration);
    const otherBranch = earlier.filter((each) => !ancestors.includes(each));
    const problems =
      clashes.length > 0 ? clashes : [...movedByBoth(migration, otherBranch), ...contradictionsIn(snapshot)];
    if (problems.length > 0) throw this.clash(migration, earlier, problems);
    return snapshot;
  }

  #ancestorsOf(migration: Migration): Migration[] {
    const names = new Set(migration.follows);
    for (const name of names) for (const earlier of this.find(name)!.follows) names.add(earlier);
    return this.migrations.filter(({ name }) => names.has(name));
  }

  #checkPlace({ name, follows }: Migration): void {
    const missing = follows.find((earlier) => !this.#byName.has(earlier));
    let problem: string | undefined;
    if (this.#byName.has(name)) {
      problem = `Two migrations are called ${name}. Give another name to the one that has not run anywhere.`;
    } else if (this.migrations.some((each) => missing !== undefined && each?.name === missing)) {
      problem = `The migration ${name} follows ${missing}, but comes before it. List the migrations oldest first.`;
    } else if (missing !== undefined) {
      problem = `The migration ${name} follows ${missing}, which is not among the migrations. Restore ${missing}.`;
    }
    if (problem) throw new MigrationError('invalid-migration', problem, { migration: name });
  }
}

/**
 * A branch may drop a property and give its name to another, which leaves that part of the snapshot as it was. Only
 * its answers show that the name now stands for other data, which the other branch must not drop or rename.
 */
function movedByBoth(migration: Migration, otherBranch: readonly Migration[]): string[] {
  const ours = otherBranch.flatMap(droppedOrRenamedBy);
  const isWithin = (name: string, other: string): boolean => `${name}.`.startsWith(`${other}.`);
  return droppedOrRenamedBy(migration)
    .filter((name) => ours.some((other) => isWithin(name, other) || isWithin(other, name)))
    .map((name) => `both drop or rename ${name}`);
}

function droppedOrRenamedBy({ answers }: Migration): string[] {
  return answers.map(tagged).flatMap((answer) => {
    if (answer.kind === 'rename') return answer.rename;
    return answer.kind === 'drop' ? answer.drop : [];
  });
}
