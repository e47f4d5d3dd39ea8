import { bound, comparisonsOf, sql, unchanged, type Binding, type Comparison } from '../../../sql';
import type { PlainValue } from '../../../values/db-value';
import { shortestTime } from '../../../values/time-of-day';

// A time is stored as it was written, so one time has many spellings: 09:30, 09:30:00, 09:30:00.000.

const BY_SHORTEST_SPELLING: Comparison = {
  normalize: (time) =>
    sql`(CASE WHEN length(${time}) = 5 THEN ${time} || ':00' WHEN instr(${time}, '.') THEN rtrim(rtrim(${time}, '0'), '.') ELSE ${time} END)`,
  encode: shortest,
  usesPlainValue: true,
};

const FIRST_SPELLING: Binding = {
  encode: (time) => shortest(time).replace(/:00$/, ''),
  usesPlainValue: true,
};

const LAST_SPELLING: Binding = {
  encode: (time) => shortest(time).replace(/:\d\d$/, '$&.') + '0'.repeat(30),
  usesPlainValue: true,
};

function shortest(time: PlainValue): string {
  return shortestTime(time as string);
}

export const TIME_COMPARISONS = comparisonsOf(BY_SHORTEST_SPELLING, {
  exact: { encode: unchanged },
  filter: {
    ...BY_SHORTEST_SPELLING,
    // The spellings of one time sort next to each other, so an index serves this test.
    matches: (time, position) =>
      sql`${time} BETWEEN ${bound(FIRST_SPELLING, position)} AND ${bound(LAST_SPELLING, position)}`,
  },
});
