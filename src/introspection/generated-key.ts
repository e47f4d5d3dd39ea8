import type { DatabaseTable } from '../relational';
import type { Introspector } from './introspector';

/** A model may map a table's generated key by its name. For such a model, this puts the key and its column back. */
export function withMappedGeneratedKey(
  table: DatabaseTable,
  { generatedKey }: Introspector,
  isMapped: (column: string) => boolean,
): DatabaseTable {
  if (!table.hasGeneratedKey || !generatedKey || !isMapped(generatedKey.name)) return table;
  const primaryKey = { name: '', columns: [generatedKey.name] };
  return { ...table, columns: [generatedKey, ...table.columns], primaryKey, hasGeneratedKey: false };
}
