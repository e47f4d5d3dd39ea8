// The queries that describe a database. Each but the first takes the names of the schemas, as a JSON array.

const TABLES = `pg_class AS t JOIN pg_namespace AS n ON n.oid = t.relnamespace
  AND n.nspname::text IN (SELECT json_array_elements_text($1::text::json)) AND t.relkind IN ('r', 'p', 'f', 'v', 'm')`;

/** The names of the columns whose numbers are in an array, in its order. */
function namesOf(numbers: string, table: string): string {
  return `ARRAY(SELECT a.attname FROM unnest(${numbers}) WITH ORDINALITY AS k(number, place)
    JOIN pg_attribute AS a ON a.attrelid = ${table} AND a.attnum = k.number ORDER BY k.place)`;
}

function isOfExtension(catalog: string, id: string): string {
  return `${id} IN (SELECT objid FROM pg_depend WHERE classid = '${catalog}'::regclass AND deptype = 'e')`;
}

export interface SettingsRow {
  search_path: string[];
  own_schemas: string[];
}

export const SETTINGS = `SELECT current_schemas(false) AS search_path,
  ARRAY(SELECT nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
    AND has_schema_privilege(oid, 'USAGE') AND NOT ${isOfExtension('pg_namespace', 'oid')}) AS own_schemas`;

export interface TableRow {
  id: string;
  schema: string;
  name: string;
  kind: 'r' | 'p' | 'f' | 'v' | 'm';
  comment: string | null;
  root: [schema: string, name: string] | null;
  parents: string[];
  rules: string[];
  has_row_security: boolean;
  is_populated: boolean;
  is_of_extension: boolean;
  can_select: boolean;
}

export const TABLE_ROWS = `SELECT t.oid AS id, n.nspname AS schema, t.relname AS name, t.relkind AS kind,
  obj_description(t.oid, 'pg_class') AS comment,
  (SELECT ARRAY[s.nspname, r.relname] FROM pg_class AS r JOIN pg_namespace AS s ON s.oid = r.relnamespace
    WHERE t.relispartition AND r.oid = pg_partition_root(t.oid)) AS root,
  ARRAY(SELECT inhparent::regclass::text FROM pg_inherits WHERE inhrelid = t.oid AND NOT t.relispartition) AS parents,
  ARRAY(SELECT rulename FROM pg_rewrite WHERE ev_class = t.oid AND rulename <> '_RETURN' ORDER BY 1) AS rules,
  t.relrowsecurity AS has_row_security, t.relispopulated AS is_populated,
  ${isOfExtension('pg_class', 't.oid')} AS is_of_extension,
  has_any_column_privilege(t.oid, 'SELECT') AS can_select
  FROM ${TABLES}`;

export interface ColumnRow {
  owner: string;
  name: string;
  type: string;
  type_id: string;
  dimensions: number;
  is_required: boolean;
  identity: '' | 'a' | 'd';
  generated: '' | 's' | 'v';
  expression: string | null;
  collation: string | null;
  collation_sql: string | null;
  comment: string | null;
}

export const COLUMN_ROWS = `SELECT t.oid AS owner, a.attname AS name, format_type(a.atttypid, a.atttypmod) AS type,
  a.atttypid AS type_id, a.attndims AS dimensions,
  a.attnotnull AS is_required, a.attidentity AS identity, a.attgenerated AS generated,
  pg_get_expr(d.adbin, d.adrelid) AS expression, c.collname AS collation, c.oid::regcollation::text AS collation_sql,
  col_description(t.oid, a.attnum) AS comment
  FROM ${TABLES}
  JOIN pg_attribute AS a ON a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type AS y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef AS d ON d.adrelid = t.oid AND d.adnum = a.attnum
  LEFT JOIN pg_collation AS c ON c.oid = a.attcollation AND a.attcollation <> y.typcollation
  ORDER BY a.attnum`;

/** An enum or a domain. */
export interface TypeRow {
  id: string;
  array_id: string;
  schema: string;
  name: string;
  is_enum: boolean;
  labels: string[];
  base_id: string;
  base_type: string;
  is_required: boolean;
  default_sql: string | null;
}

/** A column may have a type from any schema, so this query takes none. */
export const TYPE_ROWS = `SELECT y.oid AS id, y.typarray AS array_id, n.nspname AS schema, y.typname AS name, y.typtype = 'e' AS is_enum,
  ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = y.oid ORDER BY enumsortorder) AS labels,
  y.typbasetype AS base_id, format_type(y.typbasetype, y.typtypmod) AS base_type, y.typnotnull AS is_required,
  pg_get_expr(y.typdefaultbin, 0) AS default_sql
  FROM pg_type AS y JOIN pg_namespace AS n ON n.oid = y.typnamespace WHERE y.typtype IN ('e', 'd')`;

export type ActionCode = 'a' | 'r' | 'c' | 'n' | 'd';

export interface ConstraintRow {
  owner: string;
  name: string;
  kind: 'p' | 'u' | 'f' | 'c' | 'x';
  columns: string[];
  expression: string | null;
  principal_schema: string;
  principal: string;
  principal_columns: string[];
  nulled_columns: string[];
  on_delete: ActionCode;
  on_update: ActionCode;
  is_deferrable: boolean;
  is_deferred: boolean;
}

