import type { Sampling, Surprise } from '../../../introspection';
import { integerRange, type SqlType } from '../../../relational';

const TEXT = { kind: 'other' } as const;
const LARGEST_BIGINT = integerRange(64).max;

export const sampling: Sampling = {
  // A view may call a function that writes, and may take long.
  includesViews: false,
  surprisesOf,
  concat: (digits) => `CONCAT(${digits.join(', ')})`,
  rowsOf: (expressions) =>
    expressions.map((each) => `SELECT CAST(${each} AS CHAR) AS found`).join(' UNION ALL '),
};

function surprisesOf(column: string, { kind, range }: SqlType): Surprise[] {
  switch (kind) {
    case 'boolean':
      return [
        { condition: `${column} NOT IN (0, 1, -1)`, holds: { kind: 'integer', range: integerRange(8) } },
      ];
    // A time may also be a duration.
    case 'time':
      return [{ condition: `${column} < '00:00:00' OR ${column} >= '24:00:00'`, holds: TEXT }];
    // Outside strict mode, a date may be 0000-00-00.
    case 'date':
    case 'datetime':
      return [{ condition: `CAST(${column} AS CHAR) REGEXP '^0000|-00'`, holds: TEXT }];
    default:
      return range && range.max > LARGEST_BIGINT
        ? [{ condition: `${column} > ${LARGEST_BIGINT}`, holds: { kind: 'decimal' } }]
        : [];
  }
}
