import { tableId, tableText, type DatabaseSchema, type DatabaseTable } from '../../relational';
import { didYouMean } from '../../util/nearest-name';
import { ScaffoldError } from '../scaffold-error';
import type { OmissionTopic, ScaffoldContext } from './context';
import { isHistoryTable } from './history-tables';

/** The tables that get a type in the model. `patterns` are those of `--tables`; with none, all tables are wanted. */
export function chooseTables(
  context: ScaffoldContext,
  database: DatabaseSchema,
  patterns: readonly string[],
): DatabaseTable[] {
  const wanted = patterns.length === 0 ? database.tables : tablesMatching(database, patterns);
  const wantedIds = new Set(wanted.map(tableId));
  const named = new Set(patterns.flatMap(itemsOf).map((name) => name.toLowerCase()));
  const skipsAsHistory = (table: DatabaseTable): boolean =>
    !context.usesFirstRules &&
    isHistoryTable(table) &&
    !namesOfTable(table, database).some((name) => named.has(name.toLowerCase()));
  const chosen = new Map<string, DatabaseTable>();
  for (const table of wanted) {
    const lowerId = tableId(table).toLowerCase();
    const omit = (topic: OmissionTopic, why: string): void =>
      context.omit(table, topic, `the whole ${table.kind}`, why);
    const [whyInternal, whyUnusable] = [
      whyItIsInternal(table, wantedIds),
      whyItIsUnusable(table, chosen.get(lowerId)),
    ];
    if (whyInternal) omit('internal table', whyInternal);
    else if (skipsAsHistory(table)) {
      omit('history table', 'a migration tool keeps its records in it; name it in --tables to map it');
    } else if (whyUnusable) omit('table', whyUnusable);
    else chosen.set(lowerId, table);
  }
  return [...chosen.values()];
}

function whyItIsInternal(table: DatabaseTable, wantedIds: ReadonlySet<string>): string | undefined {
  const { partitionOf, isInternal, name, foreignKeys } = table;
  if (partitionOf && wantedIds.has(tableId(partitionOf))) {
    const keys =
      foreignKeys.length > 0
        ? `, without the foreign keys that only the partition has (${foreignKeys.map((each) => each.name).join(', ')})`
        : '';
    return `it is a partition, and its rows load through ${tableText(partitionOf)}${keys}`;
  }
  if (name.startsWith('relata_')) return "names that start with relata_ belong to relata's migrations";
  return isInternal ? 'an extension or a virtual table keeps its own data in it' : undefined;
}

function whyItIsUnusable(
  { whyUnreadable, name, columns }: DatabaseTable,
  namesake: DatabaseTable | undefined,
): string | undefined {
  if (whyUnreadable) return whyUnreadable;
  if (name === '' || columns.every((column) => column.name === '')) return 'it has no name or no columns';
  return namesake && `its name differs only in letter case from ${tableText(namesake)}`;
}

function itemsOf(list: string): string[] {
  return list.split(',').map((name) => name.trim());
}

function namesOfTable({ schema, name }: DatabaseTable, { defaultSchema }: DatabaseSchema): string[] {
  return [name, `${schema ?? defaultSchema}.${name}`];
}

/** Each argument is a name, or a list of names with commas. A name may have a schema, and `*` for any text. */
function tablesMatching(database: DatabaseSchema, patterns: readonly string[]): DatabaseTable[] {
  const find = (pattern: string): DatabaseTable[] => {
    const exact = database.tables.filter((table) => namesOfTable(table, database).includes(pattern));
    if (exact.length > 0) return exact;
    const source = pattern.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace(/\*+/g, '.*');
    const matcher = new RegExp(`^${source}$`, 'is');
    return database.tables.filter((table) =>
      namesOfTable(table, database).some((name) => matcher.test(name)),
    );
  };
  const findOrRefuse = (pattern: string): DatabaseTable[] => {
    const found = find(pattern);
    if (found.length > 0) return found;
    const hint =
      didYouMean(pattern, database.tables.map(tableText)) || ' For a table in another schema, add --schema.';
    throw new ScaffoldError(`There is no table or view called ${pattern}.${hint}`);
  };
  const matched = new Set(
    patterns
      .flatMap((pattern) => (find(pattern).length > 0 ? pattern : itemsOf(pattern)))
      .filter(Boolean)
      .flatMap(findOrRefuse),
  );
  return database.tables.filter((table) => matched.has(table));
}
