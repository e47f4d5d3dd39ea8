import { diagnostic, memberOf, relationshipText, type Diagnostic } from '../../model';
import { listed } from '../../util/text';
import type { Dialect } from '../dialect';
import type { MappedColumn, MappedForeignKey, MappedIndex, MappedTable } from './mapped-table';
import { unsupportedColumn, unsupportedTable } from './problems';

/** Reports each thing that the table declares and that the database does not have. */
export function missingFeatures(table: MappedTable, dialect: Dialect): Diagnostic[] {
  return [
    ...table.indexes.flatMap((index) => {
      const problem = indexProblem(index, dialect);
      return problem ? unsupportedTable(table, `has the index ${index.name} ${problem}`) : [];
    }),
    ...table.foreignKeys.flatMap((foreignKey) => deferralProblem(foreignKey, dialect) ?? []),
    ...table.columns.flatMap((column) => collationProblem(column, dialect) ?? []),
  ];
}

function indexProblem({ parts, method }: MappedIndex, { title, indexFeatures }: Dialect): string | undefined {
  const { hasExpressions, hasOperatorClasses, hasAnyMethod, keywordMethods = [] } = indexFeatures;
  if (method !== undefined && !hasAnyMethod && !keywordMethods.includes(method)) {
    const others = keywordMethods.length > 0 ? `, or choose ${listed(keywordMethods, 'or')}` : '';
    return `with the method ${method}, which ${title} does not have. Remove the method${others}.`;
  }
  const operatorClass = parts.find((part) => part.operatorClass !== undefined)?.operatorClass;
  if (operatorClass !== undefined && !hasOperatorClasses) {
    return `with the operatorClass ${operatorClass}, but ${title} has no operator classes. Remove it.`;
  }
  const sql = parts.find((part) => part.sql !== undefined)?.sql;
  return sql === undefined || hasExpressions ? undefined : expressionProblem(sql, title);
}

/** It follows the name of the index. */
export function expressionProblem(sql: string, database: string): string {
  return `on the expression ${sql}, but ${database} cannot index an expression. Index a computed column instead.`;
}

function deferralProblem({ source }: MappedForeignKey, dialect: Dialect): Diagnostic | undefined {
  if (!source.deferral || dialect.hasDeferrableForeignKeys) return undefined;
  const { declaringType, name } = memberOf(source);
  const message = `${relationshipText(source)} is deferrable, but ${dialect.title} cannot defer a foreign key. Remove isDeferrable() or @Deferrable().`;
  return diagnostic('unsupported-by-database', declaringType.name, name, message);
}

function collationProblem(column: MappedColumn, { title, arrays }: Dialect): Diagnostic | undefined {
  if (column.collation === undefined || !column.isArray || arrays) return undefined;
  return unsupportedColumn(
    column,
    `has a collation, but ${title} stores an array as JSON, which has none. Remove the collation.`,
  );
}
