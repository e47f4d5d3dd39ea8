import { diagnostic, type Diagnostic } from '../../../common/diagnostic';
import type { ScalarType } from '../../../common/scalar-type';
import { toHex } from '../../../common/values';
import type { DbValue } from '../../../model/db-value';
import { memberOf, relationshipText } from '../../../model/describe';
import { findRepeatedCascades, type RepeatedCascade } from '../../schema/cascade-paths';
import type { Dialect } from '../../dialect';
import { indexedJsonProblems } from '../../schema/problems';
import { delimited, quoteTable, typeArguments } from '../../quoting';
import { identityColumnsOf, type ColumnSize, type ForeignKeyMapping } from '../../schema/mappings';

const COLUMN_TYPES: Record<ScalarType, string> = {
  string: 'nvarchar(max)',
  int: 'int',
  bigint: 'bigint',
  float: 'float',
  decimal: 'decimal(38, 18)',
  boolean: 'bit',
  datetime: 'datetimeoffset(3)',
  date: 'date',
  uuid: 'uniqueidentifier',
  binary: 'varbinary(max)',
  json: 'nvarchar(max)',
  unknown: '',
};

const quote = (name: string): string => delimited(name, '[', ']');

function storeType(type: ScalarType, { maxLength = Infinity, precision, scale }: ColumnSize): string {
  if (type === 'string' && maxLength <= 4000) return `nvarchar(${maxLength})`;
  if (type === 'binary' && maxLength <= 8000) return `varbinary(${maxLength})`;
  return type === 'decimal' && precision !== undefined
    ? `decimal${typeArguments(precision, scale)}`
    : COLUMN_TYPES[type];
}

/** T-SQL drops a backslash and the line break after it. Doubling both keeps one of each. */
function text(value: string): string {
  return delimited(value, "N'", "'").replace(/\\(\r?\n)/g, '\\\\$1$1');
}

function literal(type: ScalarType, value: NonNullable<DbValue>): string {
  if (typeof value === 'object') return `0x${toHex(value)}`;
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (type === 'datetime') return `'${new Date(value as number).toISOString()}'`;
  return typeof value === 'string' && type !== 'decimal' ? text(value) : String(value);
}

function cascadeProblem({ start, path, otherPath }: RepeatedCascade): Diagnostic {
  const describe = (keys: readonly ForeignKeyMapping[]): string =>
    keys.map(({ source }) => relationshipText(source)).join(', then ');
  const { source, table } = path.at(-1)!;
  const finding = otherPath
    ? `reaches ${table.type.name} both through ${describe(otherPath)} and through ${describe(path)}`
    : `comes back to ${table.type.name} through ${describe(path)}`;
  const behavior = source.deleteBehavior === 'Cascade' ? 'ClientCascade' : 'ClientSetNull';
  const message =
    `Deleting a row of ${start.type.name} ${finding}. SQL Server refuses cascade cycles and multiple cascade paths. ` +
    `Write @OnDelete(DeleteBehavior.${behavior}) on ${relationshipText(source)}, or call onDelete() on its relationship.`;
  const member = memberOf(source);
  return diagnostic('cascade-paths', member.declaringType.name, member.name, message);
}

export const sqlserver: Dialect = {
  title: 'SQL Server',
  quote,
  nameLimit: { size: 128, unit: 'characters', measure: (name) => name.length },
  // CREATE SCHEMA must be alone in its batch.
  createSchema: (schema) =>
    `IF SCHEMA_ID(${text(schema)}) IS NULL EXEC(${text(`CREATE SCHEMA ${quote(schema)}`)})`,
  storeType,
  keyLength: { preferred: 450 },
  identity: 'IDENTITY',
  canBeIdentity: (column) => identityColumnsOf(column.table)[0] === column,
  literal,
  restrictRule: 'NO ACTION',
  nullsAreDuplicates: true,
  // All three go in one batch, because a driver may run each batch in a scope of its own.
  allowIdentityInsert(insert, table) {
    const setting = `SET IDENTITY_INSERT ${quoteTable(table, quote)}`;
    return `${setting} ON;\n${insert};\n${setting} OFF`;
  },
  checkTables: (tables) => [
    ...tables.flatMap((table) => indexedJsonProblems(table, 'SQL Server')),
    ...findRepeatedCascades(tables).map(cascadeProblem),
  ],
};
