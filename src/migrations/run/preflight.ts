import type { Connection, RowCheck, RowChecks } from '../../alter';
import { counted, shown } from '../../util/text';
import type { BlockedRows } from '../migration';

const MOST_KEYS = 20;
const KEYS_IN_MESSAGE = 5;

/** What is wrong with the rows, to follow "3 rows". */
export const REASONS: Readonly<Record<BlockedRows['reason'], string>> = {
  null: 'with no value',
  duplicate: 'with a duplicate',
  orphan: 'with no matching principal',
  conversion: 'with a value that does not convert',
  'too-long': 'with a value that is too long',
  check: 'with a value that is not allowed',
  'removed-class': 'of a class that is not in the model',
};

/** Thrown inside a run, which knows what to tell the user about the state of the database. */
export class Blocked extends Error {
  constructor(readonly rows: readonly BlockedRows[]) {
    super('Rows are in the way.');
  }
}

/** Counts the rows that would fail a change, and throws if there are any. */
export async function refuseRowsInTheWay(
  connection: Connection,
  { preparation, checks }: RowChecks,
): Promise<void> {
  for (const sql of preparation) await connection.run(sql);
  const blocked = new Map<string, BlockedRows>();
  for (const check of checks) {
    const rows = await countRows(connection, check);
    // Two rules may object to the same rows.
    if (rows) blocked.set(`${rows.about} ${rows.reason} ${rows.count}`, rows);
  }
  if (blocked.size > 0) throw new Blocked([...blocked.values()]);
}

async function countRows(
  connection: Connection,
  { about, reason, rows, probe, keys }: RowCheck,
): Promise<BlockedRows | undefined> {
  const countOf = async (query: string): Promise<number> =>
    Number((await connection.query(`SELECT count(*) AS n FROM (${query}) AS found`))[0]!.n);
  if (probe !== undefined && (await countOf(probe)) === 0) return undefined;
  const count = await countOf(rows);
  if (count === 0) return undefined;
  const list = keys.join(', ');
  const first =
    keys.length === 0
      ? []
      : await connection.query(
          `SELECT ${list} FROM (${rows}) AS found WHERE ${keys[0]} IS NOT NULL ORDER BY ${list} LIMIT ${MOST_KEYS}`,
        );
  return {
    about,
    reason,
    count,
    keys: first.map((row) => (keys.length === 1 ? row[keys[0]!] : keys.map((key) => row[key]))),
  };
}

export function blockedText({ about, reason, count, keys }: BlockedRows): string {
  const keyText = (key: unknown): string =>
    Array.isArray(key) ? `(${key.map(shown).join(', ')})` : shown(key);
  const examples =
    keys.slice(0, KEYS_IN_MESSAGE).map(keyText).join(', ') + (count > KEYS_IN_MESSAGE ? ', …' : '');
  return `${about}: ${counted(count, 'row')} ${REASONS[reason]}${keys.length > 0 ? ` (${count === 1 ? 'key' : 'keys'} ${examples})` : ''}`;
}
