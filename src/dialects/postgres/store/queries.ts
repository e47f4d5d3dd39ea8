import {
  boundRow,
  columnOf,
  forEachRow,
  list,
  operandRow,
  orderWithNulls,
  sql,
  tableNode,
  unchanged,
  type Binding,
  type ColumnCodec,
  type Expression,
  type Operand,
  type QueryDialect,
  type RowsArgument,
  type ValuesTable,
} from '../../../sql';
import type { ValueType } from '../../../values/db-value';
import type { ScalarType } from '../../../values/scalar-type';
import { postgres } from '../schema/dialect';
import { LEXICON } from '../schema/types';
import { columnsOfConstraint, readCatalog } from './catalog';
import { postgresCodecOf } from './codecs';
import { PostgresCompiler } from './compiler';
import { describeFailure } from './failures';
import { advanceCounter, insertAndNumber } from './identity';
import { isInList } from './lists';
import { testText } from './text';
import { castBinding, type CastBinding } from './writing';

export const postgresQueries: QueryDialect = {
  newCompiler: () => new PostgresCompiler(postgres.quote),
  maxParameters: 65_535,
  readCatalog,
  codecOf: postgresCodecOf,
  userSql: { lexicon: LEXICON, placeholder: /^\$\d/, bindingOf: literalBinding },
  sendsListsWhole: true,
  isInList,
  isInRows,
  testText,
  sortsNullsFirst: false,
  orderWithNulls,
  valuesTable,
  nextIdentity: sql`DEFAULT`,
  insertAndNumber,
  insertCycle: (insert) => insert.insertInOneStatement(),
  advanceCounter,
  mayDropRollback: true,
  describeFailure,
  columnsOfConstraint,
};

const TYPES_OF_LITERALS: Readonly<Partial<Record<ScalarType, string>>> = {
  int: 'integer',
  bigint: 'bigint',
  float: 'numeric',
  boolean: 'boolean',
};

/** Text and arrays are sent with no type, so that they take the type of what they are compared with. */
function literalBinding({ type, isArray }: ValueType, write: Binding): Binding {
  if (isArray) return { encode: write.encode };
  const typeName = TYPES_OF_LITERALS[type];
  return typeName ? castBinding(write.encode, typeName) : write;
}

function isInRows(operands: readonly Operand[], rows: RowsArgument): Expression {
  const types = list(operands.map(typedNullOfOperand));
  return sql`${operandRow(operands)} IN (VALUES (${types}), ${forEachRow(rows, boundRow(operands))})`;
}

function valuesTable({ matched, assigned, rows, row }: ValuesTable): Expression {
  const types = list([
    ...matched.map(typedNullOfOperand),
    ...assigned.map((codec) => typedNull(codec, codec.write)),
  ]);
  return sql`(VALUES (${types}), ${forEachRow(rows, sql`(${row})`)}) AS v`;
}

function typedNullOfOperand({ codec, comparison }: Operand): Expression {
  return typedNull(codec, comparison, comparison.normalize);
}

/** A null of the column's own type. A first row of these gives a `VALUES` list its types, and matches no row. */
function typedNull(
  codec: ColumnCodec,
  { castTo }: CastBinding,
  normalize: (column: Expression) => Expression = unchanged,
): Expression {
  if (castTo !== undefined) return sql`NULL`;
  return sql`(SELECT ${normalize(columnOf(codec))} FROM ${tableNode(codec.mapping.table)} WHERE false)`;
}
