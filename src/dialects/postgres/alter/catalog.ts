import {
  foreignKeyTraits,
  type CatalogDetails,
  type CatalogObject,
  type Connection,
  type Routine,
} from '../../../alter';
import type { TableFinder } from '../../../introspection';
import { is, textOf, tokenize, type DatabaseTable } from '../../../relational';
import { LEXICON } from '../schema/types';
import { relationOf, viewsThatUse } from './dependents';

interface ObjectRow extends Omit<CatalogObject, 'table'> {
  schema: string;
  owner: string;
}

/** Reads the tables, the views that use them, and all that belongs to either. */
export async function readCatalog(
  connection: Connection,
  tables: readonly DatabaseTable[],
  all: TableFinder,
): Promise<CatalogDetails> {
  if (tables.length === 0) return { objects: [] };
  const ids = tables.map(relationOf).join(', ');
  const rows = await connection.query(
    `WITH RECURSIVE ${viewsThatUse(`d.refclassid = 'pg_class'::regclass AND d.refobjid IN (${ids})`)},
       owners AS (SELECT * FROM pg_class WHERE oid IN (${ids}) OR oid IN (SELECT view FROM used))
     SELECT (object || jsonb_build_object('schema', n.nspname, 'owner', t.relname))::text AS json
     FROM owners AS t JOIN pg_namespace AS n ON n.oid = t.relnamespace, LATERAL (${PARTS.join(' UNION ALL ')}) AS found (object)`,
  );
  const objects = rows.map(({ json }) => {
    const { schema, owner, ...object } = JSON.parse(json as string) as ObjectRow;
    return withParsedDefinition({
      ...object,
      table: { schema: schema === all.schema.defaultSchema ? undefined : schema, name: owner },
    });
  });
  return { objects };
}

/** An index's definition is cut down to what lies between its table's name and its condition. */
function withParsedDefinition(object: CatalogObject): CatalogObject {
  const { kind, definition, traits } = object;
  if (definition === undefined) return object;
  if (kind === 'foreign key') {
    return { ...object, traits: { ...traits, ...foreignKeyTraits(definition, LEXICON) } };
  }
  if (kind !== 'index') return { ...object, traits: { ...traits, definition } };
  const tokens = tokenize(definition, LEXICON);
  const [using, where] = ['using', 'where'].map((word) => tokens.findIndex((token) => is(token, word))) as [
    number,
    number,
  ];
  const parts = textOf(definition, tokens.slice(using, where < 0 ? undefined : where));
  return {
    ...object,
    definition: parts,
    traits: { ...traits, definition: parts, condition: where < 0 ? null : 'partial' },
  };
}

/** A query for one kind of object of the table `t`. Each value is SQL. */
function part(
  fields: Readonly<Record<string, string>>,
  traits: Readonly<Record<string, string>>,
  rest: string,
): string {
  const pairs = (values: Readonly<Record<string, string>>, cast: string): string =>
    Object.entries(values)
      .map(([name, sql]) => `'${name}', (${sql})${cast}`)
      .join(', ');
  const all = {
    columns: 'ARRAY[]::text[]',
    ...fields,
    traits: `jsonb_build_object(${pairs(traits, '::text')})`,
  };
  return `SELECT jsonb_strip_nulls(jsonb_build_object(${pairs(all, '')})) ${rest}`;
}

/** The columns of `t` that an object depends on. */
function columnsOf(catalog: string, id: string): string {
  return `ARRAY(SELECT DISTINCT a.attname FROM pg_depend AS d JOIN pg_attribute AS a ON a.attrelid = t.oid AND a.attnum = d.refobjsubid
    WHERE d.classid = '${catalog}'::regclass AND d.objid = ${id} AND d.refclassid = 'pg_class'::regclass AND d.refobjid = t.oid)`;
}

/** One line for each privilege, such as `SELECT TO PUBLIC`. */
function privilegesIn(acl: string): string {
  return `SELECT string_agg(DISTINCT p.privilege_type || ' TO ' || CASE p.grantee WHEN 0 THEN 'PUBLIC' ELSE p.grantee::regrole::text END
    || CASE WHEN p.is_grantable THEN ' WITH GRANT OPTION' ELSE '' END, chr(10)) FROM aclexplode(${acl}) AS p`;
}

function stateOf(flag: string): string {
  return `CASE ${flag} WHEN 'D' THEN 'DISABLE' WHEN 'R' THEN 'ENABLE REPLICA' WHEN 'A' THEN 'ENABLE ALWAYS' ELSE 'ENABLE' END`;
}