/** PostgreSQL 15 added this column. Reading it through JSON works on older servers too. */
const NULLED_COLUMNS = `ARRAY(SELECT jsonb_array_elements_text(nullif(to_jsonb(c) -> 'confdelsetcols', 'null'))::int
  WHERE c.confdeltype = 'n')`;

// A foreign key to a partitioned table has a hidden copy for each partition, which is left out.
export const CONSTRAINT_ROWS = `SELECT t.oid AS owner, c.conname AS name, c.contype AS kind,
  ${namesOf('c.conkey', 'c.conrelid')} AS columns, pg_get_expr(c.conbin, c.conrelid) AS expression,
  s.nspname AS principal_schema, p.relname AS principal, ${namesOf('c.confkey', 'c.confrelid')} AS principal_columns,
  ${namesOf(NULLED_COLUMNS, 'c.conrelid')} AS nulled_columns,
  c.confdeltype AS on_delete, c.confupdtype AS on_update, c.condeferrable AS is_deferrable, c.condeferred AS is_deferred
  FROM ${TABLES}
  JOIN pg_constraint AS c ON c.conrelid = t.oid AND (c.conparentid = 0 OR c.contype <> 'f')
  LEFT JOIN pg_class AS p ON p.oid = c.confrelid
  LEFT JOIN pg_namespace AS s ON s.oid = p.relnamespace`;

export interface IndexRow {
  owner: string;
  name: string;
  parts: IndexPartRow[];
  is_unique: boolean;
  filter: string | null;
  method: string;
  has_included_columns: boolean;
  has_equal_nulls: boolean;
  has_options: boolean;
}

export interface IndexPartRow {
  name: string | null;
  /** The column or the expression. */
  sql: string;
  is_descending: boolean;
  has_nulls_first: boolean;
  operator_class: string;
  has_usual_class: boolean;
  /** Present if it is not the collation that the column or the expression has anyway. */
  collation: string | null;
}

// The catalog does not give an expression's own collation. So one counts if the index's definition shows it.
const INDEX_PARTS = `SELECT a.attname AS name, pg_get_indexdef(i.indexrelid, k + 1, true) AS sql,
  i.indoption[k] & 1 = 1 AS is_descending, i.indoption[k] & 2 = 2 AS has_nulls_first, o.opcdefault AS has_usual_class,
  CASE WHEN pg_opclass_is_visible(o.oid) THEN '' ELSE o.opcnamespace::regnamespace || '.' END || o.opcname AS operator_class,
  CASE WHEN coalesce(i.indcollation[k] <> a.attcollation,
    strpos(pg_get_indexdef(i.indexrelid), ') COLLATE ' || i.indcollation[k]::regcollation) > 0)
    THEN nullif(i.indcollation[k], 0)::regcollation::text END AS collation
  FROM generate_series(0, i.indnkeyatts - 1) AS k JOIN pg_opclass AS o ON o.oid = i.indclass[k]
  LEFT JOIN pg_attribute AS a ON a.attrelid = t.oid AND a.attnum = i.indkey[k] ORDER BY k`;

// An index that failed to build is not used, and one that belongs to a constraint is reported as that constraint.
export const INDEX_ROWS = `SELECT t.oid AS owner, x.relname AS name,
  (SELECT json_agg(p) FROM (${INDEX_PARTS}) AS p) AS parts,
  i.indisunique AS is_unique, pg_get_expr(i.indpred, i.indrelid) AS filter, m.amname AS method,
  i.indnatts > i.indnkeyatts AS has_included_columns,
  x.reloptions IS NOT NULL OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = x.oid AND attoptions IS NOT NULL) AS has_options,
  coalesce((to_jsonb(i) -> 'indnullsnotdistinct')::boolean, false) AS has_equal_nulls
  FROM ${TABLES}
  JOIN pg_index AS i ON i.indrelid = t.oid AND i.indisvalid
  JOIN pg_class AS x ON x.oid = i.indexrelid
  JOIN pg_am AS m ON m.oid = x.relam
  WHERE i.indexrelid NOT IN (SELECT conindid FROM pg_constraint WHERE contype IN ('p', 'u', 'x'))`;

export interface TriggerRow {
  owner: string;
  name: string;
  /** For a trigger that runs before each inserted row: its arguments, and its function's code. */
  insert_code: string | null;
}

// The lowest three bits of tgtype are FOR EACH ROW, BEFORE and INSERT.
export const TRIGGER_ROWS = `SELECT t.oid AS owner, g.tgname AS name,
  CASE WHEN g.tgtype & 7 = 7 THEN replace(encode(g.tgargs, 'escape'), chr(92) || '000', ' ') || ' ' || f.prosrc END AS insert_code
  FROM ${TABLES}
  JOIN pg_trigger AS g ON g.tgrelid = t.oid AND NOT g.tgisinternal
  JOIN pg_proc AS f ON f.oid = g.tgfoid`;
