import { closingBracket, is, tokenize } from '../../relational';
import { bound, list, sql, type Expression, type UserSqlRules } from '../../sql';
import { invalidQuery } from '../errors';
import type { StoreContext } from '../store-context';
import type { AliasedTable } from './aliased-table';
import type { UserSql } from './condition';

/** The SQL in brackets, with the columns of that table. */
export function buildUserSql(context: StoreContext, table: AliasedTable, userSql: UserSql): Expression {
  const { subject, texts, parts } = userSql;
  const rules = context.dialect.userSql;
  const problem = problemIn(texts, rules);
  if (problem) throw invalidQuery(`The SQL of ${subject} ${problem}.`);
  const values = parts.map((part) =>
    part.kind === 'property'
      ? table.column(part)
      : bound(rules.bindingOf(part.type, context.codecOfType(part.type).write), part.position),
  );
  const pieces = texts.flatMap((text, at): Expression[] => [
    { kind: 'userText', text },
    ...values.slice(at, at + 1),
  ]);
  // The line break ends a comment.
  return sql`(${list(pieces, '')}\n)`;
}

/** Stands for each `${…}`, and for the end, while the text is checked. */
const MARK = '\0';

/** Finds the mistakes by which a value could become SQL, or the text could change the conditions around it. */
function problemIn(texts: readonly string[], { lexicon, placeholder }: UserSqlRules): string | undefined {
  const tokens = tokenize(`(${texts.join(MARK)}\n${MARK})`, lexicon);
  const hasOpenQuote = tokens.some((token) => is(token, "'", '"', '`'));
  if (hasOpenQuote) return 'has a quote that is not closed';
  if (tokens.filter((token) => is(token, MARK)).length !== texts.length) {
    return "has a ${…} inside quotes or a comment, or a comment that is not closed. Write LIKE ${`%${text}%`}, and not LIKE '%${text}%'";
  }
  if (closingBracket(tokens, 0) !== tokens.length - 1) return 'has brackets that do not match';
  if (tokens.some((token) => is(token, ';'))) return 'has a semicolon, but it must be one expression';
  const stray = tokens.find(
    ({ kind, value }) => (kind === 'symbol' || kind === 'word') && placeholder.test(value),
  );
  return stray && `has the placeholder ${stray.value}. Put the value itself there, as \${value}`;
}
