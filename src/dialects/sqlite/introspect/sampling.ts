import type { Sampling, Surprise } from '../../../introspection';
import { integerRange, type SqlType } from '../../../relational';
import { TRUE_SPELLINGS } from '../../../values/stored-values';

// SQLite enforces no type, so any column may hold anything.

const TEXT = { kind: 'text' } as const;
const BOOLEANS = [...TRUE_SPELLINGS, '0', '0.0', 'f', 'false', 'n', 'no']
  .map((text) => `'${text}'`)
  .join(', ');
const UUID = [8, 4, 4, 4, 12].map((length) => '[0-9a-f]'.repeat(length)).join('-');
const DAY = '[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]*';

export const sampling: Sampling = {
  includesViews: true,
  surprisesOf(column, type) {
    // A column with no type loads as text, whatever it holds.
    if (type.canonical === '') return [];
    if (type.kind === 'binary') {
      return [{ condition: `typeof(${column}) NOT IN ('blob', 'null')`, holds: TEXT }];
    }
    return [
      { condition: `typeof(${column}) = 'blob'`, holds: { kind: 'binary' } },
      ...surprisesOf(column, type),
    ];
  },
  concat: (digits) => `'' || ${digits.join(' || ')}`,
  // A compound SELECT may have only 500 parts. VALUES has no such limit.
  rowsOf: (expressions) =>
    `SELECT column1 AS found FROM (VALUES ${expressions.map((each) => `(${each})`).join(', ')})`,
};

function surprisesOf(column: string, { kind, length, precision, scale = 0, range }: SqlType): Surprise[] {
  const isText = `typeof(${column}) = 'text'`;
  const textIf = (condition: string): Surprise => ({ condition, holds: TEXT });
  const isNoInstant = textIf(`${isText} AND (${column} NOT GLOB '${DAY}' OR julianday(${column}) IS NULL)`);
  const safe = Number.MAX_SAFE_INTEGER;
  switch (kind) {
    case 'text':
      return length === undefined ? [] : [textIf(`length(${column}) > ${length}`)];
    case 'integer': {
      const isBig: Surprise = {
        condition: `${column} NOT BETWEEN -${safe} AND ${safe}`,
        holds: { kind, range: integerRange(64) },
      };
      const isReal: Surprise = { condition: `typeof(${column}) = 'real'`, holds: { kind: 'float' } };
      return [textIf(isText), isReal, ...(range!.max > safe ? [] : [isBig])];
    }
    case 'float':
      return [textIf(isText)];
    case 'decimal': {
      if (precision === undefined) return [textIf(isText)];
      const condition = `round(${column}, ${scale}) <> ${column} OR round(${column}, ${scale}) NOT BETWEEN -1e${precision - scale} AND 1e${precision - scale}`;
      return [textIf(isText), { condition, holds: { kind } }];
    }
    case 'boolean': {
      const condition = `lower(${column}) NOT IN (${BOOLEANS})`;
      return [
        textIf(`typeof(${column}) <> 'integer' AND ${condition}`),
        { condition, holds: { kind: 'integer' } },
      ];
    }
    case 'datetime':
      return [isNoInstant];
    case 'date':
      return [
        isNoInstant,
        { condition: `time(${column}, 'auto') <> '00:00:00'`, holds: { kind: 'datetime' } },
      ];
    case 'time':
      return [
        textIf(
          `${column} NOT GLOB '[0-2][0-9]:[0-5][0-9]:[0-5][0-9]*' OR ${column} GLOB '*[^0-9:.]*' OR ${column} GLOB '2[4-9]*'`,
        ),
      ];
    case 'uuid':
      return [textIf(`lower(${column}) NOT GLOB '${UUID}'`)];
    case 'json':
      return [textIf(`${isText} AND NOT json_valid(${column})`)];
    default:
      return [];
  }
}
