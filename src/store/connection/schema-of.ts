import type { Database } from '../database';

interface QuerySource {
  selectFrom?(table: string): { toOperationNode(): SelectNode };
}

interface SelectNode {
  readonly from?: {
    readonly froms: readonly { readonly table?: { readonly schema?: { readonly name: string } } }[];
  };
}

/** The schema that `withSchema()` gave a Kysely instance. Kysely shows it only in the queries that it builds. */
export function schemaOf(db: Database): string | undefined {
  try {
    return (db as QuerySource).selectFrom?.('relata').toOperationNode().from?.froms[0]?.table?.schema?.name;
  } catch {
    // Another plugin refused the query, as one may that checks the names of tables.
    return undefined;
  }
}
