import { columnId, type ClassNames, type MemberName } from '../../scaffold';
import { groupBy } from '../../util/collections';
import type { OutputFolder } from './output-folder';
import { writtenClassesIn, type WrittenClass, type WrittenMember } from './written-classes';

/**
 * Gives the names that the user's edited files have for the tables and their members. `expected` are the names that
 * this run would give.
 */
export function findRenames(
  expected: readonly ClassNames[],
  folder: OutputFolder,
  keepsEditedFiles: boolean,
): ClassNames[] {
  const previous = folder.manifest?.classes ?? [];
  const written = [...folder.editedFiles()]
    .flatMap(([name, text]) => writtenClassesIn(name, text))
    .filter(({ members }) => members.length > 0);
  // A class whose own file is as it was written has not moved, even if another file has a copy of it.
  const mayBeEdited = expected.filter(({ file }) => !folder.isIntact(`${file}.ts`));
  const found = pairUp(mayBeEdited, written, [
    (names, each) => each.table === names.table,
    (names, each) => each.name === names.name && (each.table === undefined || each.file === names.file),
    (names, each) => each.file === names.file,
    haveSameMembers,
  ]);
  const tableOfClass = new Map([
    ...expected.map(({ name, table }) => [name, table] as const),
    ...[...found].map(([{ table }, { name }]) => [name, table] as const),
  ]);
  const idsBefore = new Map(
    previous.map(({ table, members }) => [table, new Set(members.map(({ id }) => id))]),
  );
  return expected.map((names) => {
    const writtenClass = found.get(names);
    if (!writtenClass) return names;
    const members = renamedMembers(
      names.members,
      idsBefore.get(names.table),
      writtenClass.members,
      tableOfClass,
    );
    return {
      table: names.table,
      name: writtenClass.name,
      file: writtenClass.file,
      members,
      isKept: keepsEditedFiles,
    };
  });
}

/** Pairs the items of two lists by the first test, then those that are left by the next test, and so on. */
function pairUp<A, B>(
  left: readonly A[],
  right: readonly B[],
  tests: readonly ((a: A, b: B) => boolean)[],
): Map<A, B> {
  const pairs = new Map<A, B>();
  const free = new Set(right);
  for (const test of tests) {
    for (const a of left.filter((each) => !pairs.has(each))) {
      const b = [...free].find((each) => test(a, each));
      if (b === undefined) continue;
      pairs.set(a, b);
      free.delete(b);
    }
  }
  return pairs;
}

/** Finds a class that was renamed together with its file. */
function haveSameMembers({ members }: ClassNames, written: WrittenClass): boolean {
  const common = written.members.filter(({ name }) => members.some((member) => member.name === name));
  return (
    written.table === undefined &&
    common.length === members.length &&
    common.length === written.members.length
  );
}

function renamedMembers(
  expected: readonly MemberName[],
  idsBefore: ReadonlySet<string> | undefined,
  written: readonly WrittenMember[],
  tableOfClass: ReadonlyMap<string, string>,
): MemberName[] {
  const pairs = pairUp(expected, written, [
    ({ id }, { column }) => column !== undefined && id === columnId(column),
    ({ name, target }, each) =>
      each.name === name &&
      each.column === undefined &&
      (target === undefined) === (each.target === undefined),
  ]);
  // What is left was renamed with no `column` to say so. Members of one sort are paired in their order.
  const paired = new Set(pairs.values());
  const sortOf = (target: string | undefined, isCollection = false): string =>
    JSON.stringify([target, isCollection]);
  const gone = expected.filter((member) => !pairs.has(member) && (idsBefore?.has(member.id) ?? true));
  const come = groupBy(
    written.filter((member) => !paired.has(member) && member.column === undefined),
    ({ target, isCollection }) => sortOf(target && (tableOfClass.get(target) ?? ''), isCollection),
  );
  for (const [sort, members] of groupBy(gone, ({ target, isCollection }) => sortOf(target, isCollection))) {
    const candidates = come.get(sort) ?? [];
    if (candidates.length === members.length) {
      members.forEach((member, position) => pairs.set(member, candidates[position]!));
    }
  }
  return [...pairs].map(([member, { name }]) => ({ ...member, name }));
}
