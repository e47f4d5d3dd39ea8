import { tableId, tableText, type DatabaseSchema, type DatabaseTable } from '../../relational';
import { didYouMean } from '../../util/nearest-name';
import { ScaffoldError } from '../scaffold-error';
import type { ScaffoldContext } from './context';

/** The tables that get a type in the model. `patterns` are those of `--tables`; with none, all tables are wanted. */
export function chooseTables(
  context: ScaffoldContext,
  database: DatabaseSchema,
  patterns: readonly string[],
): DatabaseTable[] {
  const wanted = patterns.length === 0 ? database.tables : tablesMatching(database, patterns);
  const wantedIds = new Set(wanted.map(tableId));
  const chosen = new Map<string, DatabaseTable>();
  for (const table of wanted) {
    const lowerId = tableId(table).toLowerCase();
    const why = whyNotMapped(table, wantedIds, chosen.get(lowerId));
    if (why) context.omit(table, `the whole ${table.kind}`, why);
    else chosen.set(lowerId, table);
  }
  return [...chosen.values()];
}

function whyNotMapped(
  table: DatabaseTable,
  wantedIds: ReadonlySet<string>,
  namesake: DatabaseTable | undefined,
): string | undefined {
  const { partitionOf, isInternal, whyUnreadable, name, columns, foreignKeys } = table;
  if (partitionOf && wantedIds.has(tableId(partitionOf))) {
    const keys =
      foreignKeys.length > 0
        ? `, without the foreign keys that only the partition has (${foreignKeys.map((each) => each.name).join(', ')})`
        : '';
    return `it is a partition, and its rows load through ${tableText(partitionOf)}${keys}`;
  }
  if (name.startsWith('relata_')) return "names that start with relata_ belong to relata's migrations";
  if (isInternal) return 'an extension or a virtual table keeps its own data in it';
  if (whyUnreadable) return whyUnreadable;
  if (name === '' || columns.every((column) => column.name === '')) return 'it has no name or no columns';
  return namesake && `its name differs only in letter case from ${tableText(namesake)}`;
}

/** Each argument is a name, or a list of names with commas. A name may have a schema, and `*` for any text. */
function tablesMatching(database: DatabaseSchema, patterns: readonly string[]): DatabaseTable[] {
  const find = (pattern: string): DatabaseTable[] => {
    const exact = database.tables.filter((table) => namesOf(table).includes(pattern));
    if (exact.length > 0) return exact;
    const source = pattern.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace(/\*+/g, '.*');
    const matcher = new RegExp(`^${source}$`, 'is');
    return database.tables.filter((table) => namesOf(table).some((name) => matcher.test(name)));
  };
  const namesOf = ({ schema = database.defaultSchema, name }: DatabaseTable): string[] => [
    name,
    `${schema}.${name}`,
  ];
  const findOrRefuse = (pattern: string): DatabaseTable[] => {
    const found = find(pattern);
    if (found.length > 0) return found;
    const hint =
      didYouMean(pattern, database.tables.map(tableText)) || ' For a table in another schema, add --schema.';
    throw new ScaffoldError(`There is no table or view called ${pattern}.${hint}`);
  };
  const matched = new Set(
    patterns
      .flatMap((pattern) =>
        find(pattern).length > 0 ? pattern : pattern.split(',').map((name) => name.trim()),
      )
      .filter(Boolean)
      .flatMap(findOrRefuse),
  );
  return database.tables.filter((table) => matched.has(table));
}
