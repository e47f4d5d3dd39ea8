import { diagnostic, memberOf, relationshipText, type Diagnostic } from '../../../model';
import {
  findRepeatedCascades,
  indexedJsonProblems,
  keysOf,
  longIndexProblems,
  wideDecimalProblems,
  type MappedColumn,
  type MappedForeignKey,
  type MappedTable,
  type RepeatedCascade,
} from '../../../relational';
import type { ScalarType } from '../../../values/scalar-type';

/** The longest `nvarchar(n)` and `varbinary(n)`. Longer values get `(max)`. */
export const LONGEST_STRING = 4000;
export const LONGEST_BINARY = 8000;

const TITLE = 'SQL Server';
const WIDEST_DECIMAL = { precision: 38, scale: 38 };
const BYTES_PER_PRIMARY_KEY = 900;
const BYTES_PER_INDEX = 1700;

const FIXED_BYTES: Partial<Record<ScalarType, number>> = {
  int: 4,
  bigint: 8,
  float: 8,
  boolean: 1,
  datetime: 9,
  date: 3,
  time: 5,
  uuid: 16,
};

export function checkTables(tables: readonly MappedTable[]): Diagnostic[] {
  return [
    ...tables.flatMap((table) => [
      ...indexedJsonProblems(table, TITLE),
      ...wideDecimalProblems(table, TITLE, WIDEST_DECIMAL),
      ...longIndexProblems(keysOf(table).slice(0, 1), TITLE, BYTES_PER_PRIMARY_KEY, bytesOf),
      ...longIndexProblems([...table.uniqueConstraints, ...table.indexes], TITLE, BYTES_PER_INDEX, bytesOf),
    ]),
    ...findRepeatedCascades(tables, 'deleteBehavior').map(deleteProblem),
    ...findRepeatedCascades(tables, 'updateBehavior').map(updateProblem),
  ];
}

function bytesOf({ storedType: type, maxLength = 0, precision = 38 }: MappedColumn): number {
  if (type === 'string') return 2 * maxLength;
  if (type === 'binary') return maxLength;
  // A decimal has a sign byte, and four bytes for about every nine digits.
  if (type === 'decimal') return 1 + 4 * ([9, 19, 28].filter((digits) => precision > digits).length + 1);
  return FIXED_BYTES[type] ?? 0;
}

function deleteProblem(cascade: RepeatedCascade): Diagnostic {
  const { source } = cascade.path.at(-1)!;
  const behavior = source.deleteBehavior === 'Cascade' ? 'ClientCascade' : 'ClientSetNull';
  const advice = `Write @OnDelete(DeleteBehavior.${behavior}) on ${relationshipText(source)}, or call onDelete() on its relationship.`;
  return cascadeProblem('Deleting a row', cascade, advice);
}

function updateProblem(cascade: RepeatedCascade): Diagnostic {
  return cascadeProblem(
    'Changing a key',
    cascade,
    `Remove the update rule of ${relationshipText(cascade.path.at(-1)!.source)}.`,
  );
}

function cascadeProblem(
  event: string,
  { start, path, otherPath }: RepeatedCascade,
  advice: string,
): Diagnostic {
  const describe = (keys: readonly MappedForeignKey[]): string =>
    keys.map(({ source }) => relationshipText(source)).join(', then ');
  const { source, table } = path.at(-1)!;
  const finding = otherPath
    ? `reaches ${table.type.name} both through ${describe(otherPath)} and through ${describe(path)}`
    : `comes back to ${table.type.name} through ${describe(path)}`;
  const message = `${event} of ${start.type.name} ${finding}. SQL Server refuses cascade cycles and multiple cascade paths. ${advice}`;
  const member = memberOf(source);
  return diagnostic('cascade-paths', member.declaringType.name, member.name, message);
}
