import { diagnostic, type Diagnostic } from '../../common/diagnostic';
import { memberText } from '../../model/describe';
import type { ColumnMapping, TableMapping } from './mappings';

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
        `is json, which ${database} cannot index. Make it a string, or remove the index.`,
      ),
    );
}
