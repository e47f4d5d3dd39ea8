import type { Connection, Procedure } from '../../../alter';
import { quoteTable, type TableName } from '../../../relational';
import { postgres, text } from '../schema/dialect';

interface Dependent {
  readonly drop: string;
  readonly create: readonly string[];
}

/**
 * PostgreSQL refuses to change a column's type while a view, a trigger, a policy or a rule uses it. So those are dropped
 * and made again. They get their owners, privileges and comments back when the catalogs are compared.
 */
export function aroundDependents(
  columns: readonly { readonly table: TableName; readonly column: string }[],
  statements: readonly string[],
): Procedure {
  const names = columns.map(({ table, column }) => `(${relationOf(table)}, ${text(column)})`).join(', ');
  const usesColumn = `d.refclassid = 'pg_class'::regclass AND (d.refobjid, d.refobjsubid) IN (
    SELECT attrelid, attnum FROM pg_attribute WHERE (attrelid, attname) IN (${names}))`;
  return {
    kind: 'procedure',
    script: statements,
    async run(connection) {
      const dependents = await readDependents(connection, usesColumn);
      for (const { drop } of dependents.toReversed()) await connection.run(drop);
      for (const sql of [...statements, ...dependents.flatMap(({ create }) => create)]) {
        await connection.run(sql);
      }
    },
  };
}

export function relationOf(table: TableName): string {
  return `${text(quoteTable(table, postgres.quote))}::regclass`;
}

/** Each comes after all that it uses. */
async function readDependents(connection: Connection, usesColumn: string): Promise<Dependent[]> {
  const isInTheWay = (catalog: string, id: string): string =>
    `${id} IN (SELECT d.objid FROM pg_depend AS d WHERE d.classid = '${catalog}'::regclass
       AND (${usesColumn} OR d.refclassid = 'pg_class'::regclass AND d.refobjid IN (SELECT view FROM used)))`;
  const parts = [
    VIEWS,
    `${TRIGGERS} AND ${isInTheWay('pg_trigger', 't.oid')}`,
    `${RULES} AND ${isInTheWay('pg_rewrite', 'r.oid')}`,
    `${POLICIES} WHERE ${isInTheWay('pg_policy', 'p.oid')}`,
  ];
  const rows = await connection.query(
    `WITH RECURSIVE ${viewsThatUse(usesColumn)}
     SELECT drop_sql, to_json(create_sql)::text AS create_sql FROM (${parts.join(' UNION ALL ')}) AS found ORDER BY depth NULLS LAST, drop_sql`,
  );
  return rows.map((row) => ({
    drop: row.drop_sql as string,
    create: JSON.parse(row.create_sql as string) as string[],
  }));
}

/** Defines `used`: the views for which a condition on the `pg_depend` row `d` holds, and the views that use those. */
export function viewsThatUse(condition: string): string {
  const rules = `pg_depend AS d JOIN pg_rewrite AS r ON d.classid = 'pg_rewrite'::regclass AND r.oid = d.objid AND r.rulename = '_RETURN'`;
  return `used (view, depth) AS (
    SELECT r.ev_class, 1 FROM ${rules} WHERE ${condition}
    UNION
    SELECT r.ev_class, used.depth + 1 FROM used, ${rules}
    WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = used.view AND r.ev_class <> used.view
  )`;
}

const VIEWS = `SELECT (SELECT max(depth) FROM used WHERE view = v.oid) AS depth, format('DROP %s %s', kind, v.oid::regclass) AS drop_sql,
    format('CREATE %s %I.%I %s AS %s %s', kind, n.nspname, v.relname, 'WITH (' || array_to_string(v.reloptions, ', ') || ')',
      rtrim(pg_get_viewdef(v.oid), ';'), CASE WHEN NOT v.relispopulated THEN 'WITH NO DATA' END)
    || ARRAY(SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = v.oid) AS create_sql
  FROM pg_class AS v JOIN pg_namespace AS n ON n.oid = v.relnamespace,
    LATERAL (SELECT CASE v.relkind WHEN 'm' THEN 'MATERIALIZED VIEW' ELSE 'VIEW' END AS kind) AS k
  WHERE v.oid IN (SELECT view FROM used)`;

// A partition's copy of a trigger goes and comes with the original.
const TRIGGERS = `SELECT NULL, format('DROP TRIGGER %I ON %s', t.tgname, t.tgrelid::regclass), ARRAY[pg_get_triggerdef(t.oid)]
  FROM pg_trigger AS t WHERE NOT t.tgisinternal AND t.tgparentid = 0`;

const RULES = `SELECT NULL, format('DROP RULE %I ON %s', r.rulename, r.ev_class::regclass), ARRAY[pg_get_ruledef(r.oid)]
  FROM pg_rewrite AS r WHERE r.rulename <> '_RETURN'`;

const POLICIES = `SELECT NULL, format('DROP POLICY %I ON %s', p.polname, p.polrelid::regclass),
    ARRAY[format('CREATE POLICY %I ON %s AS %s FOR %s TO %s %s %s', p.polname, p.polrelid::regclass,
      CASE WHEN p.polpermissive THEN 'PERMISSIVE' ELSE 'RESTRICTIVE' END,
      CASE p.polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' ELSE 'ALL' END,
      (SELECT string_agg(CASE role WHEN 0 THEN 'PUBLIC' ELSE role::regrole::text END, ', ') FROM unnest(p.polroles) AS role),
      'USING (' || pg_get_expr(p.polqual, p.polrelid) || ')', 'WITH CHECK (' || pg_get_expr(p.polwithcheck, p.polrelid) || ')')]
  FROM pg_policy AS p`;
