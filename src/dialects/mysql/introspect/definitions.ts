import {
  closingBracket,
  is,
  splitAtCommas,
  tokenize,
  type ReferentialAction,
  type Token,
} from '../../../relational';
import type { MysqlServer } from '../schema/server';
import { LEXICON } from '../schema/types';

export interface ForeignKeyRules {
  name: string;
  on_delete: ReferentialAction;
  on_update: ReferentialAction;
}

/** The rules of each foreign key in the text that `SHOW CREATE TABLE` gives. */
export function parseForeignKeyRules(sql: string, { unstatedRule }: MysqlServer): ForeignKeyRules[] {
  const tokens = tokenize(sql, LEXICON);
  const open = tokens.findIndex((token) => is(token, '('));
  return splitAtCommas(tokens.slice(open + 1, closingBracket(tokens, open)))
    .filter(([first, , third]) => is(first, 'constraint') && is(third, 'foreign'))
    .map((item) => ({
      name: item[1]!.value,
      on_delete: actionOf(item, 'delete') ?? unstatedRule,
      on_update: actionOf(item, 'update') ?? unstatedRule,
    }));
}

function actionOf(tokens: readonly Token[], event: 'delete' | 'update'): ReferentialAction | undefined {
  const position = tokens.findIndex((token, at) => is(token, event) && is(tokens[at - 1], 'on'));
  if (position < 0) return undefined;
  const words = tokens.slice(position + 1, position + (is(tokens[position + 1], 'set', 'no') ? 3 : 2));
  return words.map(({ value }) => value.toUpperCase()).join(' ') as ReferentialAction;
}
