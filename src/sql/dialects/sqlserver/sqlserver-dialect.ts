import { diagnostic, type Diagnostic } from '../../../common/diagnostic';
import type { ScalarType } from '../../../common/scalar-type';
import { toHex } from '../../../common/values';
import type { DbValue } from '../../../model/db-value';
import { memberOf, relationshipText } from '../../../model/describe';
import { findRepeatedCascades, type RepeatedCascade } from '../../schema/cascade-paths';
import type { Dialect } from '../../dialect';
import { indexedJsonProblems } from '../../schema/problems';
import { delimited, sizeOf } from '../quoting';
import { numberedColumnsOf, type ColumnShape, type ForeignKey } from '../../schema/relational-schema';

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

function columnType({ type, maxLength = Infinity, precision, scale }: ColumnShape): string {
  if (type === 'string' && maxLength <= 4000) return `nvarchar(${maxLength})`;
  if (type === 'binary' && maxLength <= 8000) return `varbinary(${maxLength})`;
  return type === 'decimal' && precision !== undefined
    ? `decimal${sizeOf(precision, scale)}`
    : COLUMN_TYPES[type];
}

/** T-SQL drops a backslash and the line break after it. Doubling both keeps one of each. */
function text(value: string): string {
  return delimited(value, "N'", "'").replace(/\\(\r?\n)/g, '\\\\$1$1');
}

function literal(type: ScalarType, cell: NonNullable<DbValue>): string {
  if (typeof cell === 'object') return `0x${toHex(cell)}`;
  if (typeof cell === 'boolean') return cell ? '1' : '0';
  if (type === 'datetime') return `'${new Date(cell as number).toISOString()}'`;
  return typeof cell === 'string' && type !== 'decimal' ? text(cell) : String(cell);
}

function cascadeProblem({ start, path, otherPath }: RepeatedCascade): Diagnostic {
  const describe = (keys: readonly ForeignKey[]): string =>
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
  columnType,
  keyLength: { preferred: 450 },
  identity: 'IDENTITY',
  canNumber: (column) => numberedColumnsOf(column.table)[0] === column,
  literal,
  restrict: 'NO ACTION',
  nullsCollide: true,
  // In one statement, since a driver may give each its own scope. The counter follows by itself.
  insertWithKeys: (insert, { sql }) =>
    `SET IDENTITY_INSERT ${sql} ON;\n${insert};\nSET IDENTITY_INSERT ${sql} OFF`,
  check: (tables) => [
    ...tables.flatMap((table) => indexedJsonProblems(table, 'SQL Server')),
    ...findRepeatedCascades(tables).map(cascadeProblem),
  ],
};
