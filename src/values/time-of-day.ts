export const TIME_OF_DAY = /^(([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)$/;

/** Whether text is `HH:MM:SS`, with any fraction. As in SQL, `24:00:00` is the end of the day. */
export function isTimeOfDay(text: string): boolean {
  return TIME_OF_DAY.test(text);
}

/** The canonical text of a time: `'12:00:00.500'` gives `'12:00:00.5'`, and `'12:00:00.0'` gives `'12:00:00'`. */
export function shortestTime(time: string): string {
  let end = time.length;
  while (end > 'HH:MM:SS'.length && (time[end - 1] === '0' || time[end - 1] === '.')) end--;
  return time.slice(0, end);
}

/** How many digits after the second a column needs to hold the time. */
export function fractionDigitsOfTime(time: string): number {
  return Math.max(0, shortestTime(time).length - 'HH:MM:SS.'.length);
}