const tablespaceOf = (relation: string): string =>
  `SELECT spcname FROM pg_tablespace WHERE oid = ${relation}.reltablespace`;

const RELATION = part(
  { kind: "CASE WHEN t.relkind IN ('v', 'm') THEN 'view' ELSE 'table' END", name: "''::text" },
  {
    form: "CASE t.relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW' ELSE 'TABLE' END",
    owner: 't.relowner::regrole',
    privileges: privilegesIn("coalesce(t.relacl, acldefault('r', t.relowner))"),
    comment: "obj_description(t.oid, 'pg_class')",
    options: "array_to_string(t.reloptions, ', ')",
    tablespace: tablespaceOf('t'),
    'row-level security': 't.relrowsecurity',
    'kind of replica identity': 't.relreplident',
  },
  '',
);

const COLUMNS = part(
  { kind: "'column'::text", name: 'a.attname', columns: 'ARRAY[a.attname]' },
  {
    // A view's columns have the types of the columns that they show.
    type: "CASE WHEN t.relkind NOT IN ('v', 'm') THEN format_type(a.atttypid, a.atttypmod) END",
    collation:
      "CASE WHEN t.relkind NOT IN ('v', 'm') AND a.attcollation <> y.typcollation THEN a.attcollation::regcollation END",
    nullability: "CASE WHEN a.attnotnull THEN 'NOT NULL' END",
    default: "CASE a.attgenerated WHEN '' THEN pg_get_expr(f.adbin, f.adrelid) END",
    expression: "nullif(a.attgenerated, '')",
    numbering: "nullif(a.attidentity, '')",
    privileges: privilegesIn('a.attacl'),
    comment: 'col_description(t.oid, a.attnum)',
    storage: `CASE WHEN t.relkind <> 'v' AND a.attstorage <> y.typstorage THEN
      CASE a.attstorage WHEN 'p' THEN 'PLAIN' WHEN 'e' THEN 'EXTERNAL' WHEN 'm' THEN 'MAIN' ELSE 'EXTENDED' END END`,
    compression: "CASE to_jsonb(a) ->> 'attcompression' WHEN 'p' THEN 'pglz' WHEN 'l' THEN 'lz4' END",
    'statistics target': 'nullif(a.attstattarget, -1)',
    options: "array_to_string(a.attoptions, ', ')",
  },
  `FROM pg_attribute AS a JOIN pg_type AS y ON y.oid = a.atttypid LEFT JOIN pg_attrdef AS f ON f.adrelid = t.oid AND f.adnum = a.attnum
   WHERE a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped`,
);

/** The traits of the index `i`, whose relation is `x`. */
const INDEX_TRAITS = {
  'replica identity': "CASE WHEN i.indisreplident THEN 'this index' END",
  clustering: "CASE WHEN i.indisclustered THEN 'by this index' END",
  'storage options': "array_to_string(x.reloptions, ', ')",
  tablespace: tablespaceOf('x'),
};

const WHY_NEEDED = `CASE WHEN i.indisreplident OR i.indisprimary AND t.relreplident = 'd' AND EXISTS (
    SELECT FROM pg_publication_tables WHERE schemaname = n.nspname AND tablename = t.relname)
  THEN 'it is the table''s replica identity. Choose another replica identity in a step before the planned ones' END`;

const INDEXES = part(
  {
    kind: "'index'::text",
    name: 'x.relname',
    columns: columnsOf('pg_class', 'x.oid'),
    definition: 'pg_get_indexdef(x.oid)',
    whyNeeded: WHY_NEEDED,
  },
  { ...INDEX_TRAITS, comment: "obj_description(x.oid, 'pg_class')" },
  `FROM pg_index AS i JOIN pg_class AS x ON x.oid = i.indexrelid WHERE i.indrelid = t.oid AND i.indisvalid
   AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = t.oid AND conindid = x.oid AND contype IN ('p', 'u', 'x'))`,
);

