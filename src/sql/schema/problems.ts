import { diagnostic, type Diagnostic } from '../../common/diagnostic';
import { memberText } from '../../model/describe';
import type { Column, Table } from './relational-schema';

export function unsupportedColumn({ property }: Column, problem: string): Diagnostic {
  return diagnostic(
    'unsupported-by-database',
    property.declaringType.name,
    property.name,
    `${memberText(property)} ${problem}`,
  );
}

export function unsupportedTable({ type }: Table, problem: string): Diagnostic {
  return diagnostic('unsupported-by-database', type.name, undefined, `${type.name} ${problem}`);
}

export function indexedJsonProblems(table: Table, database: string): Diagnostic[] {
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
