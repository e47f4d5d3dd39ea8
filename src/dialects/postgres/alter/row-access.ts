import { Refusal, type Connection } from '../../../alter';
import { tokenize, type TableName } from '../../../relational';
import { LEXICON } from '../schema/types';

/**
 * Row-level security hides rows even from a table's owner, if it is forced. The owner may lift that for a while, and
 * no other connection sees the change before it has been put back.
 */
export async function revealRows(
  connection: Connection,
  isRead: (table: TableName) => boolean,
  isRequired: boolean,
): Promise<() => Promise<void>> {
  const rows = await connection.query(
    `SELECT oid::text AS id, oid::regclass::text AS quoted, relname AS name, relnamespace::regnamespace::text AS schema,
       pg_has_role(relowner, 'USAGE') AS is_own, pg_table_is_visible(oid) AS is_visible
     FROM pg_class WHERE relrowsecurity AND row_security_active(oid)`,
  );
  const hiding = rows.filter(({ name, schema, is_visible }) =>
    [...(is_visible ? [undefined] : []), tokenize(schema as string, LEXICON)[0]!.value].some((each) =>
      isRead({ schema: each, name: name as string }),
    ),
  );
  const foreign = hiding.find(({ is_own }) => !is_own);
  if (foreign && isRequired) {
    throw new Refusal(
      `Row-level security may hide rows of ${String(foreign.name)} from this user. Run the migration as the table's owner, or as a role with BYPASSRLS.`,
    );
  }
  const lifted = hiding.filter(({ is_own }) => is_own);
  for (const { quoted } of lifted) {
    await connection.run(`ALTER TABLE ${String(quoted)} NO FORCE ROW LEVEL SECURITY`);
  }
  return async () => {
    if (lifted.length === 0) return;
    const resume = await checkAtOnce(connection);
    // A table may have been renamed or dropped meanwhile.
    const left = await connection.query(
      `SELECT oid::regclass::text AS quoted FROM pg_class WHERE oid IN (${lifted.map(({ id }) => String(id)).join(', ')})`,
    );
    for (const { quoted } of left) {
      await connection.run(`ALTER TABLE ${String(quoted)} FORCE ROW LEVEL SECURITY`);
    }
    await resume();
  };
}

export const CHECK_AT_ONCE = 'SET CONSTRAINTS ALL IMMEDIATE';

/** PostgreSQL cannot alter a table while checks of its changed rows are waiting for the commit. */
export async function checkAtOnce(connection: Connection): Promise<() => Promise<void>> {
  await connection.run(CHECK_AT_ONCE);
  return async () => {
    const [{ names } = {}] = await connection.query(
      `SELECT string_agg(name, ', ') AS names FROM (
         SELECT format('%s.%I', connamespace::regnamespace, conname) AS name FROM pg_constraint
         WHERE has_schema_privilege(connamespace, 'USAGE') AND conrelid IN (SELECT oid FROM pg_class WHERE pg_table_is_visible(oid) AND relpersistence <> 't')
         GROUP BY 1 HAVING bool_and(condeferred)
       ) AS deferred`,
    );
    if (names) await connection.run(`SET CONSTRAINTS ${names as string} DEFERRED`);
  };
}
