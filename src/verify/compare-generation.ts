import { constantOf, valueOfConstant } from '../introspection';
import { memberText } from '../model';
import { sqlTypeOf, type DatabaseColumn, type MappedColumn } from '../relational';
import { canonicalJson } from '../values/canonical-json';
import { keyOfDbValue } from '../values/db-value';
import type { FindingCode } from './finding';
import type { TableComparison } from './table-comparison';

/** A difference in how a column gets its value. The text follows the column's name. */
type Difference = readonly [isHarmful: boolean, code: FindingCode, text: string];

/** Compares computed columns, generated keys and defaults. */
export function compareGeneration(
  comparison: TableComparison,
  expected: MappedColumn,
  actual: DatabaseColumn,
): void {
  const { name, computedSql, isIdentity } = expected;
  let difference: Difference | undefined;
  if ((computedSql ?? actual.computedSql) !== undefined) {
    difference = ofComputing(comparison, expected, actual);
  } else if (isIdentity) difference = ofExpectedIdentity(expected, actual);
  else if (actual.isIdentity) difference = ofExtraIdentity(expected, actual);
  else difference = ofDefaults(comparison, expected, actual);
  if (!difference) return;
  const [isHarmful, code, text] = difference;
  comparison.report(
    comparison.errorIfSaved(isHarmful),
    code,
    [name],
    `${comparison.columnsText([name])} ${text}`,
  );
}

function ofComputing(
  comparison: TableComparison,
  column: MappedColumn,
  actual: DatabaseColumn,
): Difference | undefined {
  const { property } = column;
  const member = memberText(property);
  if (actual.computedSql === undefined) {
    return [
      !actual.isSetByTrigger,
      'generation-mismatch',
      `is not computed, but ${member} is, so nothing would set it. Alter the column.`,
    ];
  }
  if (column.computedSql === undefined) {
    if (property.isGeneratedOnUpdate) return undefined;
    return [
      true,
      'generation-mismatch',
      `is computed, so a value of ${member} cannot be saved. Call hasComputedColumnSql().`,
    ];
  }
  if (comparison.mayBeSame(column.computedSql, actual.computedSql)) return undefined;
  return [
    false,
    'generation-mismatch',
    `is computed as ${actual.computedSql}, but the model has ${column.computedSql}.`,
  ];
}

function ofExpectedIdentity({ property }: MappedColumn, actual: DatabaseColumn): Difference | undefined {
  if (actual.isIdentity || actual.isRowNumber) return undefined;
  const problem = `does not number new rows, but ${memberText(property)} is generated.`;
  // A default that calls a function may draw the next number.
  return actual.isSetByTrigger || actual.defaultSql?.includes('(')
    ? [false, 'generation-mismatch', `${problem} Its value comes from a trigger or a default.`]
    : [
        true,
        'generation-mismatch',
        `${problem} Alter the column, or write generated: false and set each value.`,
      ];
}

function ofExtraIdentity(column: MappedColumn, actual: DatabaseColumn): Difference | undefined {
  const { property } = column;
  // SQLite numbers the rows of every table with an INTEGER key, whether or not that was meant.
  if (actual.isRowNumber || column.defaultSql !== undefined) return undefined;
  const problem = `numbers new rows, but ${memberText(property)} is not generated.`;
  return actual.isAlwaysIdentity
    ? [true, 'generation-mismatch', `${problem} The column refuses a given value, so write generated: true.`]
    : [false, 'generation-mismatch', problem];
}

function ofDefaults(
  comparison: TableComparison,
  expected: MappedColumn,
  actual: DatabaseColumn,
): Difference | undefined {
  const { defaultSql, property } = expected;
  const member = memberText(property);
  const wanted = valueOfDefault(comparison, expected, defaultSql, actual);
  const found = valueOfDefault(comparison, expected, actual.defaultSql, actual);
  if (wanted !== undefined && wanted === found) return undefined;
  if (wanted === null) {
    // The model says that the database sets the value, and leaves it to the database how.
    if (property.generation === 'default' && defaultSql === undefined) return undefined;
    return [
      false,
      'default-mismatch',
      `has the default ${actual.defaultSql}, which relata never uses, because ${member} has no default.`,
    ];
  }
  if (found === null) {
    return [
      !actual.isSetByTrigger,
      'default-mismatch',
      `has no default, but ${member} leaves it to the database to store ${defaultSql}. Alter the column.`,
    ];
  }
  const areConstants = wanted !== undefined && found !== undefined;
  if (!areConstants && comparison.mayBeSame(defaultSql, actual.defaultSql)) return undefined;
  return [
    areConstants,
    'default-mismatch',
    `has the default ${actual.defaultSql}, but the model has ${defaultSql} for ${member}. New rows get the database's.`,
  ];
}

/** A primitive that is equal for equal defaults. It is `null` for no default, and `undefined` for an expression. */
function valueOfDefault(
  { introspector }: TableComparison,
  { property: { type, isArray } }: MappedColumn,
  sql: string | undefined,
  column: DatabaseColumn,
): unknown {
  const constant = sql === undefined ? undefined : constantOf(sql, introspector.lexicon);
  if (sql === undefined || constant?.kind === 'null') return null;
  // A type such as interval has a spelling of its own for each value.
  if (!constant || isArray || sqlTypeOf(column, introspector.dialect).kind === 'other') return undefined;
  const value = valueOfConstant(constant, type);
  if (value === undefined || value === null) return undefined;
  // An instant with no time zone means what the connection's zone makes of it.
  if (
    type === 'datetime' &&
    !introspector.keepsExpressionText &&
    !/(Z|:\d\d[.\d]*[+-][\d:]+)$/.test(constant.value)
  ) {
    return undefined;
  }
  if (type === 'string') return (value as string).trimEnd();
  // A database may keep an object's members in another order.
  return type === 'json' ? canonicalJson(JSON.parse(value as string)) : keyOfDbValue(type, value);
}
