import { fitsPrecision } from '../../../common/decimal';
import type { Diagnostic } from '../../../common/diagnostic';
import type { DbValue } from '../../../model/db-value';
import { columnNames, type ColumnMapping, type TableMapping } from '../../schema/mappings';
import { indexedJsonProblems, unsupportedColumn, unsupportedTable } from '../../schema/problems';
import { WIDEST_DECIMAL } from './mysql-codecs';

const BYTES_PER_CHARACTER = 4;
const BYTES_PER_ROW = 65_535;
export const CHARACTERS_PER_INDEX = 3072 / BYTES_PER_CHARACTER;
export const LONGEST_VARCHAR = 4000;

export function refuseValue(
  { type, property }: ColumnMapping,
  value: NonNullable<DbValue>,
): string | undefined {
  if (property.generation === 'increment' && Number(value) === 0) {
    return 'MySQL would replace a key of 0 with a generated one. Leave it undefined, or call valueGeneratedNever()';
  }
  const { precision, scale } = WIDEST_DECIMAL;
  const isUnsizedDecimal = type === 'decimal' && property.precision === undefined;
  if (!isUnsizedDecimal || fitsPrecision(value as string, precision, scale)) return undefined;
  return `MySQL keeps only ${precision - scale} digits before the point and ${scale} after it`;
}

export function checkTables(tables: readonly TableMapping[]): Diagnostic[] {
  return tables.flatMap((table) => [
    ...indexedJsonProblems(table, 'MySQL'),
    ...nameProblems(table),
    ...longIndexProblems(table),
    ...longRowProblems(table),
  ]);
}

function nameProblems(table: TableMapping): Diagnostic[] {
  const constraints = [...table.indexes, ...table.foreignKeys];
  const names = [table.name, ...columnNames(table.columns), ...constraints.map(({ name }) => name)];
  const refused = names.find((name) => / $|[\u{10000}-\u{10ffff}]/u.test(name));
  const problem = `uses the name '${refused}', but MySQL refuses a name that has an emoji or ends with a space. Choose another name.`;
  return refused === undefined ? [] : [unsupportedTable(table, problem)];
}

function longIndexProblems({ keys, indexes }: TableMapping): Diagnostic[] {
  return [...keys, ...indexes].flatMap(({ name, columns }) => {
    if (totalCharacters(columns) <= CHARACTERS_PER_INDEX) return [];
    const problem = `makes ${name} longer than the ${CHARACTERS_PER_INDEX} characters that MySQL can index. Lower its maxLength.`;
    return unsupportedColumn(
      columns.find(({ type }) => type === 'string')!,
      problem,
    );
  });
}

/** A longer string is a `longtext`, which is stored outside the row. */
function longRowProblems(table: TableMapping): Diagnostic[] {
  const inRow = table.columns.filter(({ size }) => (size.maxLength ?? Infinity) <= LONGEST_VARCHAR);
  if (totalCharacters(inRow) * BYTES_PER_CHARACTER <= BYTES_PER_ROW) return [];
  const problem = `has strings whose lengths add up to more than MySQL's limit of ${BYTES_PER_ROW} bytes for a row. Write hasColumnType('text') on the longest.`;
  return [unsupportedTable(table, problem)];
}

function totalCharacters(columns: readonly ColumnMapping[]): number {
  return columns
    .filter(({ type, property }) => type === 'string' && !property.columnType)
    .reduce((sum, { size }) => sum + (size.maxLength ?? 0), 0);
}
