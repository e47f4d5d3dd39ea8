import { foreignKeyClausesOf, splitCreateTable, type TableText } from '../../../introspection';
import type { ReferentialAction } from '../../../relational';
import type { MysqlServer } from '../schema/server';
import { LEXICON } from '../schema/types';

export interface ForeignKeyRules {
  name: string;
  on_delete: ReferentialAction;
  on_update: ReferentialAction;
}

/** Splits the text that `SHOW CREATE TABLE` gives. */
export function splitDefinition(sql: string): TableText {
  return splitCreateTable(withoutVersionComments(sql), LEXICON, INDEX_KEYWORDS);
}

export const INDEX_KEYWORDS = ['key', 'unique', 'fulltext', 'spatial', 'vector', 'period'];

/** MySQL puts its newer clauses, such as `INVISIBLE`, in comments that only older servers skip. */
function withoutVersionComments(sql: string): string {
  return sql.replace(
    /'(?:[^'\\]|\\.)*'|`[^`]*`|\/\*!\d{5,6}(.*?)\*\//gs,
    (text, clause: string | undefined) => clause ?? text,
  );
}

/** The rules of each foreign key in the text that `SHOW CREATE TABLE` gives. */
export function parseForeignKeyRules(sql: string, { unstatedRule }: MysqlServer): ForeignKeyRules[] {
  const actionIn = (clause: string): ReferentialAction =>
    (clause.replace(/^ON \w+ /, '') as ReferentialAction) || unstatedRule;
  return splitDefinition(sql)
    .constraints.filter(({ keyword }) => keyword === 'foreign')
    .map(({ name, sql }) => {
      const { onDelete, onUpdate } = foreignKeyClausesOf(sql, LEXICON);
      return { name, on_delete: actionIn(onDelete), on_update: actionIn(onUpdate) };
    });
}
