import { fitsPrecision, parseDecimal, shortestDecimal } from '../../../common/decimal';
import type { Diagnostic } from '../../../common/diagnostic';
import type { ScalarType } from '../../../common/scalar-type';
import { isBytes, isDate, toHex } from '../../../common/values';
import type { DbValue } from '../../../model/db-value';
import type { Dialect } from '../../dialect';
import { indexedJsonProblems, unsupportedColumn, unsupportedTable } from '../../schema/problems';
import type { NumberedInsert, QueryDialect } from '../../statements/query-dialect';
import { delimited, sizeOf, utcText } from '../quoting';
import type { Column, ColumnShape, Table } from '../../schema/relational-schema';

const BYTES_PER_CHARACTER = 4;
const CHARACTERS_PER_INDEX = 3072 / BYTES_PER_CHARACTER;
const BYTES_PER_ROW = 65_535;
const LONGEST_VARCHAR = 4000;
const WIDEST_DECIMAL = { precision: 65, scale: 30 };

const COLUMN_TYPES: Record<ScalarType, string> = {
  string: 'longtext',
  int: 'int',
  bigint: 'bigint',
  float: 'double',
  decimal: `decimal(${WIDEST_DECIMAL.precision}, ${WIDEST_DECIMAL.scale})`,
  boolean: 'boolean',
  // In UTC. A timestamp would follow the connection's time zone, and end in 2038.
  datetime: 'datetime(3)',
  date: 'date',
  uuid: 'char(36) CHARACTER SET ascii',
  binary: 'longblob',
  json: 'json',
  unknown: '',
};

const quote = (name: string): string => delimited(name, '`');

function columnType({ type, maxLength = Infinity, precision, scale }: ColumnShape): string {
  if (type === 'string' && maxLength <= LONGEST_VARCHAR) return `varchar(${maxLength})`;
  if (type === 'binary' && maxLength <= LONGEST_VARCHAR) return `varbinary(${maxLength})`;
  return type === 'decimal' && precision !== undefined
    ? `decimal${sizeOf(precision, scale)}`
    : COLUMN_TYPES[type];
}

function literal(type: ScalarType, cell: NonNullable<DbValue>): string {
  if (typeof cell === 'object') return `X'${toHex(cell)}'`;
  if (type === 'datetime') return `'${utcText(cell as number)}'`;
  if (typeof cell !== 'string' || type === 'decimal') return String(cell).toUpperCase();
  // What a backslash means depends on the server's sql_mode. Hexadecimal does not, and survives a default.
  const needsHex = /[\\\0\u{10000}-\u{10ffff}]/u.test(cell);
  return needsHex
    ? `CONVERT(X'${toHex(new TextEncoder().encode(cell))}' USING utf8mb4)`
    : delimited(cell, "'");
}

/** Big numbers go as text and are cast, since comparing a number with text would round both to doubles. */
function bind(parameters: unknown[], type: ScalarType, cell: DbValue): string {
  if (cell === null || (type !== 'bigint' && type !== 'decimal')) {
    parameters.push(toParameter(type, cell));
    return '?';
  }
  parameters.push(String(cell));
  if (type === 'bigint') return 'CAST(? AS SIGNED)';
  const scale = Math.min(parseDecimal(cell as string)!.fraction.length, WIDEST_DECIMAL.scale);
  return `CAST(? AS DECIMAL(${WIDEST_DECIMAL.precision}, ${scale}))`;
}

function toParameter(type: ScalarType, cell: DbValue): unknown {
  if (cell === null) return null;
  if (typeof cell === 'object') return Buffer.from(cell);
  return type === 'datetime' ? utcText(cell as number) : cell;
}

function read({ type, property }: Column, value: unknown): unknown {
  if (type === 'decimal' && property.precision === undefined && typeof value === 'string') {
    return shortestDecimal(value);
  }
  if (type === 'boolean' && isBytes(value) && value.length === 1) return value[0];
  if (!isDate(value)) return value;
  // mysql2 made this Date in a time zone that only its owner knows, unless the process is in UTC too.
  return value.getTimezoneOffset() === 0 ? value.toJSON() : undefined;
}

/**
 * One statement's keys are consecutive under InnoDB's lock modes 0 and 1. Mode 2, the default of MySQL 8,
 * promises nothing of the kind, so there each row has a statement of its own.
 */
async function insertAndNumber<Row>({ rows, query, insert }: NumberedInsert<Row>): Promise<unknown[]> {
  const settings = 'SELECT @@innodb_autoinc_lock_mode AS mode, @@auto_increment_increment AS step';
  const { mode = 0, step = 1 } = rows.length > 1 ? (await query(settings)).rows[0]! : {};
  const keys: bigint[] = [];
  for (const group of Number(mode) < 2 ? [rows] : rows.map((row) => [row])) {
    let { insertId: first } = await insert(group, 'NULL');
    if (first === undefined) return [];
    if (first > Number.MAX_SAFE_INTEGER) {
      first = BigInt((await query('SELECT CAST(LAST_INSERT_ID() AS CHAR) AS k')).rows[0]!.k as string);
    }
    for (let position = 0; position < group.length; position++) {
      keys.push(first + BigInt(position * Number(step)));
    }
  }
  return keys;
}

