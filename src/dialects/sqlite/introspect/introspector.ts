import type { Introspector, WantedType } from '../../../introspection';
import type { SqlType } from '../../../relational';
import { EXACT_DIGITS } from '../../../values/exact-values';
import { sqlite } from '../schema/dialect';
import { affinityOf, LEXICON } from '../schema/types';
import { sampling } from './sampling';
import { readSchema } from './schema-reader';

export const sqliteIntrospector: Introspector = {
  readSchema,
  lexicon: LEXICON,
  dialect: sqlite,
  sampling,
  fits,
  roomyTypes: /^(n?(var)?char|clob|(big)?int|double|float|bool|date|time)/,
  defaultCollation: 'BINARY',
  keepsExpressionText: true,
};

/** No length is enforced. What matters is whether the column converts values, and what else it is meant to hold. */
function fits({ type, sqlType, precision }: WantedType, column: SqlType): boolean {
  const affinity = affinityOf(column);
  if (column.kind === 'other' && affinity === 'none') return true;
  if (column.kind === sqlType.kind && affinity === affinityOf(sqlType)) return true;
  const isNumber = ['integer', 'decimal', 'float'].includes(column.kind);
  switch (type) {
    case 'int':
      return column.kind === 'integer' || column.kind === 'decimal';
    case 'bigint':
      return isNumber && affinity !== 'real';
    case 'float':
      return isNumber;
    case 'decimal':
      return affinity === 'text' || (isNumber && (precision ?? column.precision ?? Infinity) <= EXACT_DIGITS);
    case 'boolean':
      return column.kind === 'boolean' || isNumber;
    case 'string':
      return affinity === 'text';
    case 'binary':
      return column.kind === 'binary';
    default:
      return (
        affinity === 'text' ||
        column.kind === type ||
        (type === 'date' && column.kind === 'datetime') ||
        (type === 'datetime' && column.kind === 'date')
      );
  }
}
