// MySQL fails a comparison between a column and a text that the column's character set cannot hold, as utf8mb3 cannot
// hold an emoji. No row can have such a text, so it is sent as null, which matches nothing.
import type { DatabaseColumn } from '../../../relational';
import type { Comparison, ComparisonPurpose } from '../../../sql';
import { hexText, sqlParameter } from './literals';

const ASCII = /^\p{ASCII}*$/u;
const FOUR_BYTE_CHARACTER = /[\u{10000}-\u{10ffff}]/u;
const THREE_BYTE_SET = /^utf8(mb3)?(?=_)/;

/** The comparisons for a text column, given the usual one. ASCII text is always sent in the usual way. */
export function characterSetComparisons(
  { collation = 'utf8mb4' }: DatabaseColumn,
  usual: Comparison,
): Partial<Record<ComparisonPurpose, Comparison>> {
  if (collation.startsWith('utf8mb4')) return {};
  const unless = (isSpecial: (text: string) => boolean, encode: (text: string) => unknown): Comparison => ({
    ...usual,
    encode: (value) => (isSpecial(value as string) ? encode(value as string) : usual.encode(value)),
  });
  if (!THREE_BYTE_SET.test(collation)) {
    const equality = unless(
      (text) => !ASCII.test(text),
      (text) => sqlParameter(convertedOrNull(hexText(text), collation)),
    );
    return { filter: equality, key: equality };
  }
  const hasFourByteCharacter = (text: string): boolean => FOUR_BYTE_CHARACTER.test(text);
  const equality = unless(hasFourByteCharacter, () => null);
  // The four-byte collation of the same name puts the column's own characters in the same order.
  const wider = collation.replace(THREE_BYTE_SET, 'utf8mb4');
  const order = unless(hasFourByteCharacter, (text) => sqlParameter(`${hexText(text)} COLLATE ${wider}`));
  return { filter: equality, key: equality, order };
}

/** The server knows which characters a set has. The result is a constant, so an index still serves the comparison. */
function convertedOrNull(literal: string, collation: string): string {
  const converted = `CONVERT(${literal} USING ${collation.split('_')[0]})`;
  const isKept = `HEX(CONVERT(${converted} USING utf8mb4)) = HEX(${literal})`;
  return `IF(${isKept}, ${converted} COLLATE ${collation}, NULL)`;
}
