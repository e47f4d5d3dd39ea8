import type { Introspector, TableFinder } from '../introspection';
import {
  tableText,
  type DatabaseColumn,
  type DatabaseTable,
  type MappedTable,
  type TableName,
} from '../relational';
import type { Finding, FindingCode } from './finding';
import { mayBeSameExpression } from './same-expression';

export type Severity = Finding['severity'];

/** One table of the model beside the database's table of that name, and the differences found so far. */
export class TableComparison {
  readonly findings: Finding[] = [];
  /** The table's name, for messages. */
  readonly name: string;

  constructor(
    readonly mapping: MappedTable,
    readonly actual: DatabaseTable,
    readonly finder: TableFinder,
    readonly introspector: Introspector,
  ) {
    this.name = tableText(mapping);
  }

  report(severity: Severity, code: FindingCode, columns: readonly string[], message: string): void {
    this.findings.push(findingAbout(this.mapping, severity, code, columns, message));
  }

  /** The severity of a difference that harms only saves. A type with no key is never saved. */
  errorIfSaved(isHarmful = true): Severity {
    return isHarmful && !this.mapping.type.isKeyless ? 'error' : 'warning';
  }

  findColumn(name: string): DatabaseColumn | undefined {
    return this.finder.findColumn(this.actual, name);
  }

  /** The database's spelling of those names. It is `undefined` if a column is missing, which is reported by itself. */
  actualNames(columns: readonly string[]): string[] | undefined {
    const names = columns.map((name) => this.findColumn(name)?.name);
    return names.includes(undefined) ? undefined : (names as string[]);
  }

  mayBeSame(expected: string | undefined, actual: string | undefined): boolean {
    if (expected === undefined || actual === undefined) return expected === actual;
    return mayBeSameExpression(expected, actual, this.actual, this.introspector);
  }

  /** `Post.title`, or `Post (blogId, slug)`. */
  columnsText(columns: readonly string[]): string {
    return columnsText(this.mapping, columns);
  }
}

export function findingAbout(
  { schema, name }: TableName,
  severity: Severity,
  code: FindingCode,
  columns: readonly string[],
  message: string,
): Finding {
  return {
    severity,
    code,
    ...(schema !== undefined && { schema }),
    table: name,
    ...(columns.length === 1 && { column: columns[0] }),
    message,
  };
}

export function columnsText(table: TableName, columns: readonly string[]): string {
  return columns.length === 1
    ? `${tableText(table)}.${columns[0]}`
    : `${tableText(table)} (${columns.join(', ')})`;
}
