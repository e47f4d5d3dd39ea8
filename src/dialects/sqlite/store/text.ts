import { parameter, sql, unchanged, type Expression, type TextTest, type ValueCodec } from '../../../sql';

/** `LIKE` ignores case unless a pragma says otherwise, and both it and `GLOB` refuse a long pattern. So neither is used. */
export function testText(
  _: ValueCodec,
  column: Expression,
  { test, ignoresCase, position }: TextTest,
): Expression {
  const fold = ignoresCase ? (text: Expression): Expression => sql`lower(${text})` : unchanged;
  const [text, part] = [fold(column), fold(parameter(position))];
  switch (test) {
    case 'eq':
      return sql`${text} = ${part}`;
    case 'contains':
      return sql`instr(${text}, ${part}) > 0`;
    case 'startsWith':
      return sql`instr(${text}, ${part}) = 1`;
    case 'endsWith':
      // As text, both functions would stop at a NUL character.
      return sql`substr(CAST(${text} AS BLOB), -length(CAST(${part} AS BLOB))) = CAST(${part} AS BLOB)`;
  }
}