const CONSTRAINTS = part(
  {
    kind: "CASE c.contype WHEN 'p' THEN 'primary key' WHEN 'u' THEN 'unique' WHEN 'f' THEN 'foreign key' WHEN 'c' THEN 'check' ELSE 'exclusion constraint' END",
    name: 'c.conname',
    columns: `CASE c.contype WHEN 'f' THEN ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = t.oid AND attnum = ANY (c.conkey))
      ELSE ${columnsOf('pg_constraint', 'c.oid')} || ${columnsOf('pg_class', 'x.oid')} END`,
    definition: "CASE WHEN c.contype IN ('p', 'u', 'f') THEN pg_get_constraintdef(c.oid) END",
    whyNeeded: WHY_NEEDED,
  },
  {
    ...INDEX_TRAITS,
    comment: "obj_description(c.oid, 'pg_constraint')",
    enforcement:
      "CASE c.contype WHEN 'c' THEN substring(pg_get_constraintdef(c.oid) FROM '[)] ([A-Z ]+)$') END",
  },
  `FROM pg_constraint AS c LEFT JOIN pg_index AS i ON i.indexrelid = c.conindid AND c.contype <> 'f' LEFT JOIN pg_class AS x ON x.oid = i.indexrelid
   WHERE c.conrelid = t.oid AND c.contype IN ('p', 'u', 'f', 'c', 'x') AND (c.conparentid = 0 OR c.contype <> 'f')`,
);

const TRIGGERS = part(
  { kind: "'trigger'::text", name: 'g.tgname' },
  {
    events:
      "concat_ws(' ', CASE WHEN g.tgtype & 4 > 0 THEN 'insert' END, CASE WHEN g.tgtype & 8 > 0 THEN 'delete' END, CASE WHEN g.tgtype & 16 > 0 THEN 'update' END)",
    function: 'g.tgfoid::regproc',
    state: stateOf('g.tgenabled'),
    comment: "obj_description(g.oid, 'pg_trigger')",
  },
  'FROM pg_trigger AS g WHERE g.tgrelid = t.oid AND NOT g.tgisinternal',
);

const RULES = part(
  { kind: "'rule'::text", name: 'r.rulename' },
  { state: stateOf('r.ev_enabled'), comment: "obj_description(r.oid, 'pg_rewrite')" },
  "FROM pg_rewrite AS r WHERE r.ev_class = t.oid AND r.rulename <> '_RETURN'",
);

const POLICIES = part(
  { kind: "'policy'::text", name: 'p.polname' },
  {
    command: 'p.polcmd',
    roles: 'ARRAY(SELECT unnest(p.polroles) ORDER BY 1)',
    permissiveness: 'p.polpermissive',
    comment: "obj_description(p.oid, 'pg_policy')",
  },
  'FROM pg_policy AS p WHERE p.polrelid = t.oid',
);

const STATISTICS = part(
  { kind: "'statistics'::text", name: 's.stxname', columns: columnsOf('pg_statistic_ext', 's.oid') },
  { kinds: 's.stxkind' },
  'FROM pg_statistic_ext AS s WHERE s.stxrelid = t.oid',
);

const SEQUENCES = part(
  { kind: "'sequence'::text", name: 'x.relname', columns: columnsOf('pg_class', 'x.oid') },
  { settings: "concat_ws(' ', s.seqincrement, s.seqcache, s.seqcycle)" },
  `FROM pg_depend AS o JOIN pg_sequence AS s ON s.seqrelid = o.objid JOIN pg_class AS x ON x.oid = s.seqrelid
   WHERE o.classid = 'pg_class'::regclass AND o.refclassid = 'pg_class'::regclass AND o.refobjid = t.oid`,
);

const PARTS = [RELATION, COLUMNS, INDEXES, CONSTRAINTS, TRIGGERS, RULES, POLICIES, STATISTICS, SEQUENCES];

export async function readRoutines(connection: Connection): Promise<Routine[]> {
  const rows = await connection.query(
    `SELECT json_build_object('title', 'the function ' || p.oid::regproc, 'body', p.prosrc || coalesce(string_agg(' ' || encode(g.tgargs, 'escape'), ''), ''),
       'triggeredBy', coalesce(json_agg(t.relname) FILTER (WHERE t.oid IS NOT NULL), '[]'))::text AS json
     FROM pg_proc AS p LEFT JOIN pg_trigger AS g ON g.tgfoid = p.oid AND NOT g.tgisinternal LEFT JOIN pg_class AS t ON t.oid = g.tgrelid
     WHERE g.oid IS NOT NULL OR p.pronamespace NOT IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)
       AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')
     GROUP BY p.oid, p.prosrc ORDER BY p.oid`,
  );
  // A trigger's arguments are separated by \000, and may name columns too.
  return rows.map(({ json }) => JSON.parse((json as string).replaceAll('\\\\000', ' ')) as Routine);
}
