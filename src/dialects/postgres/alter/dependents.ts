import type { Connection, Procedure } from '../../../alter';
import { quoteTable, type TableName } from '../../../relational';
import { postgres, text } from '../schema/dialect';

interface Dependent {
  readonly drop: string;
  readonly create: readonly string[];
}

/** PostgreSQL refuses to change a column's type while a view or a trigger uses it. So those are dropped and made again. */
export function aroundDependents(table: TableName, columns: readonly string[], statement: string): Procedure {
  return {
    kind: 'procedure',
    script: [statement],
    async run(connection) {
      const relation = `CAST(${text(quoteTable(table, postgres.quote))} AS regclass)`;
      const numbers = `SELECT attnum FROM pg_attribute WHERE attrelid = ${relation} AND attname IN (${columns.map(text).join(', ')})`;
      const usesColumn = `d.refclassid = 'pg_class'::regclass AND d.refobjid = ${relation} AND d.refobjsubid IN (${numbers})`;
      const dependents = [
        ...(await read(connection, viewsSql(usesColumn))),
        ...(await read(connection, triggersSql(usesColumn))),
      ];
      for (const { drop } of dependents.toReversed()) await connection.run(drop);
      await connection.run(statement);
      for (const sql of dependents.flatMap(({ create }) => create)) await connection.run(sql);
    },
  };
}

async function read(connection: Connection, sql: string): Promise<Dependent[]> {
  const rows = await connection.query(sql);
  return rows.map((row) => ({
    drop: row.drop_sql as string,
    create: JSON.parse(row.create_sql as string) as string[],
  }));
}

const TRIGGER_STATEMENTS = `ARRAY[pg_get_triggerdef(t.oid)]
  || ARRAY(SELECT format('ALTER TABLE %s %s TRIGGER %I', t.tgrelid::regclass,
       CASE t.tgenabled WHEN 'D' THEN 'DISABLE' WHEN 'R' THEN 'ENABLE REPLICA' ELSE 'ENABLE ALWAYS' END, t.tgname) WHERE t.tgenabled <> 'O')`;

function triggersSql(usesColumn: string): string {
  return `SELECT format('DROP TRIGGER %I ON %s', t.tgname, t.tgrelid::regclass) AS drop_sql, to_json(${TRIGGER_STATEMENTS})::text AS create_sql
    FROM pg_trigger AS t
    WHERE NOT t.tgisinternal AND t.oid IN (SELECT d.objid FROM pg_depend AS d WHERE d.classid = 'pg_trigger'::regclass AND ${usesColumn})`;
}

const GRANTEE = `CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE quote_ident(pg_get_userbyid(a.grantee)) END`;
const GRANT_OPTION = `CASE WHEN a.is_grantable THEN ' WITH GRANT OPTION' ELSE '' END`;

/** The views that use the columns, and the views that use those, each after all that it uses. */
function viewsSql(usesColumn: string): string {
  const rules = `pg_depend AS d JOIN pg_rewrite AS r ON d.classid = 'pg_rewrite'::regclass AND r.oid = d.objid AND r.rulename = '_RETURN'`;
  return `WITH RECURSIVE used (view, depth) AS (
      SELECT r.ev_class, 1 FROM ${rules} WHERE ${usesColumn}
      UNION
      SELECT r.ev_class, used.depth + 1 FROM used, ${rules}
      WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = used.view AND r.ev_class <> used.view
    ), views AS (
      SELECT c.*, format('%I.%I', n.nspname, c.relname) AS name, CASE c.relkind WHEN 'm' THEN 'MATERIALIZED VIEW' ELSE 'VIEW' END AS kind,
        (SELECT max(depth) FROM used WHERE view = c.oid) AS depth
      FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace WHERE c.oid IN (SELECT view FROM used)
    )
    SELECT format('DROP %s %s', v.kind, v.name) AS drop_sql, to_json(
      ARRAY[format('CREATE %s %s %s AS %s %s', v.kind, v.name, 'WITH (' || array_to_string(v.reloptions, ', ') || ')',
        rtrim(pg_get_viewdef(v.oid), ';'), CASE WHEN NOT v.relispopulated THEN 'WITH NO DATA' END)]
      || ARRAY(SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = v.oid)
      || ARRAY(SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = v.oid)
      || ARRAY(SELECT pg_get_ruledef(oid) FROM pg_rewrite WHERE ev_class = v.oid AND rulename <> '_RETURN')
      || ARRAY(SELECT format('COMMENT ON %s IS %L', CASE objsubid WHEN 0 THEN v.kind || ' ' || v.name ELSE format('COLUMN %s.%I', v.name, attname) END, description)
        FROM pg_description LEFT JOIN pg_attribute ON attrelid = objoid AND attnum = objsubid WHERE classoid = 'pg_class'::regclass AND objoid = v.oid)
      || ARRAY(SELECT format('GRANT %s ON %s TO %s%s', a.privilege_type, v.name, ${GRANTEE}, ${GRANT_OPTION}) FROM aclexplode(v.relacl) AS a)
      || ARRAY(SELECT format('GRANT %s (%I) ON %s TO %s%s', a.privilege_type, attname, v.name, ${GRANTEE}, ${GRANT_OPTION})
        FROM pg_attribute, aclexplode(attacl) AS a WHERE attrelid = v.oid)
      || format('ALTER %s %s OWNER TO %I', v.kind, v.name, pg_get_userbyid(v.relowner))
    )::text AS create_sql
    FROM views AS v ORDER BY v.depth, v.oid`;
}