const SELECTED_AS_TEXT = new Set<ScalarType>(['bigint', 'decimal', 'datetime', 'date', 'json']);

const queries: QueryDialect = {
  // mysql2 writes parameters into the text itself, so this only keeps statements to a sensible size.
  maxParameters: 65_535,
  comparesTextLoosely: true,
  overrideNumbering: '',
  defaultRow: '() VALUES ()',
  noLimit: '18446744073709551615',
  lockRows: ' FOR UPDATE',
  bind,
  read,
  insertAndNumber,

  select: (type, column) => (SELECTED_AS_TEXT.has(type) ? `CAST(${column} AS CHAR)` : column),

  isAnyOf: (parameters, expression, type, cells) =>
    `${expression} IN (${cells.map((cell) => bind(parameters, type, cell)).join(', ')})`,

  isAnyRowOf: (operands, rows) =>
    `(${operands.map(({ sql }) => sql).join(', ')}) IN ((${rows.join('), (')}))`,

  // The empty first SELECT gives the values the columns' collations, which may not be the connection's.
  updateMany({ table, where, conditions, set, rows }) {
    const columns = [...where.map(({ column }) => column), ...set].map(({ sql }, at) => `${sql} AS c${at}`);
    const values = [`${columns.join(', ')} FROM ${table.sql} WHERE false`, ...rows].join(
      ' UNION ALL SELECT ',
    );
    const matches = where.map(({ sql }, at) => `${sql} = v.c${at}`);
    const assignments = set.map(({ sql }, at) => `t.${sql} = v.c${where.length + at}`);
    return `UPDATE (SELECT ${values}) AS v STRAIGHT_JOIN ${table.sql} AS t ON ${[...matches, ...conditions].join(' AND ')} SET ${assignments.join(', ')}`;
  },
};

function refuseValue({ type, property }: Column, cell: NonNullable<DbValue>): string | undefined {
  if (property.generation === 'increment' && Number(cell) === 0) {
    return 'MySQL would replace a key of 0 with a generated one. Leave it undefined, or call valueGeneratedNever()';
  }
  const { precision, scale } = WIDEST_DECIMAL;
  if (
    type !== 'decimal' ||
    property.precision !== undefined ||
    fitsPrecision(cell as string, precision, scale)
  ) {
    return undefined;
  }
  return `MySQL keeps ${precision - scale} digits before the point and ${scale} after it`;
}

function check(tables: readonly Table[], shapeOf: (column: Column) => ColumnShape): Diagnostic[] {
  const characters = (columns: readonly Column[], longest = Infinity): number =>
    columns
      .map(shapeOf)
      .filter(
        ({ type, columnType, maxLength = Infinity }) =>
          type === 'string' && !columnType && maxLength <= longest,
      )
      .reduce((sum, { maxLength = 0 }) => sum + maxLength, 0);

  return tables.flatMap((table) => {
    const problems = [...indexedJsonProblems(table, 'MySQL'), ...nameProblems(table)];
    for (const { name, columns } of [...table.keys, ...table.indexes]) {
      if (characters(columns) <= CHARACTERS_PER_INDEX) continue;
      const problem = `makes ${name} longer than the ${CHARACTERS_PER_INDEX} characters that MySQL can index. Lower its maxLength.`;
      problems.push(
        unsupportedColumn(
          columns.find(({ type }) => type === 'string')!,
          problem,
        ),
      );
    }
    if (characters(table.columns, LONGEST_VARCHAR) * BYTES_PER_CHARACTER > BYTES_PER_ROW) {
      const problem = `has strings whose lengths pass MySQL's ${BYTES_PER_ROW} bytes a row. Write hasColumnType('text') on the longest.`;
      problems.push(unsupportedTable(table, problem));
    }
    return problems;
  });
}

function nameProblems(table: Table): Diagnostic[] {
  const names = [table, ...table.columns, ...table.indexes, ...table.foreignKeys].map(({ name }) => name);
  const refused = names.find((name) => / $|[\u{10000}-\u{10ffff}]/u.test(name));
  const problem = `uses the name '${refused}', but MySQL refuses emoji in a name, and a space at its end. Choose another.`;
  return refused === undefined ? [] : [unsupportedTable(table, problem)];
}

export const mysql: Dialect = {
  title: 'MySQL',
  quote,
  nameLimit: { size: 64, unit: 'characters', measure: (name) => [...name].length },
  createSchema: (schema) => `CREATE SCHEMA IF NOT EXISTS ${quote(schema)}`,
  columnType,
  keyLength: { preferred: 255, perIndex: CHARACTERS_PER_INDEX },
  identity: 'AUTO_INCREMENT',
  canNumber: (column) => column.table.keys[0]!.columns[0] === column,
  literal,
  tableOptions: 'ENGINE=InnoDB DEFAULT CHARSET=utf8mb4',
  restrict: 'RESTRICT',
  refuseValue,
  check,
  queries,
};
