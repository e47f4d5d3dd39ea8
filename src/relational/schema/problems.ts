import { diagnostic, memberText, type Diagnostic } from '../../model';
import {
  keysAndIndexesOf,
  type MappedColumn,
  type MappedConstraint,
  type MappedIndex,
  type MappedTable,
} from './mapped-table';

export function unsupportedColumn({ property }: MappedColumn, problem: string): Diagnostic {
  return diagnostic(
    'unsupported-by-database',
    property.declaringType.name,
    property.name,
    `${memberText(property)} ${problem}`,
  );
}

export function unsupportedTable({ type }: MappedTable, problem: string): Diagnostic {
  return diagnostic('unsupported-by-database', type.name, undefined, `${type.name} ${problem}`);
}

export function indexedJsonProblems(table: MappedTable, database: string): Diagnostic[] {
  const indexed = new Set(keysAndIndexesOf(table).flatMap(({ mappedColumns }) => mappedColumns));
  return [...indexed]
    .filter(({ storedType, hasCustomType }) => storedType === 'json' && !hasCustomType)
    .map((column) =>
      unsupportedColumn(
        column,
        `is ${column.property.isArray ? 'an array stored as JSON' : 'json'}, which ${database} cannot index. Make it a string, or remove the index.`,
      ),
    );
}

export function wideDecimalProblems(
  table: MappedTable,
  database: string,
  widest: { readonly precision: number; readonly scale: number },
): Diagnostic[] {
  return table.columns.flatMap((column) => {
    const { precision = 0, scale = 0, columnType } = column.property;
    if (column.storedType !== 'decimal' || columnType !== undefined) return [];
    if (precision <= widest.precision && scale <= widest.scale) return [];
    const [setting, given, limit] =
      precision > widest.precision
        ? ['precision', precision, widest.precision]
        : ['scale', scale, widest.scale];
    return unsupportedColumn(
      column,
      `has a ${setting} of ${given}, but ${database} allows at most ${limit}. Lower it.`,
    );
  });
}

/** Reports each key or index whose columns can hold more bytes than the database allows in one entry. */
export function longIndexProblems(
  indexes: readonly MappedConstraint[],
  database: string,
  limit: number,
  bytesOf: (column: MappedColumn) => number,
): Diagnostic[] {
  return indexes.flatMap(({ name, mappedColumns: columns }) => {
    // The size of a type that the user wrote is not known.
    const sizes = columns.map((column) => (column.property.columnType === undefined ? bytesOf(column) : 0));
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (total <= limit) return [];
    const longest = columns[sizes.indexOf(Math.max(...sizes))]!;
    const place = longest.property.isForeignKey ? 'the key that it refers to' : 'it';
    const problem = `makes ${name} up to ${total} bytes long, but ${database} allows ${limit}. Give ${place} a lower maxLength.`;
    return unsupportedColumn(longest, problem);
  });
}

/** For an index whose method keeps no order, and so can be neither unique nor descending. */
export function unorderedIndexProblems(
  table: MappedTable,
  { name, method, isUnique, parts }: MappedIndex,
): Diagnostic[] {
  const setting = isUnique ? 'unique' : parts.some(({ descending }) => descending) && 'descending';
  const problem = `has the index ${name} with the method ${method}, which cannot be ${setting}. Remove one of the two settings.`;
  return setting ? [unsupportedTable(table, problem)] : [];
}
