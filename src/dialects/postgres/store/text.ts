import {
  LIKE_ESCAPE,
  likePattern,
  parameter,
  sql,
  type Expression,
  type TextTest,
  type ValueCodec,
} from '../../../sql';
import { postgresTypeOf } from '../schema/types';

/** An ordinary text column is tested as it is, or through `lower`, so that an index on either can serve the test. */
export function testText(
  codec: ValueCodec,
  column: Expression,
  { test, ignoresCase, position }: TextTest,
): Expression {
  // PostgreSQL's text cannot hold NUL, and null matches nothing.
  const encode = (text: string): string | null =>
    text.includes('\0') ? null : test === 'eq' ? text : likePattern(test, text);
  const part = sql`${parameter(position, encode)}::text`;
  const text = loadedText(codec, column);
  if (!ignoresCase) {
    return sql`${codec.live.hasLooseCollation ? sql`${text} COLLATE "C"` : text} LIKE ${part} ${LIKE_ESCAPE}`;
  }
  // The collation decides which letters are folded, so both sides must have the same one.
  const folded = sql`lower(${text} COLLATE "default")`;
  return test === 'eq' ? sql`${folded} = lower(${part})` : sql`${folded} LIKE lower(${part}) ${LIKE_ESCAPE}`;
}

/** The column as the text that it loads as. */
function loadedText(codec: ValueCodec, column: Expression): Expression {
  const { family } = postgresTypeOf(codec.live);
  if (family === 'text') return column;
  // A cast would drop the padding.
  if (family === 'padded') return sql`(CASE WHEN ${column} IS NOT NULL THEN concat(${column}) END)`;
  return sql`(${codec.select(column)})::text`;
}
