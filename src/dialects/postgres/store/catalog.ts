import type { MappedTable } from '../../../relational';
import { catalogOf, constant, isFlagSet, sql, type CatalogReading, type Executor } from '../../../sql';

/**
 * Lists each domain with its base type, that type's base type, and so on. The list is made once for the whole query.
 * Making it for each column raises the estimated cost enough to start PostgreSQL's JIT compiler, which takes a second.
 */
const BASES_OF_DOMAINS = sql`WITH RECURSIVE chain AS (SELECT oid AS domain, typbasetype AS base, typtypmod AS modifier FROM pg_type WHERE typtype = 'd' UNION ALL SELECT chain.domain, b.typbasetype, b.typtypmod FROM chain JOIN pg_type AS b ON b.oid = chain.base AND b.typtype = 'd') SELECT * FROM chain`;

const COLUMNS_WITH_BASES = sql`(pg_attribute AS a LEFT JOIN (${BASES_OF_DOMAINS}) AS d ON d.domain = a.atttypid)`;

export async function readCatalog(
  executor: Executor,
  tables: readonly MappedTable[],
): Promise<CatalogReading> {
  const names = constant(JSON.stringify(tables.map(({ schema, name }) => [schema ?? null, name])));
  const table = sql`to_regclass(concat_ws('.', quote_ident(w.name ->> 0), quote_ident(w.name ->> 1)))`;
  const type = sql`format_type(t.oid, coalesce(d.modifier, a.atttypmod))`;
  const isOwnOrChild = sql`(tgrelid = c.oid OR tgrelid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = c.oid))`;
  const { rows } = await executor.run({
    kind: 'select',
    columns: [
      sql`(w.place - 1)::int AS place, a.attname::text AS name, ${type} AS type, t.typtype::text AS category`,
      sql`a.attnotnull::int AS is_required, (a.attgenerated <> '')::int AS is_computed`,
      // A column also takes its domain's default. If the domain refuses null, it must.
      sql`(SELECT ((a.atthasdef OR typdefault IS NOT NULL) AND NOT typnotnull)::int FROM pg_type WHERE oid = a.atttypid) AS has_default`,
      sql`(SELECT count(*)::int FROM pg_index WHERE indrelid = c.oid AND indisprimary AND a.attnum = ANY(indkey)) AS is_key`,
      sql`(SELECT count(*)::int FROM pg_collation WHERE oid = a.attcollation AND NOT collisdeterministic) AS is_loose`,
      sql`(c.relhasrules OR triggers.n > 0)::int AS has_triggers`,
    ],
    from: sql`json_array_elements(${names}::text::json) WITH ORDINALITY AS w(name, place)`,
    joins: [
      { source: sql`pg_class AS c`, on: [sql`c.oid = ${table}`] },
      {
        source: sql`LATERAL (SELECT count(*) AS n FROM pg_trigger WHERE NOT tgisinternal AND ${isOwnOrChild}) AS triggers`,
        on: [sql`true`],
      },
      {
        source: COLUMNS_WITH_BASES,
        on: [sql`a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped`],
      },
      { source: sql`pg_type AS t`, on: [sql`t.oid = coalesce(d.base, a.atttypid) AND t.typtype <> 'd'`] },
    ],
  });
  const catalog = catalogOf(tables, rows, ({ category, is_loose }) => ({
    // The store leaves it to the server to know an enum's labels.
    enumValues: category === 'e' ? [] : undefined,
    isComposite: category === 'c',
    hasLooseCollation: isFlagSet(is_loose),
  }));
  return { catalog };
}

export async function columnsOfConstraint(
  executor: Executor,
  table: MappedTable,
  name: string,
): Promise<string[]> {
  const { rows } = await executor.run({
    kind: 'select',
    columns: [sql`attname::text AS name`],
    from: sql`pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY(conkey)`,
    where: [
      sql`conrelid = to_regclass(${{ kind: 'tableNameText', table }}::text)`,
      sql`conname = ${constant(name)}::text`,
    ],
    orderBy: [sql`array_position(conkey, attnum)`],
  });
  return rows.map((row) => row.name as string);
}
