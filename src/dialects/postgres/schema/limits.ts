import type { Diagnostic } from '../../../model';
import {
  keysAndIndexesOf,
  repeatedNames,
  tableId,
  unorderedIndexProblems,
  unsupportedColumn,
  type EnumType,
  type MappedTable,
} from '../../../relational';
import { groupBy } from '../../../util/collections';
import { shown } from '../../../util/text';

const LONGEST_LABEL = 63;
/** The methods that come with PostgreSQL, besides the B-tree. None of them can be unique or ordered. */
const UNORDERED_METHODS = ['hash', 'gin', 'gist', 'spgist', 'brin'];

/** A name with no schema would mean the type of PostgreSQL's own, even in quotes. */
const BUILT_IN_TYPES = new Set(
  `bit bool box bpchar bytea char cid cidr circle date daterange float4 float8 inet int2 int4 int8 interval json jsonb line
  macaddr money name numeric oid path point polygon record serial text tid time timestamp timestamptz timetz trigger
  unknown uuid varbit varchar void xid xml`.split(/\s+/),
);

export function checkTables(tables: readonly MappedTable[]): Diagnostic[] {
  const tableIds = new Set(tables.map(tableId));
  const firstUsers = groupBy(
    tables.flatMap(({ columns }) => columns),
    ({ enumType }) => enumType,
  );
  return [
    ...nameProblems(tables),
    ...tables.flatMap(methodProblems),
    ...[...firstUsers].flatMap(([type, [column]]) => {
      const problem = type && enumProblem(type, tableIds);
      return problem ? unsupportedColumn(column!, `has the enum type ${type.name}, but ${problem}`) : [];
    }),
  ];
}

/** Tables and indexes share one list of names. Keys are in it too, because each gets an index of the same name. */
function nameProblems(tables: readonly MappedTable[]): Diagnostic[] {
  return repeatedNames(
    tables.flatMap((table) => [table, ...keysAndIndexesOf(table)].map(({ name }) => ({ table, name }))),
    ({ table, name }) => JSON.stringify([table.schema, name]),
    () => 'PostgreSQL needs a different name for each table, key and index in a schema',
  );
}

function methodProblems(table: MappedTable): Diagnostic[] {
  return table.indexes.flatMap((index) =>
    UNORDERED_METHODS.includes(index.method!) ? unorderedIndexProblems(table, index) : [],
  );
}

function enumProblem(type: EnumType, tableIds: ReadonlySet<string>): string | undefined {
  if (tableIds.has(tableId(type))) {
    return 'a table has that name, and on PostgreSQL each table is a type too. Rename one.';
  }
  if (type.schema === undefined && BUILT_IN_TYPES.has(type.name)) {
    return 'PostgreSQL has a type of its own with that name. Choose another name.';
  }
  const long = type.values.find((value) => new TextEncoder().encode(value).length > LONGEST_LABEL);
  return (
    long &&
    `its value ${shown(long)} is longer than PostgreSQL's limit of ${LONGEST_LABEL} bytes. Shorten it.`
  );
}
