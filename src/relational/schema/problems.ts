import { memberText } from '../../model/describe';
import { diagnostic, type Diagnostic } from '../../model/diagnostic';
import type { ColumnMapping, ConstraintMapping, TableMapping } from './mappings';

export function unsupportedColumn({ property }: ColumnMapping, problem: string): Diagnostic {
  return diagnostic(
    'unsupported-by-database',
    property.declaringType.name,
    property.name,
    `${memberText(property)} ${problem}`,
  );
}

export function unsupportedTable({ type }: TableMapping, problem: string): Diagnostic {
  return diagnostic('unsupported-by-database', type.name, undefined, `${type.name} ${problem}`);
}

export function indexedJsonProblems(table: TableMapping, database: string): Diagnostic[] {
  const indexed = new Set([...table.keys, ...table.indexes].flatMap(({ columns }) => columns));
  return [...indexed]
    .filter(({ type, property }) => type === 'json' && property.columnType === undefined)
    .map((column) =>
      unsupportedColumn(
        column,
        `is ${column.property.isArray ? 'an array stored as JSON' : 'json'}, which ${database} cannot index. Make it a string, or remove the index.`,
      ),
    );
}

export function wideDecimalProblems(
  table: TableMapping,
  database: string,
  widest: { readonly precision: number; readonly scale: number },
): Diagnostic[] {
  return table.columns.flatMap((column) => {
    const { precision = 0, scale = 0, columnType } = column.property;
    if (column.type !== 'decimal' || columnType !== undefined) return [];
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
  indexes: readonly ConstraintMapping<unknown>[],
  database: string,
  limit: number,
  bytesOf: (column: ColumnMapping) => number,
): Diagnostic[] {
  return indexes.flatMap(({ name, columns }) => {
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
