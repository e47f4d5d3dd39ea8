import {
  LIKE_ESCAPE,
  likePattern,
  parameter,
  sql,
  type Expression,
  type TextTest,
  type ValueCodec,
} from '../../../sql';
import { plainValueOf, type DbValue } from '../../../values/db-value';
import { parseType } from '../schema/types';

/** Both sides are compared as UTF-8 bytes, because most collations ignore case, accents and trailing spaces. */
export function testText(
  codec: ValueCodec,
  column: Expression,
  { test, ignoresCase, position }: TextTest,
): Expression {
  const bytesOf = (value: Expression): Expression => {
    const text = sql`CONVERT(${value} USING utf8mb4)`;
    // The collation decides which letters are folded, so both sides must have the same one.
    return sql`CAST(${ignoresCase ? sql`LOWER(${text} COLLATE utf8mb4_bin)` : text} AS BINARY)`;
  };
  const pattern = parameter(position, (text: string) => codec.write.encode(likePattern(test, text)));
  return sql`${bytesOf(codec.select(column))} LIKE ${bytesOf(pattern)} ${LIKE_ESCAPE}`;
}

/** By default the server sorts by the first 1,024 bytes of a value, and it sets four bytes aside for each character. */
const LONGEST_SORTED = { characters: 255, bytes: 1000 };

/** A shorter value differs from every other value within the part that is sorted, so only a long value is a problem. */
export function whySortIsInexact({ live }: ValueCodec, value: NonNullable<DbValue>): string | undefined {
  const { family } = parseType(live.storeType);
  if (family === 'enum' || family === 'set') {
    return `MySQL sorts its ${family} labels by position, but compares them as text`;
  }
  const plain = plainValueOf(value);
  const { characters, bytes } = LONGEST_SORTED;
  if (typeof plain === 'string' && plain.length > characters && [...plain].length > characters) {
    return `MySQL sorts by only the first ${characters} characters, and this row's value is longer`;
  }
  if (typeof plain === 'object' && plain!.length > bytes) {
    return `MySQL sorts by only the first ${bytes} bytes, and this row's value is longer`;
  }
  return undefined;
}
